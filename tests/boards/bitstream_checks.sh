#!/usr/bin/env bash
# bitstream_checks.sh CARD_TOOL
# Adds a tiny board to a copy of the project, and has scripts/bitstream build it, or refuse.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
"$root/scripts/setup" tools
for tool in yosys nextpnr-ice40 nextpnr-ecp5 icepack; do
  name=${tool^^}
  export "${name//-/_}=$root/build/venv/bin/yowasp-$tool"
done
export FIELDLOOM_CARD_TOOL=$1
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -r "$root"/{rtl,scripts,cards,constraints,examples} "$copy"
cd "$copy"

printf '%s\r\n' 'tiny ice40 hx1k tq144 1 ice40_generic 6010 no no' 'tinyecp ecp5 25k CABGA381 1 ulx3s 6015 no no' \
  >>rtl/boards/boards.txt
pins() { printf '%s\n' 'set_io clk_i 21' "set_frequency clk_i $1" 'set_io a_i 1' "${@:2}" >constraints/tiny.pcf; }
top() {
  echo "module fl_$1 #(parameter int Stamp = 0) (input logic clk_i, a_i, output logic y_o);
    logic b; logic [7:0] count_q; always_ff @(posedge clk_i) count_q <= count_q + 8'(b);
    assign y_o = count_q[7]; $2 endmodule" >"rtl/boards/fl_$1.sv"
}
# refuses MESSAGE ARGUMENT...
refuses() {
  if scripts/bitstream "${@:2}" 2>errors || ! grep -q -i -- "$1" errors || [[ -e build/bitstreams/$2.bin ]]; then
    echo "expected a refusal with '$1', and no bitstream:" && cat errors && exit 1
  fi
}

top tiny 'assign b = a_i;'
pins 12 'set_io y_o 2'
scripts/bitstream tiny
mv build/bitstreams/tiny.bin first.bin
# The same again, from a pin file as Windows saves it.
sed 's/$/\r/' constraints/tiny.pcf | iconv -t UTF-16 >windows.pcf
scripts/bitstream TINY --pins windows.pcf
cmp first.bin build/bitstreams/tiny.bin

# It builds only if both addresses arrive.
top tiny "if (IpAddress == 32'hC0A80179 && MacAddress == 48'h0260AB000102) assign b = a_i;"
sed -i 's/Stamp = 0/&, logic [31:0] IpAddress = 0, logic [47:0] MacAddress = 0/' rtl/boards/fl_tiny.sv
scripts/bitstream tiny --ip 192.168.1.121 --mac 02-60-AB-00-01-02
top tiny 'assign b = a_i;'
scripts/bitstream tiny

# 5% to spare is not enough.
pins "$(jq '.fmax[].achieved / 1.05' build/bitstreams/tiny.json)" 'set_io y_o 2'
refuses 'timing missed' tiny
pins 12
refuses "'y_o' is unconstrained" tiny
top tiny 'logic [1:0] half; assign half[0] = a_i; assign b = ^half;'
refuses 'half has no driver' tiny
top tiny 'wire open; assign b = open;'
refuses 'no driver' tiny
top tiny 'always_latch if (count_q[0]) b = a_i;'
refuses 'not empty: @a_latch' tiny

top tinyecp 'assign b = a_i;'
printf 'LOCATE COMP "%s" SITE "%s";\n' clk_i G2 a_i M1 >constraints/tinyecp.lpf
refuses "'y_o' is unconstrained" tinyecp

refuses 'there are icebreaker, hx8k, ulx3s, colorlight-i5, icebreaker_node, hx8k_node, tiny' nano
refuses 'No such file' hx8k --config absent.sv
refuses 'hx8k has no Ethernet' hx8k --ip 10.0.0.2
refuses "cannot be a board's address" ulx3s --ip 224.0.0.1
refuses 'not the address of one station' ulx3s --mac 01:00:00:00:00:01
refuses 'whole number of half clocks' hx8k --baud 7000000
sed 's/pins\[22\]/pins[24]/' "$root/examples/own-pins/fl_board_pkg.sv" >beyond.sv
refuses 'a pin that this board does not have' icebreaker --config beyond.sv
refuses "there is no card 'absent'" hx8k --card absent
refuses 'takes no card' hx8k_node --card one_7i77
refuses 'not allowed with' hx8k --card one_7i77 --config beyond.sv
refuses 'a pin that this board does not have' icebreaker --card two_7i77
refuses 'this board has no pins for one' icebreaker --card motionnet

# A card by its path, with a module from outside the project.
(cd examples && ../scripts/bitstream icebreaker --card own-module/card.toml)
grep -q 'half_period_q' build/bitstreams/icebreaker.v

# The loader knows each board by the name in the table.
known=$(openFPGALoader --list-boards)
awk '/^[a-z]/ { print $6 }' "$root/rtl/boards/boards.txt" | while read -r loader; do grep -q "^$loader " <<<"$known"; done
