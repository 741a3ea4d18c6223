"""Configurations that need rewriting, and those that cannot run."""

from support import HERE, LATHE, MILL, UserTest


class Loading(UserTest):
    def test_a_configuration_from_before_2_8_saved_on_windows(self):
        self.use(HERE / "old")
        for name, encoding in (("old.ini", "utf-8-sig"), ("old.hal", "utf-16")):
            path = self.folder / name
            path.write_text(path.read_text(), encoding=encoding, newline="\r\n")
        result = self.check()
        self.assert_passed(result)
        self.assert_ends_at(result, [5], 0.01)
        self.assert_reported(result["rewritten"], "update_ini", "byte-order", "UTF-16", "hm2_rpspi")

    def test_every_missing_module_and_remote_is_named(self):
        self.use(MILL)
        self.append("mill.hal", "setp hm2_7i92.0.stepgen.00.steplen 5000")
        self.append("mill.hal", "setp hm2_7i92.0.dpll.01.timer-us -50")
        self.append("mill.hal", "net coolant hm2_7i92.0.7i84.0.2.output-00")
        words = (
            "the module StepGen (mill.hal:",
            "the module DPLL",
            "a 7I84 on smart-serial port 0",
        )
        self.assert_failed(self.check(), "missing", *words)

    def test_a_misspelt_pin_gets_no_stand_in(self):
        self.use(MILL)
        self.edit("panel.hal", "pyvcp.at-speed", "motoin.feed-hold")
        self.assert_failed(self.check(), "configuration", "motoin.feed-hold (panel.hal:1)")

    def test_a_command_that_fails_is_traced_to_its_line(self):
        self.use(LATHE)
        self.edit("lathe.hal", "addf near.0 servo-thread", "addf near.0 slow-thread")
        self.assert_failed(self.check(), "configuration", "lathe.hal:10:", "slow-thread")

    def test_the_report_replaces_no_other_kind_of_file(self):
        self.use(LATHE)
        done = self.run_command("linuxcnc", self.ini, "--check", "--report", "thread.ngc")
        self.assertEqual(done.returncode, 1)
        self.assertIn("would replace a file that is not a page", done.stderr)

    def test_a_mistake_in_the_machine_file_is_a_result_too(self):
        self.use(LATHE)
        self.append("machine.toml", "colour = 1")
        result = self.check("--machine=machine.toml")
        self.assertEqual(result["cause"], "machine")
        self.assertRegex(result["error"], r"machine\.toml:\d+: spindle\.colour: unknown key")
