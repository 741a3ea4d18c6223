"""The stock `linuxcnc` script, and the places where it stops to let us act.

The private INI file names a small script as its only HAL file and as its display. That script
tells us where LinuxCNC has got to, and waits for our answer.
"""

import os
import re
import select
import signal
import subprocess
from contextlib import suppress

from ..outcome import Failure
from ..settings import RunFolder
from ..text_file import write_text

PATIENCE_SECONDS = 300
SHUTDOWN_SECONDS = 40
POLL_SECONDS = 0.1

MEETING = """#!/bin/sh
env -0 >{run}/environment
echo {point} >{run}/asks
read -r status <{run}/answers-{point}
exit "$status"
"""
# What LinuxCNC always prints here, and what follows any failure.
USUAL_MESSAGES = re.compile(
    r"Note: Using POSIX|iptables|WARNING: Unable to restrict|This means that other|realtime guar"
    r"|Machine configuration|Starting LinuxCNC|linuxcnc TPMOD|Found file|check_config: +Unchecked"
    r"|hm2_eth: (loading|discovered|.*Hardware address|Unrecognized|failed to retrieve)"
    r"|hm2: loading|hm2/\S+ +(IO Pin|Low Level|Smart Serial|\d+ I/O|registered)|Board \S+ "
    r"|Shutting down|LinuxCNC terminated|You can find more|linuxcnc_(debug|print)|^and$|dmesg"
    r"|waitpid failed|exited without becoming ready|See the output of|^\s*$"
)
# halcmd prints this, and then dots, into the middle of other programs' lines.
WAITING = re.compile(r"^\.*(Waiting for component '.*' to become ready)?\.*")


class Log:
    def __init__(self, run: RunFolder) -> None:
        self.path = run.log
        self.descriptor = os.open(run.log, os.O_WRONLY | os.O_APPEND)

    def size(self) -> int:
        return self.path.stat().st_size

    def says(self, text: str) -> bool:
        return text.encode() in self.path.read_bytes()

    def unusual_lines(self, start: int = 0, most: int = 6) -> list[str]:
        with self.path.open("rb") as log:
            log.seek(max(start, self.size() - 65536))
            lines = log.read().decode(errors="replace").split("\n")
        lines = [WAITING.sub("", line) for line in lines]
        return [line.strip()[:300] for line in lines if not USUAL_MESSAGES.search(line)][-most:]

    def failure(self, what: str, start: int = 0) -> Failure:
        said = "; ".join(self.unusual_lines(start)) or "it said nothing"
        return Failure("configuration", f"{what}: {said}", "--verbose shows all that it printed.")


class LinuxCncProcess:
    def __init__(self, run: RunFolder, log: Log) -> None:
        self._run = run
        self._log = log
        self._asks = self._new_pipe("asks")
        self._answers: dict[str, int] = {}
        self._process: subprocess.Popen[bytes] | None = None
        self._waiting: list[str] = []  # the display's script waits while others come and go

    def _new_pipe(self, name: str) -> int:
        os.mkfifo(self._run.path / name)
        return os.open(self._run.path / name, os.O_RDWR)

    def meeting_script(self, point: str) -> str:
        self._answers[point] = self._new_pipe(f"answers-{point}")
        path = self._run.path / f"at-{point}"
        write_text(path, MEETING.format(run=self._run.path, point=point))
        path.chmod(0o755)
        return str(path)

    def meeting_hal_file(self, point: str) -> str:
        path = self._run.path / f"at-{point}.hal"
        write_text(path, f"loadusr -w {self.meeting_script(point)}\n")
        return str(path)

    def start(self, ini: str, on_simulated_time: list[str]) -> None:
        """With no DISPLAY, the script opens no window and sends nothing to another AXIS."""
        names = ":".join(["", *map(os.path.basename, on_simulated_time), ""])
        self._process = subprocess.Popen(
            ["linuxcnc", "-r", ini],
            env=os.environ | {"FIELDLOOM_ON_SIMULATED_TIME": names},
            stdin=subprocess.DEVNULL,
            stdout=self._log.descriptor,
            stderr=self._log.descriptor,
            start_new_session=True,
        )

    def arrived(self, seconds: float = 0) -> bool:
        """Whether a script has come to a meeting, and now waits for go_on()."""
        if not select.select([self._asks], [], [], seconds)[0]:
            return False
        self._waiting += os.read(self._asks, 64).decode().split()
        return True

    def await_meeting(self) -> dict[str, str]:
        """Returns the environment that LinuxCNC gives its programs there."""
        assert self._process
        for _ in range(round(PATIENCE_SECONDS / POLL_SECONDS)):
            if self.arrived(POLL_SECONDS):
                entries = os.fsdecode((self._run.path / "environment").read_bytes()).split("\0")
                return dict(entry.partition("=")[::2] for entry in entries if entry)
            if self._process.poll() is not None:
                raise self._log.failure("LinuxCNC did not start")
        raise self._log.failure(f"LinuxCNC did not start in {PATIENCE_SECONDS} s")

    def go_on(self, succeeded: bool = True) -> None:
        """Answers the script that came last."""
        os.write(self._answers[self._waiting.pop()], b"0\n" if succeeded else b"1\n")

    def shut_down(self) -> None:
        """Lets the script remove its shared memory and its lock file."""
        if self._process is None:
            return
        for _ in range(round(SHUTDOWN_SECONDS / POLL_SECONDS)):
            while self._waiting:
                self.go_on(succeeded=False)
            self.arrived(POLL_SECONDS)
            if self._process.poll() is not None:
                break
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGKILL)
