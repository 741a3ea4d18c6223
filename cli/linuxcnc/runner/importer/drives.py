"""Learns each joint's encoder, analog output and enable, and the drive that its tuning expects."""

import math
import re
from dataclasses import dataclass

from ..inside.joints import Joint
from .rig import Rig

TEST_CYCLES = 2
TEST_VOLTS = 1.5
LEAST_VOLTS = 0.005


@dataclass
class Enable:
    signal: str
    active_high: bool


@dataclass
class Drive:
    joint: Joint
    encoder: int
    counts_per_unit: float
    command: str
    enable: Enable | None
    # A velocity drive has the first two, and a torque drive the last. They are in machine units.
    speed_per_volt: float = 0
    lag_seconds: float = 0
    acceleration_per_volt: float = 0


def rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def measure_encoder(rig: Rig, pin: str) -> tuple[int, float] | None:
    """The encoder that moves this pin of LinuxCNC's, and its counts for each unit there."""
    cone = rig.cones.of_pin(pin)
    for number in rig.encoders_of(cone):
        before = rig.sense(pin)
        rig.turn_encoder(number, TEST_CYCLES)
        moved = _steady(rig, pin, cone.seconds) - before
        rig.turn_encoder(number, -TEST_CYCLES)
        _steady(rig, pin, cone.seconds)
        if moved:
            return number, rounded(4 * TEST_CYCLES / moved, 9)
    return None


def _steady(rig: Rig, pin: str, seconds: float) -> float:
    """Waits out any filter on the way."""
    rig.wait(seconds)
    for _ in range(500):
        before = rig.sense(pin)
        rig.wait(rig.period)
        if math.isclose(rig.sense(pin), before, rel_tol=1e-9, abs_tol=1e-12):
            break
    return rig.sense(pin)


def enable_of(command: str, off: dict[str, bool], on: dict[str, bool]) -> Enable | None:
    """Of the outputs that changed, the one beside the analog output, or else the first."""
    changed = [name for name in on if on[name] != off[name]]
    beside = command.replace(".aout", ".ena")
    family = command.rpartition(".")[0] + "."
    choices = [name for name in changed if name == beside]
    choices += [name for name in changed if name.startswith(family) and command.startswith("hal.")]
    choices += [name for name in changed if not re.search(r"\.ena\d$", name)]
    return Enable(choices[0], on[choices[0]]) if choices else None


def study_drive(rig: Rig, joint: Joint, off: dict[str, bool], on: dict[str, bool]) -> Drive | None:
    """`off` and `on` are the digital outputs before and after the machine was turned on."""
    encoder = measure_encoder(rig, joint.pin("motor-pos-fb"))
    if encoder is None:
        rig.assumptions.append(f"WARNING: no encoder moves {joint.label}, so it has no motor here.")
        return None
    for command, pin in rig.analog_outputs().items():
        cone = rig.cones.of_pin(pin)
        if joint.pin("motor-pos-cmd") not in cone.sources:
            continue
        own_signals = {rig.wiring.signal_of(joint.pin(f"motor-pos-{end}")) for end in ("cmd", "fb")}
        pids = [name for name, kind in cone.components.items() if kind in ("pid", "at_pid")]
        pids.sort(key=lambda name: rig.wiring.signal_of(f"{name}.command") not in own_signals)
        if pids and rig.wiring.signal_of(f"{pids[0]}.feedback") in _other_feedback(rig, joint):
            continue  # another joint's output, which only shares a command or a correction
        response = _respond(rig, joint, command, pids[0] if pids else "", encoder[1], cone.seconds)
        if response:
            drive = Drive(joint, *encoder, command, enable_of(command, off, on))
            _fit_drive(rig, drive, pids[0] if pids else "", *response)
            return drive
    rig.assumptions.append(
        f"WARNING: no analog output follows {joint.label}, so it has no motor here."
    )
    return None


def _other_feedback(rig: Rig, joint: Joint) -> set[str]:
    pins = [pin for pin in rig.wiring.pins if re.fullmatch(r"joint\.\d+\.motor-pos-fb", pin)]
    own = rig.wiring.signal_of(joint.pin("motor-pos-fb"))
    return set(map(rig.wiring.signal_of, pins)) - {own, ""}


def _respond(
    rig: Rig, joint: Joint, command: str, pid: str, counts_per_unit: float, seconds: float
) -> tuple[float, float] | None:
    """Commands a position either side of the shaft, which stands still. Returns the volts for each
    unit of error, and for each unit of the pid's output. The step is sized to give volts that are
    well above the output's resolution, and below its limits."""
    here = rig.sense(joint.pin("motor-pos-fb"))

    def output_at(offset: float) -> tuple[float, float]:
        rig.drive(joint.pin("motor-pos-cmd"), here + offset)
        rig.wait(seconds + 2 * rig.period)
        return rig.read([command])[command], rig.value(f"{pid}.output") if pid else 0

    step = 20 / abs(counts_per_unit)
    response = None
    for _ in range(5):
        (high, high_output), (low, low_output) = output_at(step), output_at(-step)
        volts = (high - low) / 2
        if abs(volts) >= LEAST_VOLTS:
            span = high_output - low_output
            response = (volts / step, rounded((high - low) / span, 3) if span else 0)
            if 0.5 * TEST_VOLTS < abs(volts) < 1.5 * TEST_VOLTS:
                break
        step *= TEST_VOLTS / max(abs(volts), LEAST_VOLTS)
    output_at(0)
    return response


def _fit_drive(
    rig: Rig, drive: Drive, pid: str, volts_per_error: float, volts_per_output: float
) -> None:
    """The drive that would make this tuning right."""
    joint = drive.joint
    sign = math.copysign(1, volts_per_error)
    stiffness = abs(volts_per_error)

    def volts(gain: str) -> float:
        return abs(rig.value(f"{pid}.{gain}") * volts_per_output) if pid else 0

    feeds_speed_forward = volts("FF1") * joint.velocity >= 0.25
    if not feeds_speed_forward and volts("Dgain"):
        # A loop is well damped if it crosses over a few times above the corner of P and D.
        crossover = min(4 * stiffness / volts("Dgain"), 0.25 / rig.period)
        per_volt = 1 / volts("FF2") if volts("FF2") else crossover / volts("Dgain")
        drive.acceleration_per_volt = sign * per_volt
        source = "FF2 is exact" if volts("FF2") else "P and D give a well damped loop"
        rig.assumptions.append(
            f"The drive of {joint.label} is a torque drive, since its loop has D and little FF1. Its strength "
            f"is such that {source}."
        )
        return
    if feeds_speed_forward:
        speed_per_volt = 1 / volts("FF1")
        reason = "is such that FF1 is exact"
    else:
        speed_per_volt = min(joint.velocity / 8, 0.3 / rig.period / stiffness)
        reason = "is a guess, since no FF1 tells it: MAX_VELOCITY at 8 V, or less to keep it stable"
    # FF2 makes up for the drive's lag, and for the period and a half from reading to acting.
    lag = volts("FF2") * speed_per_volt - 1.5 * rig.period
    drive.speed_per_volt = sign * speed_per_volt
    drive.lag_seconds = max(min(lag, 0.25 / (stiffness * speed_per_volt)), 0.0005)
    rig.assumptions.append(
        f"The drive of {joint.label} is a velocity drive. Its {speed_per_volt:.4g} {joint.units}/s "
        f"for each volt {reason}. It lags by {1e3 * drive.lag_seconds:.2g} ms, a guess from FF2 "
        "and P."
    )
