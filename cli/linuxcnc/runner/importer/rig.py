"""The user's HAL as a box with two sides: the card's terminals, and LinuxCNC's own pins.

LinuxCNC's pins are taken off their signals, and we drive and read those signals instead. So no
experiment can start a program, or be cut short by a fault.
"""

import re
from typing import Any

from ..card import ENCODERS_OF_A_7I77
from ..inside.cones import LINUXCNC_PIN, Cone, Cones
from ..inside.live_hal import COMPONENT
from ..inside.loader import THE_DISPLAY
from ..inside.startup import RunningLinuxCnc

FIELD_VOLTS = 24
CHANNELS_OF_A_7I77 = 3
STAND_IN = "hal."
# A and B as the count rises.
QUADRATURE = [(1, 0), (1, 1), (0, 1), (0, 0)]


def idles_high(terminal: str) -> bool:
    """With nothing wired to it."""
    return terminal.startswith("gpio")


class Rig:
    def __init__(self, linuxcnc: RunningLinuxCnc) -> None:
        self.linuxcnc = linuxcnc
        self.period = linuxcnc.period
        self.cones = Cones(linuxcnc)
        self.wiring = self.cones.wiring
        self.assumptions: list[str] = []
        self._board = linuxcnc.board
        self._terminals = linuxcnc.board.signals()
        self._stand_ins = linuxcnc.stand_ins.pins
        self._handles: dict[str, Any] = {}  # our own pins, by signal
        for pin in self.wiring.pins.values():
            if pin.signal and LINUXCNC_PIN.match(pin.name) and pin.owner != COMPONENT:
                linuxcnc.hal.unlink(pin.name)

    def wait(self, seconds: float) -> None:
        self.linuxcnc.clock.wait(seconds)

    def is_linked(self, pin: str) -> bool:
        return bool(self.wiring.signal_of(pin))

    def value(self, name: str) -> float:
        """Of a component's pin or parameter."""
        return self.linuxcnc.hal.value(name)

    def sense(self, pin: str) -> float:
        """What would reach this pin of LinuxCNC's."""
        return float(self._handle(pin).get())

    def drive(self, pin: str, value: float) -> None:
        """As this pin would, if it is on a signal."""
        if self.is_linked(pin):
            self._handle(pin).set(value)

    def take_over(self, pin: str) -> None:
        """Lets drive() speak for one of the card's pins."""
        if self.is_linked(pin):
            self.linuxcnc.hal.unlink(pin)

    def _handle(self, name: str) -> Any:
        pin = self.wiring.pins[name]
        if pin.signal not in self._handles:
            own_name = f"{COMPONENT}.{len(self._handles)}"
            self._handles[pin.signal] = self.linuxcnc.hal.attach(own_name, pin.signal, pin.type)
        return self._handles[pin.signal]

    def input_terminal(self, pin: str) -> str:
        """The machine's signal that sets this bit of the HAL, or ""."""
        if pin in self._stand_ins:
            return STAND_IN + pin if self._stand_ins[pin].type == "bit" else ""
        terminal = ""
        if found := re.search(r"\.7i77\.0\.(\d)\.input-(\d+)(-not)?$", pin):
            terminal = f"card{int(found[1]) // CHANNELS_OF_A_7I77}.input{int(found[2])}"
        elif found := re.search(r"\.gpio\.(\d+)\.in(_not)?$", pin):
            terminal = f"gpio{int(found[1])}.in"
        elif found := re.search(r"\.encoder\.(\d+)\.input-(a|b|index)$", pin):
            terminal = f"{encoder_terminals(int(found[1]))}.{found[2].replace('index', 'z')}"
        return terminal if terminal in self._terminals else ""

    def inputs_of(self, cone: Cone) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self.input_terminal, cone.sources))))

    def encoders_of(self, cone: Cone) -> list[int]:
        found = (re.search(r"^hm2_.*\.encoder\.(\d+)\.(?!in)", pin) for pin in cone.sources)
        return list(dict.fromkeys(int(each[1]) for each in found if each))

    def encoder_pin(self, number: int, name: str) -> str:
        return f"{self.linuxcnc.card.prefix}.encoder.{number:02}.{name}"

    def set_input(self, terminal: str, high: bool) -> None:
        if terminal.startswith(STAND_IN):
            self._stand_ins[terminal.removeprefix(STAND_IN)].set(high)
        else:
            self._board.set(terminal, high * (FIELD_VOLTS if ".input" in terminal else 1))

    def turn_encoder(self, number: int, cycles: int) -> None:
        """Each cycle is four counts; a negative number turns it back."""
        terminals = encoder_terminals(number)
        steps = QUADRATURE if cycles > 0 else [(b, a) for a, b in QUADRATURE]
        for levels in steps * abs(cycles):
            for line, level in zip("ab", levels):
                self._board.set(f"{terminals}.{line}", level)
            self.wait(20e-6)

    def analog_outputs(self) -> dict[str, str]:
        """The HAL pin behind each of the machine's signals, for those that are in use."""
        outputs = {}
        for pin in self.wiring.pins:
            found = re.search(r"^hm2_.*\.7i77\.0\.(\d)\.analogout(\d)$", pin)
            if found and self.is_linked(pin):
                outputs[f"card{int(found[1]) // CHANNELS_OF_A_7I77}.aout{found[2]}"] = pin
        return outputs | {STAND_IN + pin: pin for pin in self._commands("float")}

    def digital_outputs(self) -> dict[str, bool]:
        """Their levels now."""
        own = [name for name in self._terminals if re.search(r"\.(ena\d|output\d+|out)$", name)]
        names = own + [STAND_IN + pin for pin in self._commands("bit")]
        return {name: value >= 0.5 for name, value in self.read(names).items()}

    def _commands(self, type_name: str) -> list[str]:
        """What the HAL tells a program that was left out. A display only shows things."""
        return [
            name
            for name, each in self._stand_ins.items()
            if each.type == type_name and not each.drives and each.owner != THE_DISPLAY
        ]

    def read(self, signals: list[str]) -> dict[str, float]:
        own = [name for name in signals if not name.startswith(STAND_IN)]
        values = dict(zip(own, self._board.get(own)))
        return {
            name: values[name]
            if name in values
            else float(self._stand_ins[name.removeprefix(STAND_IN)].pin.get())
            for name in signals
        }

    def output_seconds(self) -> float:
        """The longest that a change may take to reach an output."""
        pins = [
            pin.name
            for pin in self.wiring.pins.values()
            if pin.signal and pin.direction == "IN" and pin.name.startswith("hm2_")
        ]
        longest = max((self.cones.of_pin(pin).seconds for pin in pins), default=0)
        # A timer for a lubricator or a light may run for minutes, and enables nothing.
        return min(longest, 2.0)


def encoder_terminals(number: int) -> str:
    return f"card{number // ENCODERS_OF_A_7I77}.enc{number % ENCODERS_OF_A_7I77}"
