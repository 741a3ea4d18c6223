"""Has the stock halcmd carry out commands, many at a time, and traces a failure to its line."""

import re
import subprocess
from pathlib import Path

from ..hal_file import Command
from ..outcome import Failure
from ..text_file import write_text
from .process import PATIENCE_SECONDS, Log


class Halcmd:
    def __init__(self, batch_file: Path, ini: str, environment: dict[str, str], log: Log) -> None:
        self._file = batch_file
        self._ini = ini
        self.environment = environment
        self._log = log
        self._queue: list[Command] = []

    def add(self, command: Command) -> None:
        self._queue.append(command)

    def flush(self) -> None:
        commands, self._queue = self._queue, []
        if not commands:
            return
        lines = [command.text or " ".join(command.words) for command in commands]
        write_text(self._file, "\n".join(lines) + "\n")
        start = self._log.size()
        try:
            # What it loads outlives it and keeps its output open, so that goes to the log.
            status = subprocess.call(
                ["halcmd", "-i", self._ini, "-f", self._file],
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=self._log.descriptor,
                stderr=self._log.descriptor,
                timeout=PATIENCE_SECONDS,
            )
        except subprocess.TimeoutExpired:
            what = f"{commands[-1].place}: `{lines[-1]}` did not end in {PATIENCE_SECONDS} s"
            raise self._log.failure(what, start) from None
        if status != 0:
            raise self._failure(commands, start)

    def _failure(self, commands: list[Command], start: int) -> Failure:
        at_line = re.compile(re.escape(str(self._file)) + r":(\d+): ")
        said = self._log.unusual_lines(start)
        numbers = [int(number) for line in said for number in at_line.findall(line)]
        command = commands[min(numbers[-1], len(commands)) - 1 if numbers else -1]
        reason = "; ".join(at_line.sub("", line) for line in said)
        return Failure(
            "configuration",
            f"{command.place}: `{' '.join(command.words)}` failed: {reason}",
            "Mend that line. --verbose shows all that LinuxCNC printed.",
        )
