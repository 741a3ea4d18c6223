"""Runs a Tcl HAL file, or LinuxCNC's two-pass loader, and hands its HAL commands to the Loader."""

import os
import select
import subprocess
from pathlib import Path

from ..hal_file import Command, HalReader
from ..outcome import Failure
from .live_hal import LiveHal
from .loader import Loader
from .process import PATIENCE_SECONDS, Log

RELAY = Path(__file__).with_name("relay.tcl")
QUERIES = ("getp", "gets", "ptype", "stype", "list", "show", "save", "status")
# As in relay.tcl.
BETWEEN_WORDS = "\x1f"
LINE_FEED = "\x1e"


class Haltcl:
    def __init__(self, loader: Loader, reader: HalReader, live_hal: LiveHal, log: Log) -> None:
        self._loader = loader
        self._reader = reader
        self._hal = live_hal
        self._log = log
        self._failure: Failure | None = None

    def run(self, ini: str, script: Path, arguments: list[str]) -> None:
        start = self._log.size()
        self._failure = None
        asks, their_asks = os.pipe()
        with subprocess.Popen(
            ["haltcl", "-i", ini, RELAY, str(their_asks), script, *arguments],
            env=self._loader.halcmd.environment | {"INI_FILE_NAME": ini},
            stdin=subprocess.PIPE,
            stdout=self._log.descriptor,
            stderr=self._log.descriptor,
            pass_fds=[their_asks],
        ) as tcl:
            os.close(their_asks)
            try:
                self._serve(tcl, asks, script.name)
                status = tcl.wait(PATIENCE_SECONDS)
            finally:
                os.close(asks)
                tcl.kill()
        if status != 0:
            raise self._failure or self._log.failure(f"{script.name} failed", start)

    def _serve(self, tcl: subprocess.Popen[bytes], asks: int, name: str) -> None:
        assert tcl.stdin
        line = b""
        while select.select([asks], [], [], PATIENCE_SECONDS)[0]:
            data = os.read(asks, 65536)
            if not data:
                return
            line += data
            if line.endswith(b"\n"):
                place, *words = line[:-1].decode(errors="replace").split(BETWEEN_WORDS)
                line = b""
                answer = self._answer(words, place or name)
                tcl.stdin.write(answer.replace("\n", LINE_FEED).encode() + b"\n")
                tcl.stdin.flush()
        raise Failure("configuration", f"{name} did nothing for {PATIENCE_SECONDS} s")

    def _answer(self, words: list[str], place: str) -> str:
        """A 0 and the command's output, or a 1 and its error, which the script may catch."""
        if words[0] in QUERIES:
            done = self._hal.query(self._loader.renamed(Command(words, place)).words)
            return "1" + done.stderr if done.returncode else "0" + done.stdout.rstrip("\n")
        try:
            quoted = [_quoted(word) for word in words if word]
            self._loader.load(self._reader.expand(Command(quoted, place)))
        except Failure as failure:
            self._failure = failure
            return "1" + failure.message
        return "0"


def _quoted(word: str) -> str:
    """One word of Tcl's, as one word of halcmd's."""
    if len(word.split()) == 1:
        return word
    key, equals, value = word.replace('"', "").partition("=")
    return f'{key}="{value}"' if equals else f'"{key}"'
