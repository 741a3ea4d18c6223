"""An INI file as LinuxCNC reads it: names are case-sensitive, a key may repeat, and of two
sections with one name only the first counts."""

import re
from collections.abc import Callable
from dataclasses import dataclass

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
ENTRY = re.compile(r"\s*([^\s=#;\[]+)\s*=\s*(.*?)\s*")
HEADING = re.compile(r"\s*\[([^\]]*)\]")


@dataclass
class Line:
    text: str
    section: str | None  # None before the first section, and in one that does not count
    key: str = ""
    value: str = ""


class Ini:
    def __init__(self, text: str) -> None:
        self.lines: list[Line] = []
        self.sections: list[str] = []
        section = None
        for text_line in text.replace("\\\n", "").split("\n"):
            if heading := HEADING.match(text_line):
                section = None if heading[1] in self.sections else heading[1]
                self.sections.append(heading[1])
            entry = ENTRY.fullmatch(text_line)
            self.lines.append(Line(text_line, section, *(entry.groups() if entry else ())))

    def text(self) -> str:
        """Lines that were continued are folded again, since LinuxCNC reads 255 bytes at a time."""
        return "".join(_folded(line.text) + "\n" for line in self.lines)

    def all(self, section: str, key: str) -> list[str]:
        return [
            line.value
            for line in self.lines
            if (line.section, line.key) == (section, key) and line.value
        ]

    def get(self, section: str, key: str, default: str = "") -> str:
        return next(iter(self.all(section, key)), default)

    def number(self, section: str, key: str, default: float = 0.0) -> float:
        """Whatever follows the number is ignored, as LinuxCNC does."""
        found = NUMBER.match(self.get(section, key))
        return float(found[0]) if found else default

    def flag(self, section: str, key: str) -> bool:
        return self.get(section, key).upper().startswith(("YES", "TRUE", "1"))

    def edit(self, section: str, key: str, change: Callable[[str], str | None]) -> None:
        """Passes each value through `change`. None takes the line out."""
        for line in self.lines:
            if (line.section, line.key) != (section, key) or not line.value:
                continue
            value = change(line.value)
            if value is None:
                line.text = line.key = line.value = ""
            elif value != line.value:
                line.text, line.value = f"{key} = {value}", value

    def put(self, section: str, key: str, values: list[str]) -> None:
        """Replaces all the key's lines."""
        self.edit(section, key, lambda _: None)
        if section not in self.sections:
            self.sections.append(section)
            self.lines.append(Line(f"[{section}]", section))
        at = 1 + next(i for i, line in enumerate(self.lines) if line.section == section)
        self.lines[at:at] = [Line(f"{key} = {value}", section, key, value) for value in values]


def _folded(text: str) -> str:
    if len(text.encode(errors="replace")) < 250 or not ENTRY.fullmatch(text):
        return text
    width = 240 if text.isascii() else 60
    return "\\\n".join(text[at : at + width] for at in range(0, len(text), width))
