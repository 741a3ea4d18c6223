// The options that every model is Verilated with: by the build, and on first use.
--cc -O3 --x-assign fast --x-initial unique --timescale 1ps/1ps --output-split 0
// Beyond this many words, Verilator 5.006 writes past the end of a constant whose top word is 0.
--expand-limit 1024
