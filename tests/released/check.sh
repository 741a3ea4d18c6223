#!/usr/bin/env bash
# check.sh PREFIX: what was written for release e807bed works with the Fieldloom that is installed there.
# It builds in the current folder.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
fieldloom=$1/bin/fieldloom
# The gatewares of that release need no Verilator.
export FIELDLOOM_VERILATOR=/nonexistent

cmake -S "$here" -B released -G Ninja --log-level=WARNING -DCMAKE_PREFIX_PATH="$1"
cmake --build released --parallel "$(nproc)"
released/servo
released/e807bed/control-test/control_test
released/api_e807bed
released/traffic | diff "$here/traffic.txt" -

for machine in "$here"/e807bed/machines/*.toml; do
  "$fieldloom" get --link "sim:$machine" --json | jq -e 'length > 10' >/dev/null
done
"$fieldloom" set 1.analogena=1 1.analogout0=2.5 0.output=0x00FF --hold 0.01 --get 0.input --mode 0=2 |
  grep -x '0.input = 0x[0-9A-F]\{8\}'
"$fieldloom" record 0.input.3 encoder.0 --period 0.001 --seconds 0.002 |
  diff <(printf '%s\n' time_s,0.input.3,encoder.0,status 0.000000,0,0,ok 0.001000,0,0,ok) -

# A flow of the user's own, with a config_t.
rtl=$1/share/fieldloom/rtl
verilator --lint-only -F "$rtl/files.f" "$here/e807bed/own-pins/fl_board_pkg.sv" "$rtl"/boards/*/*.sv \
  "$rtl/boards/fl_hx8k.sv" --top-module fl_hx8k
