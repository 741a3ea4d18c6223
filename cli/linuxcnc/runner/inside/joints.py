"""What the INI file says of each joint. Lengths are in the machine's units."""

import re
from dataclasses import dataclass

from ..ini import Ini

AXES = "XYZABCUVW"
MM_PER_UNIT = {"mm": 1.0, "inch": 25.4, "degree": 1.0}
NO_LIMIT = 1e6


@dataclass
class Joint:
    number: int
    axis: str  # empty unless the kinematics are trivial
    units: str  # mm, inch or degree
    min: float
    max: float
    velocity: float
    acceleration: float
    backlash: float
    allowed_error: float  # at rest
    compensated: bool
    home: float
    home_offset: float
    search_velocity: float
    latch_velocity: float
    final_velocity: float
    use_index: bool
    in_sequence: bool

    @property
    def label(self) -> str:
        return f"joint {self.number} ({self.axis})" if self.axis else f"joint {self.number}"

    def pin(self, name: str) -> str:
        return f"joint.{self.number}.{name}"

    def from_mm(self, length: float) -> float:
        """On a rotary joint, a degree takes the place of a millimetre."""
        return length / MM_PER_UNIT[self.units]


def linear_units(ini: Ini) -> str:
    given = ini.get("TRAJ", "LINEAR_UNITS", "mm").lower()
    inches = (
        given.startswith(("in", "imperial")) or 0.03 < ini.number("TRAJ", "LINEAR_UNITS") < 0.04
    )
    return "inch" if inches else "mm"


def axis_letters(ini: Ini) -> list[str]:
    coordinates = ini.get("TRAJ", "COORDINATES").partition("#")[0].upper()
    return [letter for letter in AXES if letter in coordinates]


def read_joints(ini: Ini) -> list[Joint]:
    kinematics = ini.get("KINS", "KINEMATICS")
    given = re.search(r"coordinates=(\w+)", kinematics)
    letters = (given[1].upper() if given else AXES) if kinematics.startswith("trivkins") else ""
    count = int(ini.number("KINS", "JOINTS"))
    return [_read_joint(ini, number, letters[number : number + 1]) for number in range(count)]


def _read_joint(ini: Ini, number: int, axis: str) -> Joint:
    section = f"JOINT_{number}"
    angular = ini.get(section, "TYPE").upper().startswith("ANGULAR")
    absolute = ini.number(section, "HOME_ABSOLUTE_ENCODER") != 0
    velocity = abs(ini.number(section, "MAX_VELOCITY")) or 1
    return Joint(
        number=number,
        axis=axis,
        units="degree" if angular else linear_units(ini),
        min=max(ini.number(section, "MIN_LIMIT", -NO_LIMIT), -NO_LIMIT),
        max=min(ini.number(section, "MAX_LIMIT", NO_LIMIT), NO_LIMIT),
        velocity=velocity,
        acceleration=abs(ini.number(section, "MAX_ACCELERATION")) or 1,
        backlash=abs(ini.number(section, "BACKLASH")),
        allowed_error=ini.number(section, "MIN_FERROR", ini.number(section, "FERROR", 1)),
        compensated=bool(ini.get(section, "COMP_FILE")),
        home=ini.number(section, "HOME"),
        home_offset=ini.number(section, "HOME_OFFSET"),
        search_velocity=0 if absolute else ini.number(section, "HOME_SEARCH_VEL"),
        latch_velocity=0 if absolute else ini.number(section, "HOME_LATCH_VEL"),
        final_velocity=min(abs(ini.number(section, "HOME_FINAL_VEL")) or velocity, velocity),
        use_index=ini.flag(section, "HOME_USE_INDEX") and not absolute,
        in_sequence=bool(ini.get(section, "HOME_SEQUENCE")),
    )
