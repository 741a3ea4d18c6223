// The options that every model is Verilated with: by the build, and on first use.
--cc -O3 --x-assign fast --x-initial unique --timescale 1ps/1ps --output-split 0
