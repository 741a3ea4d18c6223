#!/usr/bin/env bash
# The master elaborates cleanly with 1 to 8 channels, and bad parameters fail with their reason.
set -euo pipefail
cd "$(dirname "$0")/../.."

elaborate() { verilator --lint-only -Wall -Wno-UNUSEDPARAM -F rtl/files.f --top-module "$@" 2>&1; }

refuses() {
  local reason=$1 output
  shift
  if output=$(elaborate "$@") || [[ $output != *"$reason"* ]]; then
    echo "$*: expected '$reason', got: $output"
    return 1
  fi
}

for channels in 1 2 3 4 5 6 7 8; do elaborate fl_sslbp -GChannels=$channels; done
elaborate fl_sslbp -GChannels=3 "-GWide=1'b1"
refuses "1 to 8 channels" fl_sslbp -GChannels=9
refuses "whole number of MHz" fl_sslbp -GClockHz=33333333
refuses "come in pairs" fl_muxed_encoders -GEncoders=5
for baud in 15000000 8000000; do refuses "whole number of half clocks" fl_uart_link -GBaud=$baud; done
