"""`fieldloom import`, on tests/linuxcnc/router. What is expected is read off its HAL files."""

import tomllib

from support import HERE, UserTest


class Import(UserTest):
    def test_it_learns_the_machine_by_trying_and_the_configuration_runs_on_that(self):
        self.use(HERE / "router")
        done = self.run_command("import", self.ini)
        self.assertEqual(done.returncode, 0, done.stderr)
        machine = tomllib.loads(done.stdout)
        self.check_drives(machine)
        self.check_inputs(machine)
        comments = " ".join(done.stdout.replace("#", "").split())
        for words in (
            "Assumptions",
            "joint 0 (X) is a torque drive",
            "card0.input10 (estop-button)",
        ):
            self.assertIn(words, comments)

        self.append("machine.toml", done.stdout)
        self.append("part.ngc", "G21 S600 M3\nG1 X-3 Y4 F3000\nM2")
        result = self.check("--machine=machine.toml", "--program=part.ngc")
        self.assert_passed(result)
        self.assert_ends_at(result, [-3, 4, 4], 0.02)
        left_out = ("gs2_vfd", "vfd.at-speed", "oiler.py", "gmoccapy.spindle_at_speed_led")
        self.assert_reported(result["left_out"], *left_out)

    def check_drives(self, machine):
        motors = {motor["name"]: motor for motor in machine["motor"]}
        x, y = machine["slide"]
        self.assertEqual((x["joints"], y["joints"]), ([0], [1, 2]))
        found = []
        for name, per_turn in zip(x["motors"] + y["motors"], [x["per_turn"], *y["per_turn"]]):
            motor = motors[name]
            counts_per_mm = motor["counts_per_turn"] / per_turn
            mm_per_second = motor.get("turns_per_second_per_volt", 0) * per_turn
            found.append((motor["axis"], motor["command"], counts_per_mm, mm_per_second))
        self.assertEqual(
            found,
            [
                (3, "card0.aout4", 1000, 0),
                (0, "card0.aout1", 500, 20),
                (1, "card0.aout0", -500, 20),
            ],
        )
        self.assertEqual(motors["x"]["drive"], "torque")
        (spindle,) = machine["spindle"]
        self.assertEqual(spindle["command"], "hal.vfd.speed-command")
        self.assertEqual(spindle["enable"], "hal.vfd.spindle-on")

    def check_inputs(self, machine):
        keys = ("input", "normally", "slide", "side")
        self.assertCountEqual(
            [tuple(map(switch.get, keys)) for switch in machine["switch"]],
            [
                ("card0.input7", "closed", None, None),
                ("card0.input8", "open", None, None),
                ("card0.input2", "closed", "x", None),  # the home switch, and the upper limit
                ("card0.input2", "closed", "x", None),
                ("card0.input3", "open", "y", "y1"),
                ("gpio20.in", "open", "y", "y2"),
            ],
        )
        edges = {each["name"]: each.get("from", each.get("to")) for each in machine["switch"]}
        self.assertEqual([edges[f"{name}_home"] for name in ("x", "y1", "y2")], [1, -1, -1.5])
        logic = {each.get("to"): (each["kind"], each["inputs"]) for each in machine["logic"]}
        self.assertEqual(logic["card0.input9"], ("not", ["x.fault"]))
        self.assertEqual(logic["hal.vfd.at-speed"], ("or", ["spindle.at_speed"]))
