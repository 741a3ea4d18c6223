#!/usr/bin/env bash
# same_as_config.sh CARD_TOOL: each built-in card describes the same gateware as the config_t before it.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

is_same() {
  "$tool" "$1" "$work"
  verilator --lint-only rtl/hostmot2/fl_{hm2,card,configs}_pkg.sv "$work/fl_board_card_pkg.sv" \
    tests/card/fl_same_card.sv "-DFL_CONFIG=$2"
}
tool=$1

for name in one_7i77 two_7i77 eight_channels uarts_only one_channel; do is_same $name "$name()"; done
is_same wide_serial 'with_wide_serial(eight_channels())'
is_same motionnet 'with_motionnet(one_7i77(),1)'
is_same all 'with_motionnet(with_uarts(one_7i77(),3),1)'
# The boards' own.
is_same motionnet_two_uarts 'fitted(with_motionnet(with_uarts(one_7i77(),2),1),34,1)'
is_same one_7i77 'fitted(with_motionnet(with_uarts(one_7i77(),2),1),24,0)'

grep -q 'differs from its configuration' <(is_same all 'one_7i77()' 2>&1)
