"""Opens the user's own display, and keeps the stand-ins going until it closes."""

import subprocess
from pathlib import Path

from ..outcome import say
from .startup import RunningLinuxCnc


def run_display(linuxcnc: RunningLinuxCnc) -> None:
    """The display keeps wall time, since a person is looking at it."""
    program, *arguments = linuxcnc.ini.get("DISPLAY", "DISPLAY", "axis").split()
    if program in ("tklinuxcnc", "tkemc"):
        program = str(Path(linuxcnc.environment["LINUXCNC_TCL_DIR"]) / "tklinuxcnc.tcl")
    # It runs the POSTGUI files when its own pins exist, so that is where it must call us.
    postgui = [linuxcnc.process.meeting_hal_file("postgui")]
    if not linuxcnc.ini.all("HAL", "POSTGUI_HALFILE"):
        postgui = []
        linuxcnc.load_postgui(display_left_out=False)
    linuxcnc.stand_ins.connect(linuxcnc.board.describe()["stand_ins"], linuxcnc.board)
    linuxcnc.write_ini(linuxcnc.settings.ini, {("HAL", "POSTGUI_HALFILE"): postgui})
    linuxcnc.board.ask("pace")

    say(f"opening {program}")
    start = linuxcnc.log.size()
    command = [program, "-ini", linuxcnc.settings.ini, *arguments]
    display = subprocess.Popen(
        ["sleep", "infinity"] if program == "dummy" else command,
        env=linuxcnc.environment,
        stdin=subprocess.DEVNULL,
        stdout=linuxcnc.log.descriptor,
        stderr=linuxcnc.log.descriptor,
    )
    try:
        while display.poll() is None:
            if linuxcnc.process.arrived():
                linuxcnc.load_postgui(display_left_out=False)
                linuxcnc.process.go_on()
            linuxcnc.stand_ins.update(linuxcnc.board)
            linuxcnc.clock.wait(linuxcnc.period)
    finally:
        display.kill()
    if display.returncode != 0:
        failure = linuxcnc.log.failure(f"{program} ended with code {display.returncode}", start)
        failure.cause = "display"
        raise failure
    linuxcnc.load_shutdown()
