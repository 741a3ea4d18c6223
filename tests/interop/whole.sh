#!/usr/bin/env bash
# scripts/linuxcnc-sim as a user runs it.
# shellcheck source=tests/interop/helpers.sh
source "$(dirname "$0")/helpers.sh"
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The whole of LinuxCNC starts on wall time, and a script in its display's place switches an output.
ini_file() {
  local mill="$scratch/my mill" output
  cp -r examples/linuxcnc/mill "$mill"
  sed -i -e 's/^DISPLAY = .*/DISPLAY = switch-on/' -e 's/^SERVO_PERIOD = .*/SERVO_PERIOD = 10000000/' \
    -e 's/^COMM_TIMEOUT = .*/COMM_TIMEOUT = 10/' "$mill/mill.ini"
  sed -i -e '/hal_manualtoolchange/d' -e 's/timeout_ns .*/timeout_ns 50000000/' \
    -e '/watchdog/a setp hm2_7i92.0.packet-read-timeout 1000000000' "$mill/mill.hal"
  mkdir "$mill/bin"
  cat >"$mill/bin/switch-on" <<END
#!/bin/bash
source "$PWD/tests/interop/helpers.sh"
await_pin \$board.sserial.port-0.port_state 3
put \$board.7i77.0.0.output-05 1
await_pin \$board.7i77.0.0.input-20 TRUE
echo "the output came back"
END
  chmod +x "$mill/bin/switch-on"
  printf '%s\n' '[[wire]]' 'from = "card.output5"' 'to = "card.input20"' >>"$mill/machine.toml"
  output=$(scripts/linuxcnc-sim --machine "$mill/machine.toml" --speed 0.025 --report x.position "$mill/mill.ini")
  expect_text "$output" "the output came back"
  expect_text "$output" "x.position = 1"
}

hal_file() {
  printf '%s\n' 'loadrt hostmot2' 'loadrt hm2_eth board_ip=10.10.10.10' \
    'getp hm2_7i92.0.7i77.0.1.swrevision' >"$scratch/my file.hal"
  scripts/linuxcnc-sim "$scratch/my file.hal" >"$scratch/output"
  grep -q -x 14 "$scratch/output" || fail "the file's output is missing"
  echo nonsense >"$scratch/bad.hal"
  ! scripts/linuxcnc-sim "$scratch/bad.hal" || fail "a bad file passed"
}

ctrl_c() {
  printf '%s\n' 'loadrt hostmot2' 'loadrt hm2_eth board_ip=10.10.10.10' \
    'loadusr -w sh wait.sh' >"$scratch/wait.hal"
  echo 'readlink /proc/self/ns/pid >namespace; exec sleep 300' >"$scratch/wait.sh"
  chmod 777 "$scratch"
  host_state() { ip -o link | cut -d: -f2 && ipcs -m && ls /dev/shm; }
  local before status=0 script
  before=$(host_state)
  # As a terminal does it: SIGINT to the whole foreground group.
  setsid env --default-signal=INT scripts/linuxcnc-sim "$scratch/wait.hal" &
  script=$!
  await "the HAL file" test -s "$scratch/namespace"
  kill -INT -- -$script
  wait $script || status=$?
  expect "the exit code" $status 130
  expect "processes left" "$({ readlink /proc/[0-9]*/ns/pid || true; } | grep -c -F -f "$scratch/namespace" || true)" 0
  expect "interfaces and shared memory" "$(host_state)" "$before"
}

PATH=$PATH:/usr/sbin:/sbin
"$1"
