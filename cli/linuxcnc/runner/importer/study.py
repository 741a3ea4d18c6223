"""The experiments of `fieldloom import`, in their order."""

from pathlib import Path

from ..inside.joints import read_joints
from ..inside.startup import RunningLinuxCnc
from ..outcome import listed, say
from .drives import study_drive
from .inputs import Input, InputStudy
from .layout import LEAD_DEGREES, LEAD_INCH, LEAD_MM
from .machine_text import MachineText
from .rig import Rig
from .spindles import Spindle, SpindleStudy
from .toml_writer import comment

# The first exchanges with the remotes, after the threads start.
START_SECONDS = 0.02
WARNING = "WARNING: "

INTRODUCTION = (
    "It agrees with the configuration's scales, polarities and tuning, because it was made from "
    "them. So it cannot show that one of those is wrong until you put in your machine's own figures."
)
ALWAYS_ASSUMED = [
    (
        f"A turn of a motor is about {LEAD_MM} mm, {LEAD_INCH} inch or {LEAD_DEGREES} degrees. "
        "That decides only how far apart the index marks are."
    ),
    "Each motor has the torque for ten times MAX_ACCELERATION, little friction, and a brake.",
    (
        "Limit switches are a little outside the soft limits, with hard stops behind them. No "
        "switch bounces or has hysteresis. Backlash is what the INI file corrects for."
    ),
    (
        "A home switch is at HOME_OFFSET, or just short of an index there, and stays tripped to "
        "the end of the travel. Each slide starts a short way from it."
    ),
    "The e-stop reaches only LinuxCNC, and does not itself cut the drives. Field voltage is 24 V.",
]


def study_machine(linuxcnc: RunningLinuxCnc) -> str:
    """Returns the machine file."""
    say("trying its inputs and outputs")
    joints = read_joints(linuxcnc.ini)
    linuxcnc.clock.wait(START_SECONDS)
    rig = Rig(linuxcnc)
    input_study = InputStudy(rig)

    rig.drive("iocontrol.0.user-enable-out", True)
    rig.drive("halui.estop.is-activated", False)
    disabled = rig.digital_outputs()
    input_study.bring_to_rest()
    for pin in ["motion.motion-enabled", "halui.machine.is-on"]:
        rig.drive(pin, True)
    for joint in joints:
        rig.drive(joint.pin("amp-enable-out"), True)
    rig.wait(rig.output_seconds())
    input_study.bring_to_rest()
    enabled = rig.digital_outputs()
    drives = [drive for joint in joints if (drive := study_drive(rig, joint, disabled, enabled))]

    spindle_studies = []
    for number in range(int(linuxcnc.ini.number("TRAJ", "SPINDLES", 1))):
        study = SpindleStudy(rig, number)
        study.find_encoder()
        study.command(0)
        # A guard or a chuck may stop the machine only while the spindle is on.
        input_study.bring_to_rest()
        study.find_outputs()
        spindle_studies.append(study)
    inputs = input_study.toggle_each()
    for study in spindle_studies:
        study.find_at_speed([each.terminal for each in inputs if each.roles])
    spindles = [study.spindle for study in spindle_studies]

    machine = MachineText(drives, spindles, inputs)
    for assumption in rig.assumptions + machine.assumptions:
        if assumption.startswith(WARNING):
            linuxcnc.changes.warn(assumption.removeprefix(WARNING))
    assumptions = rig.assumptions + machine.assumptions + ALWAYS_ASSUMED
    assumptions += _unused_inputs(rig, inputs, spindles)
    name = Path(linuxcnc.settings.ini).name
    return (
        comment(f"A machine for {name}, from `fieldloom import`.")
        + "#\n"
        + comment(INTRODUCTION)
        + "#\n# Assumptions:\n"
        + "".join(comment(text, "# - ", "#   ") for text in assumptions)
        + linuxcnc.card.bare_machine()
        + machine.text
    )


def _unused_inputs(rig: Rig, inputs: list[Input], spindles: list[Spindle]) -> list[str]:
    used = {each.terminal for each in inputs if each.roles}
    used |= {spindle.at_speed.signal for spindle in spindles if spindle.at_speed}
    unused = [
        f"{terminal} ({pin.signal})"
        for pin in rig.wiring.pins.values()
        if pin.signal
        and pin.name.startswith("hm2_")
        and (terminal := rig.input_terminal(pin.name))
        and terminal not in used
    ]
    text = (
        "Nothing is wired to these inputs, which reach no switch, fault or e-stop of LinuxCNC's: "
    )
    return [text + listed(unused, 200) + "."] if unused else []
