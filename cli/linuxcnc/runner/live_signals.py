"""`fieldloom signal`: reaches the machine of a run in another terminal."""

import json
import os
from contextlib import closing
from pathlib import Path

from .board import Board
from .outcome import Failure, printable
from .session import temporary_root
from .settings import RunFolder


def _open_run(number: str | None) -> Board:
    boards: dict[str, Board] = {}
    for root in {temporary_root(), Path("/tmp")}:
        for folder in root.glob(f"fieldloom-run-{number or '*'}-*"):
            try:
                if os.getuid() in (0, folder.stat().st_uid):
                    boards[folder.name.split("-")[2]] = Board(RunFolder(folder).socket)
            except OSError:
                continue  # it has not begun, or has ended
    if not boards:
        which = f"run {number}" if number else "run"
        raise Failure("usage", f"there is no {which} of `fieldloom linuxcnc` to reach")
    if len(boards) > 1:
        numbers = ", ".join(sorted(boards))
        raise Failure("usage", f"there are several runs: {numbers}", "Choose one with --run.")
    return boards.popitem()[1]


def _number(item: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise Failure("usage", f"{item}: expected NAME=NUMBER") from None


def signal_command(items: list[str], run: str | None, as_json: bool) -> None:
    for item in items:
        if len(item.split()) != 1 or item != item.strip():
            raise Failure("usage", f"'{item}': expected NAME or NAME=NUMBER, with no space")
    names = [item.rpartition("=")[0] or item for item in items]
    settings = [
        (name, _number(item, item[len(name) + 1 :]))
        for name, item in zip(names, items)
        if name != item
    ]
    with closing(_open_run(run)) as board:
        board.get(names)  # a wrong name fails before anything is set
        for name, value in settings:
            board.set(name, value)
        names = names or list(board.signals())
        values = dict(zip(names, board.get(names)))
    if as_json:
        print(json.dumps(values, indent=2))
    else:
        for name, value in values.items():
            print(f"{printable(name)} = {value:.10g}")
