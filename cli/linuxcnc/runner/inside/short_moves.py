"""The program that a check runs when it is given none."""

from collections.abc import Sequence

from ..ini import Ini
from .joints import AXES, NO_LIMIT, Joint, axis_letters, linear_units

LENGTH_MM = 5
SECONDS = 0.2


def short_moves(ini: Ini, joints: list[Joint], position: Sequence[float]) -> str:
    """Moves each axis in turn towards the side that has more room, and leaves it there."""
    inches = linear_units(ini) == "inch"
    lines = [f"{'G20' if inches else 'G21'} G8 G40 G61 G90 G94"]
    for letter in axis_letters(ini):
        own = [joint for joint in joints if joint.axis == letter]
        section = f"AXIS_{letter}"
        least = max([ini.number(section, "MIN_LIMIT", -NO_LIMIT), *(joint.min for joint in own)])
        most = min([ini.number(section, "MAX_LIMIT", NO_LIMIT), *(joint.max for joint in own)])
        here = position[AXES.index(letter)]
        length = LENGTH_MM / 25.4 if inches and letter not in "ABC" else LENGTH_MM
        room = max(most - here, least - here, key=abs)
        step = min(max(room / 2, -length), length)
        lines.append(f"G53 G1 {letter}{here + step:.5f} F{length / SECONDS * 60:.3f}")
    return "\n".join([*lines, "M2", ""])
