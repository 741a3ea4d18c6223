"""Splits HAL files into commands, as halcmd would."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from .ini import Ini
from .outcome import Failure
from .text_file import read_text

LIBRARY = Path("/usr/share/linuxcnc/hallib")
DEEPEST_SOURCE = 20
MOST_COMMANDS = 100_000

QUOTED = r""""[^"]*"|'[^']*'"""
WORD = re.compile(rf"""(?:{QUOTED}|[^\s"'])+""")
BEFORE_COMMENT = re.compile(rf"""(?:{QUOTED}|[^#"'])*""")
VARIABLE = re.compile(
    r"(?:\$|\[(?P<section>[^\]]*)\])(?:\((?P<enclosed>[^)]*)\)|(?P<bare>[A-Za-z0-9._-]+))"
)


@dataclass
class Command:
    words: list[str]  # with variables filled in, and quotes still on
    place: str  # FILE:LINE
    text: str = ""  # as it was written; empty if `words` have been changed

    def changed(self, words: list[str]) -> "Command":
        return self if words == self.words else Command(words, self.place)


def unquoted(word: str) -> str:
    return word.replace('"', "").replace("'", "")


def no_such_file(path: Path, named_at: str) -> str:
    neighbours = path.parent.iterdir() if path.parent.is_dir() else []
    alike = [each.name for each in neighbours if each.name.lower() == path.name.lower()]
    hint = f", but there is '{alike[0]}', and case matters" if alike else ""
    return f"{named_at}: there is no file '{path.name}'{hint}"


class HalReader:
    """`locate` turns a file's name, as the configuration gives it, into a path that can be read.
    Unless it is `strict`, the reader passes over whatever it cannot make out."""

    def __init__(
        self,
        ini: Ini,
        environment: Mapping[str, str],
        locate: Callable[[str], Path],
        strict: bool,
    ) -> None:
        self.ini = ini
        self.environment = environment
        self.locate = locate
        self.strict = strict
        self._count = 0

    def find(self, name: str) -> Path:
        """The file that a HALFILE line means."""
        if name.startswith("LIB:"):
            return LIBRARY / name.removeprefix("LIB:")
        path = self.locate(name)
        return LIBRARY / name if not path.exists() and (LIBRARY / name).exists() else path

    def read(self, path: Path, named_at: str, depth: int = 0) -> Iterator[Command]:
        if depth > DEEPEST_SOURCE:
            message = f"{named_at}: `source` goes over {DEEPEST_SOURCE} files deep"
            raise Failure("files", message, "Look for a file that sources itself.")
        if not path.is_file():
            self._reject(no_such_file(path, named_at))
            return
        begun = ""
        for number, line in enumerate(read_text(path).split("\n"), 1):
            if line.endswith("\\"):
                begun += line[:-1]
                continue
            command = self.parse(begun + line, f"{path.name}:{number}")
            begun = ""
            if not command.words:
                continue
            if command.words[0] in ("exit", "quit"):
                return
            yield from self.expand(command, depth)

    def expand(self, command: Command, depth: int = 0) -> Iterator[Command]:
        """The command itself, or those of the file that it sources."""
        self._count += 1
        if self._count > MOST_COMMANDS:
            raise Failure("files", f"the HAL files are over the limit of {MOST_COMMANDS} commands")
        if len(command.words) == 2 and command.words[0] == "source":
            yield from self.read(self.locate(command.words[1]), command.place, depth + 1)
        elif command.words:
            yield command

    def parse(self, line: str, place: str) -> Command:
        before_comment = BEFORE_COMMENT.match(line)
        text = before_comment[0] if before_comment else ""
        if line[len(text) :][:1] not in ("", "#"):
            self._reject(f"{place}: a quotation mark is not closed")
        filled = VARIABLE.sub(lambda variable: self._value(variable, place), text)
        return Command(WORD.findall(filled), place, text.strip())

    def _value(self, variable: re.Match[str], place: str) -> str:
        name = variable["enclosed"] or variable["bare"] or ""
        section = variable["section"]
        if section is None:
            value = self.environment.get(name)
        else:
            sections = [section] if section else self.ini.sections
            value = next((value for each in sections for value in self.ini.all(each, name)), None)
        if value is None:
            source = "environment" if section is None else "INI file"
            self._reject(f"{place}: the {source} has no {variable[0]}")
        return value or ""

    def _reject(self, message: str) -> None:
        if self.strict:
            raise Failure("configuration", message, "LinuxCNC would stop there too.")
