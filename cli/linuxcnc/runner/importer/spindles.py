"""Learns a spindle's speed command, enable, direction, encoder and at-speed input."""

from dataclasses import dataclass

from .drives import Enable, enable_of, measure_encoder, rounded
from .rig import STAND_IN, Rig, idles_high

TEST_RPM = 300
LONGEST_RAMP_SECONDS = 3
LEAST_VOLTS = 0.005


@dataclass
class Spindle:
    number: int
    command: str = ""
    rpm_per_volt: float = 0
    enable: Enable | None = None
    reverse: Enable | None = None
    encoder: int | None = None
    counts_per_turn: float = 0
    pulses_only: bool = False
    at_speed: Enable | None = None  # the input that says so
    speed_report: tuple[str, float] | None = None  # a stand-in, and its value for each rpm


class SpindleStudy:
    def __init__(self, rig: Rig, number: int) -> None:
        self._rig = rig
        self._pin = f"spindle.{number}."
        self.spindle = Spindle(number)
        self._off = rig.digital_outputs()

    def command(self, rpm: float) -> None:
        values: dict[str, float] = {"on": 1, "forward": rpm >= 0, "reverse": rpm < 0, "brake": 0}
        values |= {"speed-out": rpm, "speed-out-abs": abs(rpm)}
        values |= {"speed-out-rps": rpm / 60, "speed-out-rps-abs": abs(rpm) / 60}
        values["speed-cmd-rps"] = rpm / 60
        for name, value in values.items():
            self._rig.drive(self._pin + name, value)
        self._rig.drive(f"halui.{self._pin}is-on", 1)
        self._report_speed(rpm)

    def _report_speed(self, rpm: float) -> None:
        """As the encoder would at that speed, so that a closed loop adds nothing of its own."""
        if self.spindle.encoder is not None:
            rpm = abs(rpm) if self.spindle.pulses_only else rpm
            scale = self._rig.value(self._rig.encoder_pin(self.spindle.encoder, "scale"))
            counts = self.spindle.counts_per_turn / (4 if self.spindle.pulses_only else 1)
            for name, value in (("velocity", rpm / 60), ("velocity-rpm", rpm)):
                pin = self._rig.encoder_pin(self.spindle.encoder, name)
                self._rig.take_over(pin)
                self._rig.drive(pin, value * counts / scale)

    def find_encoder(self) -> None:
        rig, spindle = self._rig, self.spindle
        found = measure_encoder(rig, self._pin + "revs")
        for name in ("speed-in", "at-speed"):
            for number in rig.encoders_of(rig.cones.of_pin(self._pin + name)):
                found = found or (number, rig.value(rig.encoder_pin(number, "scale")))
        if found is None:
            return
        spindle.encoder, spindle.counts_per_turn = found
        spindle.pulses_only = bool(rig.value(rig.encoder_pin(found[0], "counter-mode")))
        if spindle.pulses_only:
            spindle.counts_per_turn = 4 * abs(rig.value(rig.encoder_pin(found[0], "scale")))

    def find_outputs(self) -> None:
        rig, spindle = self._rig, self.spindle
        commands = [
            command
            for command, pin in rig.analog_outputs().items()
            if any(each.startswith(self._pin + "speed-") for each in rig.cones.of_pin(pin).sources)
        ]
        self.command(-TEST_RPM)
        rig.wait(rig.output_seconds() + 0.02)
        backwards, backwards_volts = rig.digital_outputs(), rig.read(commands)
        self.command(TEST_RPM)
        volts = self._steady(commands)
        forwards = rig.digital_outputs()

        spindle.command = next((name for name in commands if abs(volts[name]) > LEAST_VOLTS), "")
        if spindle.command:
            spindle.rpm_per_volt = _tidy(TEST_RPM / volts[spindle.command])
        elif commands:
            spindle.command, spindle.rpm_per_volt = commands[0], 300
            rig.assumptions.append(
                f"Spindle {spindle.number} gives 300 rpm for each volt. That is a guess: its loop "
                "has no feed-forward that would tell."
            )
        either_way = {
            name: on if on == backwards[name] else self._off[name] for name, on in forwards.items()
        }
        spindle.enable = enable_of(spindle.command, self._off, either_way)
        turned = [name for name in forwards if forwards[name] != backwards[name]]
        turned.sort(key=lambda name: backwards[name] == self._off[name])
        bipolar = spindle.command and backwards_volts[spindle.command] * spindle.rpm_per_volt < 0
        if turned and not bipolar:
            spindle.reverse = Enable(turned[0], backwards[turned[0]])

    def _steady(self, commands: list[str]) -> dict[str, float]:
        """Waits out a ramp in the HAL."""
        self._rig.wait(self._rig.output_seconds())
        volts = self._rig.read(commands)
        for _ in range(round(LONGEST_RAMP_SECONDS / 0.02)):
            self._rig.wait(0.02)
            before, volts = volts, self._rig.read(commands)
            if before == volts:
                return volts
        self._rig.assumptions.append(
            f"WARNING: the command of spindle {self.spindle.number} was still changing after "
            f"{LONGEST_RAMP_SECONDS} s, so its rpm_per_volt is too high."
        )
        return volts

    def find_at_speed(self, taken: list[str]) -> None:
        """`taken` are the inputs that already have a job."""
        rig, pin = self._rig, self._pin + "at-speed"
        if not rig.is_linked(pin):
            return
        cone = rig.cones.of_pin(pin)
        rig.wait(cone.seconds)
        for terminal in (each for each in rig.inputs_of(cone) if each not in taken):
            # A stand-in begins with its signal's value, which may be LinuxCNC's default of true.
            rig.set_input(terminal, idles_high(terminal))
            rig.wait(cone.seconds)
            before = rig.sense(pin)
            rig.set_input(terminal, not idles_high(terminal))
            rig.wait(cone.seconds)
            if rig.sense(pin) != before:
                self.spindle.at_speed = Enable(terminal, bool(before) == idles_high(terminal))
                return
            rig.set_input(terminal, idles_high(terminal))
        stand_ins = rig.linuxcnc.stand_ins.pins
        reports = [stand_ins[name] for name in cone.sources if name in stand_ins]
        for report in (each for each in reports if each.type == "float" and not rig.sense(pin)):
            for per_rpm in (1, 1 / 60):
                report.set(TEST_RPM * per_rpm)
                rig.wait(cone.seconds)
                if rig.sense(pin):
                    self.spindle.speed_report = (STAND_IN + report.name, per_rpm)
                    return
            report.set(0)


def _tidy(value: float) -> float:
    """Takes out the error of a 13-bit output, if a round figure is that near."""
    return rounded(value, 2) if abs(rounded(value, 2) / value - 1) < 0.01 else rounded(value, 4)
