"""Writes TOML tables with comments, which no library does."""

import json
import re
import textwrap

from ..outcome import printable

Value = str | bool | int | float | list[str] | list[int] | list[float] | None


def comment(text: str, first: str = "# ", rest: str = "# ") -> str:
    lines = textwrap.wrap(
        printable(text), 100, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
    return "".join(line + "\n" for line in lines)


def _text(value: Value) -> str:
    if isinstance(value, list):
        return "[" + ", ".join(map(_text, value)) + "]"
    if isinstance(value, float):
        return f"{value + 0.0:.10g}"
    return json.dumps(value)


class TomlWriter:
    def __init__(self) -> None:
        self.text = ""
        self._names: set[str] = set()

    def table(self, kind: str, about: str, keys: dict[str, Value]) -> None:
        """A key whose value is None is left out."""
        self.text += f"\n{comment(about)}[[{kind}]]\n"
        self.text += "".join(f"{key} = {_text(v)}\n" for key, v in keys.items() if v is not None)

    def new_name(self, wanted: str) -> str:
        stem = re.sub(r"[^a-z0-9]+", "_", wanted.lower())[:40]
        name, number = stem, 1
        while name in self._names:
            number += 1
            name = f"{stem}_{number}"
        self._names.add(name)
        return name
