"""The user's own display, on an X server of the test's own."""

import json
import os
import subprocess

from support import MILL, UserTest, contents

# AXIS runs this. Once its window is up, it prints what an operator would see.
AXISRC = """
def tell():
    if root_window.winfo_viewable():
        s.poll()
        print("axis shows", s.task_state, sum(s.homed), "homed", flush=True)
    root_window.after(300, tell)
tell()
"""
ESTOP, RESET, ON = 1, 2, 4


class Display(UserTest):
    def start_x_server(self):
        ours, theirs = os.pipe()
        command = ["Xvfb", "-displayfd", str(theirs), "-screen", "0", "900x700x24"]
        server = subprocess.Popen([*command, "-nolisten", "tcp", "-noreset"], pass_fds=[theirs])
        self.enterContext(server)
        self.addCleanup(server.terminate)
        os.close(theirs)
        with open(ours) as answer:
            self.environment["DISPLAY"] = ":" + answer.readline().strip()

    def xdotool(self, *words):
        subprocess.run(["xdotool", *words], env=self.environment, check=True, timeout=60)

    def signal(self, item):
        done = self.finish(self.start("signal", "--json", f"--run={self.run_number}", item))
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout).popitem()[1]

    def await_axis(self, task_state, homed_joints):
        start = len(self.log.read_text())
        words = f"axis shows {task_state} {homed_joints} "
        self.wait_until(words, lambda: words in self.log.read_text()[start:])

    def test_axis_homes_and_jogs_and_another_terminal_presses_the_estop(self):
        self.use(MILL)
        (self.home / ".axisrc").write_text(AXISRC)
        self.start_x_server()
        before = contents(self.home)
        self.log = self.top / "log"
        with self.log.open("w") as log:
            run = self.start(
                "linuxcnc", self.ini, "--machine=machine.toml", "--verbose", stderr=log
            )
        self.run_number = run.pid
        self.await_axis(ESTOP, 0)

        # With no window manager, the keys go to the window under the pointer.
        self.xdotool("mousemove", "160", "350", "key", "F1")
        self.await_axis(RESET, 0)
        self.xdotool("key", "F2")
        self.await_axis(ON, 0)
        self.xdotool("key", "ctrl+Home")
        self.await_axis(ON, 3)
        # X0 is 1 mm from where the switch releases, at -0.95; LinuxCNC sees that up to 6 ms late.
        self.assertTrue(0.05 <= self.signal("x.position") <= 0.085)

        self.xdotool("keydown", "Right")
        self.wait_until("X has moved", lambda: self.signal("x.position") > 1)
        self.assertEqual(self.signal("estop.pressed=1"), 1)
        self.await_axis(ESTOP, 3)
        self.assertEqual((self.signal("drives_on"), self.signal("x.speed")), (0, 0))

        self.xdotool("keyup", "Right", "key", "--delay", "500", "alt+f", "q")
        self.assertEqual(self.finish(run).returncode, 0, self.log.read_text()[-2000:])
        self.assertEqual(contents(self.home), before)

    def test_with_no_screen_it_points_to_check(self):
        self.use(MILL)
        done = self.run_command("linuxcnc", self.ini)
        self.assertEqual(done.returncode, 1)
        self.assertIn("axis needs a screen", done.stderr)
        self.assertIn("--check", done.stderr)
