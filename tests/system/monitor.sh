#!/usr/bin/env bash
# Runs `fieldloom monitor` in tmux, against `fieldloom sim`. The argument is the command's path.
set -euo pipefail
fieldloom=$1
work=$(mktemp -d)
term() { tmux -S "$work/tmux" -f /dev/null "$@"; }
trap 'term kill-server 2>/dev/null || true; jobs -p | xargs -r kill; rm -rf "$work"' EXIT
cd "$work"

# await WHAT COMMAND...
await() {
  for _ in {1..600}; do
    if "${@:2}" 2>/dev/null; then return; fi
    sleep 0.1
  done
  echo "waited in vain for $1" && term capture-pane -p && exit 1
}
screen_has() { term capture-pane -p | grep -qE -- "$1"; }
shows() { await "'$1' on the screen" screen_has "$1"; }
gone() { ! grep -qs '^State:.[^Z]' "/proc/$1/status"; }

# With no watchdog in the remotes, only the monitor can turn the output off.
cat >machine.toml <<'END'
version = 1
[[card]]
field_io = { watchdog_ms = 0 }
[[wire]]
from = "card0.output0"
to = "card0.input0"
END

for ending in q C-c TERM close KILL; do
  "$fieldloom" sim --machine machine.toml --listen 127.0.0.1:0 --speed 0.02 --report card0.output0 \
    >sim.out 2>/dev/null &
  sim=$!
  await "the simulator" grep -q listening sim.out
  link=udp:$(sed -n 's/^listening on //p' sim.out)
  term new-session -d -x 80 -y 24 'sleep 600'
  term new-window -- "$fieldloom" monitor --link "$link" --channels 0,1 --plot 0.input
  monitor=$(term display-message -p '#{pane_pid}')

  shows 'Disarmed'
  term send-keys a y
  shows 'ARMED'
  term send-keys Down Down Down Down Down Down Down Enter 1 Enter
  shows '0\.input += 0x00000001'
  shows ' 1\.0 \|.*\*'
  case $ending in
    q | C-c) term send-keys "$ending" ;;
    close) term kill-window ;;
    *) kill "-$ending" "$monitor" ;;
  esac
  await "the monitor's end" gone "$monitor"
  kill -INT "$sim"
  wait "$sim"
  term kill-server
  rm -f tmux

  # A kill leaves it to the watchdogs, which shows that the other endings did the work.
  [[ $ending == KILL ]] && volts=24 || volts=0
  grep -qx "card0.output0 = $volts" sim.out || { echo "after $ending:" && cat sim.out && exit 1; }
  rm sim.out
done
