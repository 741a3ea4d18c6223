"""Writes the machine file for what the experiments found."""

import math
import re

from ..card import ENCODERS_OF_A_7I77
from .drives import Drive, Enable, rounded
from .inputs import Input
from .layout import Layout, lay_out
from .rig import STAND_IN, encoder_terminals
from .spindles import Spindle
from .toml_writer import TomlWriter, Value

INERTIA = 1e-3
RACKING_MM = 10
SPINDLE_RUN_UP_SECONDS = 2
JOINT_SWITCH = re.compile(r"joint\.(\d+)\.(home|neg-lim|pos-lim)-sw-in")
FAULT = re.compile(r"(joint|spindle)\.(\d+)\.amp-fault-in")
ESTOP_PINS = ("iocontrol.0.emc-enable-in", "halui.estop.activate")


class MachineText:
    def __init__(self, drives: list[Drive], spindles: list[Spindle], inputs: list[Input]) -> None:
        self.assumptions: list[str] = []
        self._out = TomlWriter()
        self._inputs = inputs
        self._drives = {drive.joint.number: drive for drive in drives}
        self._motors: dict[int, str] = {}  # names, by joint
        self._slides: dict[int, str] = {}
        self._spindles: dict[int, str] = {}
        self._layouts: dict[int, Layout] = {}
        self._stand_ins: set[str] = set()
        self._always_on = ""

        groups: dict[str, list[Drive]] = {}
        for drive in drives:
            groups.setdefault(drive.joint.axis or f"joint{drive.joint.number}", []).append(drive)
        for name, group in groups.items():
            # A slide has one motor or two; any more get slides of their own.
            for at in range(0, len(group), 2):
                self._write_slide(self._out.new_name(name), group[at : at + 2])
        for spindle in spindles:
            self._write_spindle(spindle)
        for each in inputs:
            self._write_input(each)
        for signal in sorted(self._stand_ins):
            about = "A pin of a program that is left out."
            self._out.table("stand_in", about, {"pin": signal.removeprefix(STAND_IN)})

    @property
    def text(self) -> str:
        return self._out.text

    def _signal(self, name: str) -> str:
        if name.startswith(STAND_IN):
            self._stand_ins.add(name)
        return name

    def _enabling(self, enable: Enable | None, what: str) -> str:
        if enable is None:
            self.assumptions.append(f"No output was seen to enable {what}, so it is always on.")
            if not self._always_on:
                self._always_on = self._out.new_name("always_on")
                self._out.table("signal", "", {"name": self._always_on, "value": 1})
            return self._always_on
        if enable.active_high:
            return self._signal(enable.signal)
        name = self._out.new_name(f"{enable.signal}_low")
        keys: dict[str, Value] = {
            "name": name,
            "kind": "not",
            "inputs": [self._signal(enable.signal)],
        }
        self._out.table("logic", f"For {what}.", keys)
        return name

    def _drive_input(
        self, name: str, sources: list[str], terminal: str, high: bool, about: str
    ) -> None:
        """The terminal goes to the level `high` while any of `sources` is on."""
        if not high and len(sources) > 1:
            joined = self._out.new_name(f"{name}_any")
            self._out.table("logic", "", {"name": joined, "kind": "or", "inputs": sources})
            sources = [joined]
        keys: dict[str, Value] = {"name": self._out.new_name(name), "kind": "or" if high else "not"}
        self._out.table("logic", about, keys | {"inputs": sources, "to": self._signal(terminal)})

    def _write_slide(self, name: str, drives: list[Drive]) -> None:
        joint = drives[0].joint
        layouts = [lay_out(d.joint, d.counts_per_unit, self._home_is_limit(d)) for d in drives]
        # Both sides of a gantry start short of their switches.
        start = min((each.start for each in layouts), key=lambda at: at * layouts[0].home_side)
        for drive, layout in zip(drives, layouts):
            number = drive.joint.number
            self._motors[number] = (
                name if len(drives) == 1 else self._out.new_name(f"{name}{number}")
            )
            self._slides[number], self._layouts[number] = name, layout
            self._write_motor(drive, layout, start)
            self._warn_of_home_beyond_limit(drive)
        apart = abs(layouts[0].home_edge - layouts[-1].home_edge)
        gantry = len(drives) > 1
        self._out.table(
            "slide",
            f"Its soft limits are {joint.min:g} and {joint.max:g}.",
            {
                "name": name,
                "units": joint.units,
                "motors": [self._motors[drive.joint.number] for drive in drives],
                "joints": [drive.joint.number for drive in drives],
                "per_turn": [each.per_turn for each in layouts] if gantry else layouts[0].per_turn,
                "min": round(min(each.stops[-1] for each in layouts), 4),
                "max": round(max(each.stops[1] for each in layouts), 4),
                "start": start,
                "backlash": joint.backlash,
                "max_racking": joint.from_mm(RACKING_MM) + apart if gantry else None,
            },
        )

    def _home_is_limit(self, drive: Drive) -> bool:
        joint = drive.joint
        limit = joint.pin("pos-lim-sw-in" if joint.search_velocity > 0 else "neg-lim-sw-in")
        return any({joint.pin("home-sw-in"), limit} <= set(each.roles) for each in self._inputs)

    def _warn_of_home_beyond_limit(self, drive: Drive) -> None:
        joint = drive.joint
        beyond = joint.home - joint.home_offset
        if self._home_is_limit(drive) and beyond * joint.search_velocity > 0:
            self.assumptions.append(
                f"WARNING: HOME of {joint.label} lies {abs(beyond):g} {joint.units} beyond its home "
                "switch, which is also its limit switch, so homing will not end well. Check the "
                "signs of HOME_OFFSET and HOME_SEARCH_VEL."
            )

    def _write_motor(self, drive: Drive, layout: Layout, start: float) -> None:
        joint = drive.joint
        torque_per_acceleration = INERTIA * 2 * math.pi / layout.per_turn
        needed_torque = abs(joint.acceleration * torque_per_acceleration)
        keys: dict[str, Value] = {
            "name": self._motors[joint.number],
            "card": f"card{drive.encoder // ENCODERS_OF_A_7I77}",
            "axis": drive.encoder % ENCODERS_OF_A_7I77,
            "command": self._signal(drive.command),
            "enable": self._enabling(drive.enable, f"the drive of {joint.label}"),
        }
        if drive.acceleration_per_volt:
            per_volt = drive.acceleration_per_volt * torque_per_acceleration
            keys |= {"drive": "torque", "torque_per_volt": rounded(per_volt, 5)}
            keys["max_torque"] = rounded(abs(10 * per_volt), 3)
        else:
            keys["turns_per_second_per_volt"] = rounded(drive.speed_per_volt / layout.per_turn, 6)
            keys["velocity_gain"] = rounded(INERTIA / drive.lag_seconds, 3)
            keys["max_torque"] = rounded(10 * needed_torque, 3)
        keys |= {
            "inertia": INERTIA,
            "viscous_friction": 0,
            "coulomb_friction": rounded(0.002 * needed_torque, 2),
            "brake_torque": rounded(2 * needed_torque, 2),
            "counts_per_turn": layout.counts_per_turn,
            # Half a count keeps the shaft from starting on an edge.
            "start_turns": (start - layout.index) / layout.per_turn + 0.5 / layout.counts_per_turn,
        }
        about = f"For {joint.label}: {drive.counts_per_unit:g} counts for each {joint.units}."
        self._out.table("motor", about, keys)

    def _write_spindle(self, spindle: Spindle) -> None:
        what = f"spindle {spindle.number}"
        if not spindle.command:
            if spindle.at_speed:
                self.assumptions.append(
                    f"No output sets the speed of {what}. It is at speed while it is on."
                )
                on = self._enabling(spindle.enable, what)
                self._drive_input(
                    "at_speed", [on], spindle.at_speed.signal, spindle.at_speed.active_high, ""
                )
            return
        name = self._spindles[spindle.number] = self._out.new_name("spindle")
        max_rpm = (
            24_000.0 if spindle.command.startswith(STAND_IN) else abs(10 * spindle.rpm_per_volt)
        )
        keys: dict[str, Value] = {
            "name": name,
            "command": self._signal(spindle.command),
            "enable": self._enabling(spindle.enable, what),
            "reverse": self._enabling(spindle.reverse, f"reversing {what}")
            if spindle.reverse
            else None,
            "rpm_per_volt": spindle.rpm_per_volt,
            "max_rpm": max_rpm,
            "run_up_s": SPINDLE_RUN_UP_SECONDS,
        }
        self.assumptions.append(
            f"{what.capitalize()} turns at the speed that it is told, and takes {SPINDLE_RUN_UP_SECONDS} s "
            f"to reach {max_rpm:g} rpm."
        )
        if spindle.encoder is not None:
            counts = max(4 * round(abs(spindle.counts_per_turn) / 4), 4)
            if not math.isclose(counts, abs(spindle.counts_per_turn)):
                self.assumptions.append(
                    f"The encoder of {what} has {counts} counts a turn, the nearest multiple of 4 "
                    f"to {abs(spindle.counts_per_turn):g}."
                )
            keys |= {"encoder": encoder_terminals(spindle.encoder), "counts_per_turn": counts}
            keys["pulses_only"] = spindle.pulses_only or None
            keys["encoder_reversed"] = spindle.counts_per_turn < 0 or None
        self._out.table("spindle", "", keys)
        if at_speed := spindle.at_speed:
            about = f"It tells LinuxCNC that {what} is at speed."
            self._drive_input(
                "at_speed", [f"{name}.at_speed"], at_speed.signal, at_speed.active_high, about
            )
        if report := spindle.speed_report:
            keys = {"from": f"{name}.rpm", "to": self._signal(report[0]), "gain": float(report[1])}
            self._out.table("wire", "The speed that its driver would report.", keys)

    def _write_input(self, found: Input) -> None:
        """An input with several effects is taken for the most particular of their causes."""
        about = f"{found.terminal} changes {', '.join(found.roles)}."
        contact: dict[str, Value] = {"normally": "closed" if found.normally_closed else "open"}
        contact["input"] = found.terminal
        switches = [(int(m[1]), m[2]) for m in map(JOINT_SWITCH.fullmatch, found.roles) if m]
        switches = [each for each in switches if each[0] in self._drives]
        drives = [
            (self._motors if m[1] == "joint" else self._spindles).get(int(m[2]))
            for m in map(FAULT.fullmatch, found.roles)
            if m
        ]
        faults = [f"{drive}.fault" for drive in drives if drive]
        vertical = [self._slides[n] for n, drive in self._drives.items() if drive.joint.axis == "Z"]
        if found.roles:
            self._signal(found.terminal)
        if switches:
            self._write_switches(switches, contact, about)
        elif faults:
            name = faults[0].replace(".", "_") if len(faults) == 1 else "drive_fault"
            self._drive_input(name, faults, found.terminal, not found.high_at_rest, about)
        elif "motion.probe-input" in found.roles and vertical:
            self._write_probe(vertical[0], contact, about)
        elif found.roles:
            name = (
                "estop" if set(found.roles) & set(ESTOP_PINS) else found.roles[0].partition(".")[2]
            )
            name = self._out.new_name(name)
            about += f" A button: `fieldloom signal {name}.pressed=1` presses it."
            self._out.table("switch", about, {"name": name} | contact)

    def _write_switches(
        self, roles: list[tuple[int, str]], contact: dict[str, Value], about: str
    ) -> None:
        for number, kind in roles:
            layout = self._layouts[number]
            side = {"home": layout.home_side, "neg-lim": -1, "pos-lim": 1}[kind]
            place = layout.home_edge if kind == "home" else layout.limits[side]
            if kind != "home" and (number, "home") in roles and side == layout.home_side:
                continue  # the home switch is this limit too
            end = "home" if kind == "home" else "min" if side < 0 else "max"
            motor, slide = self._motors[number], self._slides[number]
            keys: dict[str, Value] = {"name": self._out.new_name(f"{motor}_{end}"), "slide": slide}
            keys["side"] = motor if motor != slide else None
            keys["from" if side > 0 else "to"] = round(place, 6)
            self._out.table("switch", about, keys | contact)
            about = ""

    def _write_probe(self, slide: str, contact: dict[str, Value], about: str) -> None:
        number = next(number for number, name in self._slides.items() if name == slide)
        height = round(self._layouts[number].limits[-1], 6)
        self.assumptions.append(
            "The probe's plane is below Z's travel, where nothing touches it. Raise its `point` to "
            "try a program that probes."
        )
        keys: dict[str, Value] = {"name": self._out.new_name("probe"), "slides": [slide]}
        keys |= {"point": [height], "normal": [1]}
        self._out.table("probe", about, keys | contact)
