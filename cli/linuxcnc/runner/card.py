"""The Mesa card that a configuration expects, and what the simulated one lacks of it."""

import re
from collections import Counter
from dataclasses import dataclass

from .hal_file import Command, unquoted
from .outcome import Failure, listed

DRIVERS = ("hm2_eth", "hm2_pci", "hm2_spi", "hm2_rpspi", "hm2_spix", "hm2_7i43", "hm2_7i90")
PIN = re.compile(r"\bhm2_(?P<card>[A-Za-z0-9]+)\.(?P<number>\d+)\b(?:\.(?P<rest>[\w.-]+))?")
REMOTE = re.compile(r"(\d[iI]\d\d|\w{4})\.(\d)\.(\d)\.")
ENCODERS_OF_A_7I77 = 6
# These would stop the driver from loading. Without them it loads, and then each pin that the files
# use and the card lacks is named.
NOT_FOR_OUR_CARD = re.compile(
    r"firmware=.*|sserial_port_[1-9]=.*|num_sserials=[2-9]|num_leds=[5-9]"
    r"|num_encoders=(1[3-9]|[2-9]\d)"
)

# By the part of a pin's name that follows the card's.
MISSING_MODULES = {
    "stepgen": "StepGen",
    "pwmgen": "PWMGen",
    "3pwmgen": "three-phase PWM",
    "rcpwmgen": "RCPWM",
    "dpll": "DPLL",
    "ssr": "SSR",
    "outm": "OutM",
    "inm": "InM",
    "inmux": "InMux",
    "resolver": "resolver",
    "ssi": "SSI",
    "biss": "BiSS",
    "fanuc": "Fanuc",
    "xy2mod": "XY2Mod",
    "oneshot": "OneShot",
    "periodm": "PeriodM",
    "pktuart": "PktUART",
    "uart": "UART",
    "bspi": "BSPI",
}


@dataclass
class Card:
    name: str  # as in hm2_NAME.0
    two_7i77: bool

    @property
    def prefix(self) -> str:
        """How its pins begin once loaded. Of a name that hm2_eth does not know, it takes four
        letters; one that it knows would commit us to that card's number of pins."""
        return f"hm2_{self.name[:4]}.0"

    @property
    def reported_name(self) -> str:
        """In lower case hm2_eth knows no name. Empty for the gateware's own, which is 7I92."""
        return "" if self.name == "7i92" else self.name[:4]

    def bare_machine(self) -> str:
        """The part of a machine file that has only the cards."""
        gateware, ports = ("two_7i77", 2) if self.two_7i77 else ("one_7i77", 1)
        cards = "".join(f'\n[[card]]\ntype = "7i77"\nport = {port}\n' for port in range(ports))
        return f'version = 2\ngateware = "{gateware}"\n{cards}'

    def driver_command(self, command: Command) -> list[str]:
        """What takes the place of the `loadrt` of any of Mesa's drivers."""
        options = dict(unquoted(word).partition("=")[::2] for word in command.words[2:])
        settings = options.get("config", "").split(",")
        if "," in options.get("board_ip", "") or any(each.strip() for each in settings[1:]):
            raise second_card(command.place)
        kept = [word for word in settings[0].split() if not NOT_FOR_OUR_CARD.fullmatch(word)]
        if command.words[1] == "hm2_eth" and kept == settings[0].split():
            return command.words
        # The preloaded library takes every address. This one is kept for documentation (RFC 5737).
        return ["loadrt", "hm2_eth", "board_ip=192.0.2.10", f'config="{" ".join(kept)}"']

    def lack(self, pin: str) -> str:
        """What the card would need in order to have this pin, or "" if the name is just wrong."""
        found = PIN.match(pin)
        if not found:
            return ""
        if not pin.startswith(self.prefix + "."):
            return f"a second card (hm2_{found['card']}.{found['number']})"
        rest = found["rest"] or ""
        module = "dpll" if rest.endswith("timer-number") else rest.partition(".")[0]
        if rest.startswith("stepgen."):
            module = "stepgen"
        if module in MISSING_MODULES:
            return f"the module {MISSING_MODULES[module]}"
        if remote := REMOTE.match(rest):
            return f"a {remote[1].upper()} on smart-serial port {remote[2]}, channel {remote[3]}"
        if rest == "encoder.sample-frequency":
            return "the plain encoder module"
        if counted := re.match(r"(encoder|gpio)\.(\d+)\.", rest):
            return f"{counted[1]} {int(counted[2])}"
        if port := re.match(r"sserial\.port-(\d+)\.", rest):
            return f"smart-serial port {port[1]}"
        return ""


def second_card(place: str) -> Failure:
    message = f"{place}: the configuration has two cards, and the simulator has one"
    return Failure("missing", message, "Try it with the second card's lines taken out.")


def survey(commands: list[Command], other_text: str) -> Card:
    """`other_text` is the INI file and any Tcl, whose commands are not known until they run."""
    text = "\n".join(" ".join(command.words) for command in commands)
    other_text = re.sub(r"#.*", "", other_text)
    names = Counter(pin["card"] for pin in PIN.finditer(text))
    names = names or Counter(pin["card"] for pin in PIN.finditer(other_text))
    names = names or Counter(re.findall(r"^\s*BOARD\s*=\s*(\w+)", other_text, re.MULTILINE))
    text += "\n" + other_text
    if not any(re.search(rf"\b{driver}\b", text) for driver in DRIVERS):
        raise Failure(
            "missing",
            "the configuration loads no driver for a Mesa card",
            f"Fieldloom stands in for a card behind {listed(list(DRIVERS))}.",
        )
    encoders = [int(count) for count in re.findall(r"num_encoders=(\d+)", text)]
    encoders += [int(number) + 1 for number in re.findall(r"\.encoder\.(\d\d)\.", text)]
    second = re.search(r"\.7i77\.0\.[34]\.", text) or max(encoders, default=0) > ENCODERS_OF_A_7I77
    return Card(names.most_common(1)[0][0] if names else "7i92", bool(second))
