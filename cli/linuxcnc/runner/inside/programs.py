"""Which of a configuration's programs and components run, and which get a stand-in."""

import os
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from ..hal_file import Command, unquoted
from ..outcome import Changes, Failure, listed
from ..settings import Settings

MODULES = Path("/usr/lib/linuxcnc/modules")
# By the first part of their pins' names.
HARDWARE_MODULES = {
    "hal_parport": "parport",
    "hal_gm": "gm",
    "hal_ppmc": "ppmc",
    "hal_gpio": "hal_gpio",
    "hal_pi_gpio": "hal_pi_gpio",
    "hal_bb_gpio": "bb_gpio",
    "hal_speaker": "speaker",
    "serport": "serport",
}
HARMLESS_PROGRAMS = {
    *("halui", "classicladder", "halsampler", "halstreamer", "thermistor"),
    *("sleep", "echo", "true"),
}
WINDOWS = {
    *("hal_manualtoolchange", "halmeter", "halscope", "halshow", "pyvcp", "gladevcp", "qtvcp"),
    *("sim_pin", "moveoff_gui", "linuxcnctop"),
}
DEVICE_DRIVERS = ("vfd", "mb2hal", "pmx485", "xhc", "hal_input", "shuttle", "mqtt", "sendkeys")
INTERPRETERS = ("python", "python2", "python3", "sh", "bash", "perl", "tclsh", "wish")


@dataclass
class LeftOut:
    name: str
    prefixes: set[str] = field(default_factory=set)  # with which its pins probably begin

    def claims(self, pin: str) -> bool:
        return any((pin + ".").startswith(prefix + ".") for prefix in self.prefixes)


def _spellings(names: list[str]) -> set[str]:
    return {spelling for name in names if name for spelling in (name, name.replace("_", "-"))}


class Programs:
    def __init__(self, settings: Settings, changes: Changes) -> None:
        self._settings = settings
        self._changes = changes
        self._kept: set[str] = set()
        self._known: list[str] = []
        self.left_out: list[LeftOut] = []

    def keeps(self, name: str, why_not: str, other_names: tuple[str, ...] = ()) -> bool:
        """Whether --keep names it. If not, it is reported as left out."""
        self._known.append(name)
        kept = {name, Path(name).stem, *other_names} & set(self._settings.keep)
        self._kept |= kept
        if not kept:
            self._changes.leave_out(name, why_not)
        return bool(kept)

    def check_keep_names(self) -> None:
        if unknown := [name for name in self._settings.keep if name not in self._kept]:
            raise Failure(
                "usage",
                f"--keep {unknown[0]}: the configuration has nothing of that name to leave out",
                f"It has: {listed(self._known, 20) or 'nothing'}.",
            )

    def is_stock_module(self, name: str) -> bool:
        return name.replace("-", "_") in self._settings.stock_modules

    def loads_module(self, command: Command) -> bool:
        """For a `loadrt`."""
        name = command.words[1]
        if name in HARDWARE_MODULES:
            why = "it drives hardware"
        elif name in self._settings.stock_modules:
            return True
        else:
            why = "it is a real-time component that LinuxCNC does not have"
        # Nothing can stand in for the kinematics or the motion controller.
        essential = name.endswith("kins") or any(w.startswith("num_joints=") for w in command.words)
        if essential or self.keeps(name, f"{why} ({command.place})"):
            if (MODULES / f"{name}.so").exists():
                return True
            raise Failure(
                "missing",
                f"{command.place}: the component '{name}' is not installed on this computer",
                f"Install it, with `sudo halcompile --install {name}.comp`.",
            )
        given = [unquoted(word)[6:] for word in command.words if word.startswith("names=")]
        prefixes = [name, HARDWARE_MODULES.get(name, ""), *",".join(given).split(",")]
        self.left_out.append(LeftOut(name, _spellings(prefixes)))
        return False

    def program_command(self, command: Command) -> list[str] | None:
        """For a `loadusr`: what to run, or None if the program gets a stand-in."""
        words = [unquoted(word) for word in command.words]
        at = 1
        waited_for = ""
        while at < len(words) and words[at].startswith("-"):
            if words[at].endswith("n") and at + 1 < len(words):
                at += 1
                waited_for = words[at]
            at += 1
        if at == len(words):
            return command.words  # halcmd says what is wrong
        program, arguments = words[at], words[at + 1 :]
        if program == "classicladder":
            return self._ladder_command(command, at)
        if self.runs(program, arguments, command.place, waited_for):
            return command.words
        return None

    def runs(self, program: str, arguments: list[str], place: str, waited_for: str = "") -> bool:
        if program in HARMLESS_PROGRAMS or (program in WINDOWS and self._has_display()):
            return True
        name = os.path.basename(program)
        if name in INTERPRETERS:
            name = next((os.path.basename(word) for word in arguments if word[:1] != "-"), name)
        if name == "hal_manualtoolchange":
            why = "it opens a window, so tool changes are confirmed at once"
        elif name in WINDOWS:
            why = "it opens a window"
        elif any(part in name for part in DEVICE_DRIVERS):
            why = "it drives a real device"
        else:
            why = "it is a program of the configuration's own"
        if self.keeps(name, f"{why} ({place})", (waited_for,)):
            return True
        named = [value for key, value in pairwise(arguments) if key in ("-n", "--name")]
        self.left_out.append(LeftOut(name, _spellings([Path(name).stem, waited_for, *named])))
        return False

    def _has_display(self) -> bool:
        return bool(self._settings.display_environment)

    def _ladder_command(self, command: Command, at: int) -> list[str]:
        """With no window and no Modbus, it loads the ladder and ends; waiting for that keeps the
        run the same every time."""
        rest = [word for word in command.words[at + 1 :] if not word.startswith("--mod")]
        if rest != command.words[at + 1 :]:
            self._changes.leave_out("ClassicLadder's Modbus", f"it needs a port ({command.place})")
        if self._has_display() and "--nogui" not in rest:
            return [*command.words[: at + 1], *rest]
        rest = [word for word in rest if word != "--nogui"]
        return ["loadusr", "-w", "classicladder", "--nogui", *rest]
