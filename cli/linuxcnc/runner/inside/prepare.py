"""Brings the private INI file up to date, and takes the user's own programs out of it."""

import os
import re
import subprocess
from pathlib import Path

from ..ini import NUMBER, Ini
from ..outcome import Changes, listed
from ..settings import Settings
from ..text_file import read_text, write_text
from .process import PATIENCE_SECONDS, Log
from .programs import Programs


def prepared_ini(settings: Settings, programs: Programs, changes: Changes, log: Log) -> Ini:
    path = Path(settings.ini)
    ini = Ini(read_text(path))
    if ini.get("EMC", "VERSION") != "1.1":
        ini = _updated(ini, settings, log)
        changes.rewrite("the files predate LinuxCNC 2.8, so its `update_ini` has converted them")
        _drop_comments_after_numbers(ini, changes)
    _leave_out_python(ini, programs, changes)
    _leave_out_m_codes(ini, programs)

    def kept(entry: str) -> str | None:
        name = os.path.basename(entry.split()[0])
        return entry if programs.keeps(name, "it is a tool database of your own") else None

    def running(entry: str) -> str | None:
        program, *arguments = entry.split()
        return entry if programs.runs(program, arguments, "[APPLICATIONS]APP") else None

    ini.edit("EMCIO", "DB_PROGRAM", kept)
    ini.edit("APPLICATIONS", "APP", running)
    return ini


def _updated(ini: Ini, settings: Settings, log: Log) -> Ini:
    """update_ini converts only the HAL files that the INI file names, so for the while it names
    those that are sourced too."""
    path = Path(settings.ini)
    postgui = ini.all("HAL", "POSTGUI_HALFILE")
    named = {os.path.normpath(name) for name in postgui + ini.all("HAL", "HALFILE")}
    sourced = {os.path.relpath(file, path.parent) for file in settings.hal_files} - named
    ini.put("HAL", "POSTGUI_HALFILE", postgui + sorted(sourced))
    write_text(path, ini.text())
    start = log.size()
    status = subprocess.call(
        ["update_ini", "-f", path],
        env=os.environ | {"LC_ALL": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        stdout=log.descriptor,
        stderr=log.descriptor,
        timeout=PATIENCE_SECONDS,
    )
    updated = Ini(read_text(path))
    if status != 0 or updated.get("EMC", "VERSION") != "1.1":
        raise log.failure("[EMC]VERSION is not 1.1, and `update_ini` could not mend that", start)
    updated.put("HAL", "POSTGUI_HALFILE", postgui)
    return updated


def _drop_comments_after_numbers(ini: Ini, changes: Changes) -> None:
    """The LinuxCNC that the files were written for took them, and update_ini leaves them in."""
    commented = re.compile(rf"({NUMBER.pattern})\s*[#;].*")
    keys = {(line.section or "", line.key) for line in ini.lines if commented.fullmatch(line.value)}
    for section, key in keys:
        ini.edit(section, key, lambda value: m[1] if (m := commented.fullmatch(value)) else value)
    if keys:
        names = listed([f"[{section}]{key}" for section, key in sorted(keys)])
        changes.rewrite(
            f"a comment after a number, which this LinuxCNC refuses, is gone from {names}"
        )


def _leave_out_python(ini: Ini, programs: Programs, changes: Changes) -> None:
    toplevel = os.path.basename(ini.get("PYTHON", "TOPLEVEL"))
    if not toplevel or programs.keeps(toplevel, "it is Python of your own ([PYTHON]TOPLEVEL)"):
        return
    ini.put("PYTHON", "TOPLEVEL", [])

    def without_python(remap: str) -> str | None:
        if not re.search(r"\b(python|prolog|epilog)\s*=", remap, re.IGNORECASE):
            return remap
        changes.leave_out(f"the remap of {remap.split()[0]}", f"it needs {toplevel}")
        return None

    ini.edit("RS274NGC", "REMAP", without_python)


def _leave_out_m_codes(ini: Ini, programs: Programs) -> None:
    folders = [ini.get("DISPLAY", "PROGRAM_PREFIX"), *ini.get("RS274NGC", "USER_M_PATH").split(":")]
    for folder in folders:
        # The private copy's paths are relative; any other is LinuxCNC's own.
        if not folder or os.path.isabs(folder):
            continue
        for path in sorted(Path(folder).glob("M1[0-9][0-9]")):
            why = "it is a program of your own, so this M-code does nothing"
            if path.is_file() and os.access(path, os.X_OK) and not programs.keeps(path.name, why):
                write_text(path, "#!/bin/sh\n")
