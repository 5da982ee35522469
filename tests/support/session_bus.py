"""A session bus of a test's own, on which nothing is ever started by name."""
import contextlib
import os
import re
import subprocess
import tempfile
from pathlib import Path

from private_daemon import PATIENCE, wait_until
from programs import BUILD
from smaf_file import sine_tone

FEEDBACK, FEEDBACKD = BUILD / "smafd-feedback", "/usr/libexec/feedbackd"
NATURAL, EXPIRED, EXPLICIT, NOT_FOUND = 0, 1, 2, 2**32 - 1
TONE = sine_tone(200, 81, status=b"\x30")  # it lights the LED and vibrates
NAME, PATH = "org.sigxcpu.Feedback", "/org/sigxcpu/Feedback"
CONFIG = """<busconfig><type>session</type><listen>unix:path={}/bus</listen>
<policy context="default"><allow own="*"/><allow send_destination="*"/><allow eavesdrop="true"/>
</policy></busconfig>"""


def home_with_tone():
    """For a fixture. The path is short enough for a socket."""
    with tempfile.TemporaryDirectory(prefix="smafd-") as folder:
        (Path(folder) / "tone.mmf").write_bytes(TONE)
        yield Path(folder)


def printed_commands(text, heading):
    return re.search(rf"{heading}:\n((?:  .*\n)+)", text)[1]


class SessionBus(contextlib.ExitStack):
    """Its programs have `folder` for a home, and no way to the user's session."""

    def __init__(self, folder, env=None):
        super().__init__()
        self.folder = Path(folder)
        self.env = {name: value for name, value in os.environ.items()
                    if name == "PATH" or name.endswith("SAN_OPTIONS")}
        self.env |= {"HOME": str(folder), "XDG_RUNTIME_DIR": str(folder),
                     "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/bus",
                     "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus",
                     "PULSE_SERVER": f"unix:{folder}/no-server", "CANBERRA_DRIVER": "pulse",
                     "GSETTINGS_BACKEND": "keyfile", "XDG_CURRENT_DESKTOP": "GNOME", **(env or {})}
        (self.folder / "bus.conf").write_text(CONFIG.format(folder))
        self.process = self.spawn("dbus-daemon", f"--config-file={folder}/bus.conf",
                                  "--print-address", stdout=subprocess.PIPE)
        self.process.stdout.readline()
        with (self.folder / "signals").open("w") as file:
            self.spawn("gdbus", "monitor", "--session", "--dest", NAME, stdout=file)
        wait_until(lambda: "does not have an owner" in self.signals(), "the monitor")

    def spawn(self, *command, **options):
        process = self.enter_context(subprocess.Popen(command, env=self.env, **options))
        self.callback(process.kill)
        return process

    def run(self, *command):
        return subprocess.run(command, env=self.env, capture_output=True, text=True,
                              timeout=PATIENCE)

    def serve(self, *command, **options):
        """Starts a program that takes the name."""
        process = self.spawn(*command, **options)
        wait_until(lambda: "is owned by" in self.signals(), "the name")
        return process

    def busctl(self, verb, *arguments):
        return self.run("busctl", "--user", "--", verb, NAME, PATH, NAME, *arguments)

    def fbcli(self, event, *options):
        """It ends the feedback when it gets a line."""
        return self.spawn("fbcli", "--event", event, *options, stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL, bufsize=0)

    def signals(self):
        return (self.folder / "signals").read_text()

    def end_of(self, number):
        """Waits for FeedbackEnded, and returns its reason."""
        pattern = rf"FeedbackEnded \(uint32 {number}, uint32 (\d+)\)"
        return int(wait_until(lambda: re.search(pattern, self.signals()), "FeedbackEnded")[1])
