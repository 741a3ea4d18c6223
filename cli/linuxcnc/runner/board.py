"""A client of the simulated board. board_server.cpp and machine_requests.hpp list the requests."""

import json
import socket
from collections.abc import Sequence
from pathlib import Path

from .outcome import Failure, Json

PATIENCE_SECONDS = 120
LARGEST_REPLY = 1 << 18


class Board:
    def __init__(self, path: Path) -> None:
        """Raises OSError if no board is there."""
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._socket.settimeout(PATIENCE_SECONDS)
        self._buffer = bytearray(LARGEST_REPLY)
        try:
            self._socket.connect(str(path))
        except OSError:
            self.close()
            raise

    def close(self) -> None:
        self._socket.close()

    def ask(self, request: str) -> str:
        try:
            self._socket.send(request.encode(errors="replace"))
            size = self._socket.recv_into(self._buffer)
        except OSError:
            size = 0
        if size == 0:
            raise Failure("simulator", "the simulated board no longer answers")
        head, _, data = self._buffer[:size].decode(errors="replace").partition("\n")
        if head == "error":
            raise Failure("machine", data)
        return data

    def get(self, names: Sequence[str]) -> list[float]:
        return [float(value) for value in json.loads(self.ask(" ".join(["get", *names])))]

    def set(self, name: str, value: float) -> None:
        self.ask(f"set {name} {float(value)!r}")

    def signals(self) -> dict[str, str]:
        """What drives each, or "" if it may be set."""
        return dict(json.loads(self.ask("signals")))

    def describe(self) -> Json:
        return dict(json.loads(self.ask("describe")))
