"""Sound servers of a test's own, each with a sink that is recorded, and with no way to the user's.

A virtual machine can stand still for many milliseconds. So that the tests tell of the daemon and
not of the machine, a server and its clients run on one processor at real-time priorities, and of
the threads that carry sound the graph's clock has the lowest. It then starts no cycle before the
last is done. A stall can still empty a queue, or make PipeWire skip cycles to catch up, so a
witness counts the stalls.
"""
import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from private_daemon import PATIENCE, wait_until
from programs import BUILD

HAS_REALTIME = subprocess.run(["chrt", "-f", "30", "true"], capture_output=True).returncode == 0
UNBUFFERED = ["stdbuf", "-o0"]  # or stdio would hold a recording back by up to 21 ms
WITNESS = """
import time
print("ready", flush=True)
while True:
    start = time.monotonic()
    time.sleep(0.001)
    if time.monotonic() - start > 0.004:
        print("stall", flush=True)
"""


def scheduled(priority):
    """The words that go before a command."""
    processor = str(max(os.sched_getaffinity(0)))
    return ["taskset", "-c", processor] + ["chrt", "-f", str(priority)] * HAS_REALTIME


def unpacked(pattern):
    """A file of the packages that `make tests/servers/unpacked` fetches."""
    path, = (BUILD / "tests/servers/usr").glob(pattern)
    return path


class Server(contextlib.ExitStack):
    """Start a daemon with device=server.device, env=server.env and prefix=server.prefix.

    The quantum is how many frames the server takes at a time. With None it chooses.
    """
    prefix = scheduled(1)
    config = ""

    def __init__(self, quantum=None):
        super().__init__()
        self.quantum = quantum
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="smafd-",
                                                                          dir="/dev/shm")))
        self.processes, self.sinks = [], {}
        self.callback(self.kill)
        self.alsa_config = self.folder / "alsa.conf"
        self.alsa_config.write_text("seq.default.type hw pcm.pulse.type pulse\n")
        (self.folder / "client.conf").write_text("autospawn = no\n")
        self.env = {"PULSE_SERVER": f"unix:{self.folder}/pulse-socket",
                    "PULSE_CLIENTCONFIG": str(self.folder / "client.conf"),
                    "PIPEWIRE_REMOTE": f"{self.folder}/pipewire-0",
                    "ALSA_CONFIG_PATH": str(self.alsa_config)}
        nowhere = f"unix:path={self.folder}/no-bus"
        self.own_env = self.env | {
            "PATH": os.environ["PATH"], "HOME": str(self.folder),
            "XDG_RUNTIME_DIR": str(self.folder), "XDG_CONFIG_HOME": str(self.folder),
            "DBUS_SESSION_BUS_ADDRESS": nowhere, "DBUS_SYSTEM_BUS_ADDRESS": nowhere}

    def spawn(self, *command, priority=1, **options):
        self.processes.append(
            subprocess.Popen([*scheduled(priority), *command], env=self.own_env, **options))
        return self.processes[-1]

    def answers(self, *command):
        result = subprocess.run(command, env=self.own_env, capture_output=True, text=True,
                                timeout=PATIENCE)
        return result.stdout if result.returncode == 0 else ""

    def count_stalls(self):
        """Returns a function that gives how often the machine has stood still from now on."""
        with (self.folder / "stalls").open("w") as file:
            self.spawn(sys.executable, "-Sc", WITNESS, priority=95, stdout=file)
        # Its own start holds the processor for some milliseconds.
        wait_until((self.folder / "stalls").read_text, "the witness")
        return lambda: (self.folder / "stalls").read_text().count("stall")

    @contextlib.contextmanager
    def frozen(self):
        self.processes[0].send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.processes[0].send_signal(signal.SIGCONT)

    def kill(self):
        for process in self.processes:
            process.kill()
        while self.processes:
            self.processes.pop().wait()

    def start_recorder(self, sink, *command):
        with (self.folder / f"recording-{sink}").open("wb") as file:
            self.sinks[sink] = self.spawn(*command, priority=30, stdout=file)
        wait_until(lambda: len(self.recorded(sink)), "the recorder")

    def recorded(self, sink="sink"):
        """What the sink has played since it was last started."""
        path = self.folder / f"recording-{sink}"
        return np.fromfile(path, "<i2", path.stat().st_size // 4 * 2).reshape(-1, 2)

    @contextlib.contextmanager
    def recording(self):
        """Gives a function that returns what the sink has played from now on."""
        start = len(self.recorded())
        yield lambda: self.recorded()[start:]


class PulseAudio(Server):
    """It has no quantum, but its sink takes as much at a time as its most hurried client asks."""
    device = "pulse"
    RECORD = ["parec", "--device=sink.monitor", "--format=s16le", "--rate=48000", "--channels=2"]

    def __init__(self, quantum=None):
        super().__init__(quantum)
        if quantum:
            self.config = (f"[audio]\nlatency = {5 * quantum // 48}ms\n"
                           f"[midi]\nlatency = {4 * quantum // 48 + 1}ms\n")

    def start(self, sink=True):
        modules = unpacked("lib/pulse-*/modules")
        self.own_env["LD_LIBRARY_PATH"] = f"{unpacked('lib/*/pulseaudio')}:{modules}"
        self.spawn(unpacked("bin/pulseaudio"), f"--dl-search-path={modules}", "-n",
                   "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm", "--realtime=yes",
                   "--log-level=error",
                   f"--load=module-native-protocol-unix socket={self.folder}/pulse-socket "
                   "auth-anonymous=1")
        wait_until(lambda: self.answers("pactl", "info"), "PulseAudio")
        if sink:
            self.add_sink("sink")

    def add_sink(self, name):
        assert self.answers("pactl", "load-module", "module-null-sink", f"sink_name={name}",
                            "rate=48000", "format=s16le", "norewinds=1")
        self.start_recorder(name, *self.RECORD, "--latency-msec=100")

    def set_quantum(self, quantum):
        """It can only be made shorter."""
        self.spawn(*self.RECORD, f"--latency={4 * quantum}", stdout=subprocess.DEVNULL)


PIPEWIRE = """
context.properties = {
    core.daemon = true, core.name = pipewire-0, support.dbus = false
    default.clock.rate = %d, default.clock.allowed-rates = [ %d ]
}
context.spa-libs = {
    audio.convert.* = audioconvert/libspa-audioconvert
    support.* = support/libspa-support
}
context.modules = [
    { name = libpipewire-module-rt, args = { rt.prio = 5 }, flags = [ ifexists nofail ] }
    { name = libpipewire-module-protocol-native }
    { name = libpipewire-module-metadata }
    { name = libpipewire-module-spa-node-factory }
    { name = libpipewire-module-client-node }
    { name = libpipewire-module-access }
    { name = libpipewire-module-adapter }
    { name = libpipewire-module-link-factory }
    { name = libpipewire-module-session-manager }
]
context.objects = [
    { factory = spa-node-factory
      args = { factory.name = support.node.driver, node.name = clock, priority.driver = 1 } }
]
"""

PIPEWIRE_PULSE = """
context.properties = { support.dbus = false }
context.spa-libs = {
    audio.convert.* = audioconvert/libspa-audioconvert
    support.* = support/libspa-support
}
context.modules = [
    { name = libpipewire-module-rt, flags = [ ifexists nofail ] }
    { name = libpipewire-module-protocol-native }
    { name = libpipewire-module-client-node }
    { name = libpipewire-module-adapter }
    { name = libpipewire-module-metadata }
    { name = libpipewire-module-protocol-pulse }
]
pulse.properties = { server.address = [ "%s" ] }
"""


class PipeWire(Server):
    """With no device named, the daemon speaks to it directly."""
    device = ""
    rate = 48000

    def start_pipewire(self, name, config, **options):
        (self.folder / name).write_text(config)
        self.spawn("pipewire", "-c", self.folder / name, **options)

    def start(self, sink=True):
        self.start_pipewire("server.conf", PIPEWIRE % (self.rate, self.rate))
        wait_until(lambda: self.answers("pw-cli", "info", "0"), "PipeWire")
        if self.quantum:
            self.set_quantum(self.quantum)
        # Only the policy that links streams, and nothing that looks for real devices.
        scripts = self.folder / "wireplumber"
        for name in "main.lua", "bluetooth.lua":
            (scripts / f"{name}.d").mkdir(parents=True, exist_ok=True)
        (scripts / "bluetooth.lua.d/90-enable-all.lua").write_text("")
        (scripts / "main.lua.d/90-enable-all.lua").write_text(
            'load_module("metadata") device_defaults.enable()')
        self.spawn("wireplumber")
        if sink:
            self.add_sink("sink")
            wait_until(lambda: "default.audio.sink" in self.answers("pw-metadata"), "WirePlumber")

    def add_sink(self, name):
        """The recorder is itself the sink: a null sink's monitor lags a cycle behind, and so drops
        frames of any client whenever the quantum shrinks."""
        self.start_recorder(
            name, *UNBUFFERED, "pw-record", "--target=0", f"--rate={self.rate}", "--latency=50ms",
            f"--properties={{ media.class = Audio/Sink, node.name = {name}, "
            "node.always-process = true }", "-")

    def seconds_to_sound(self, start):
        """From calling `start`, in silence, until the sink has the first sample's turn to play."""
        with (self.folder / "recording-sink").open("rb", buffering=0) as recording:
            recording.seek(0, os.SEEK_END)
            began = time.monotonic()
            start()
            while not any(block := recording.read()):
                assert time.monotonic() < began + PATIENCE, "nothing is heard"
                time.sleep(0.0003)
            silent_frames = (len(block) - len(block.lstrip(b"\0"))) // 4
            return time.monotonic() - began + silent_frames % self.quantum / self.rate

    def nodes(self):
        """The properties of each."""
        listed, _ = json.JSONDecoder().raw_decode(self.answers("pw-dump"))
        return [each["info"]["props"] for each in listed
                if each.get("type") == "PipeWire:Interface:Node"]

    def choose_sink(self, name):
        self.answers("pw-metadata", "0", "default.configured.audio.sink",
                     json.dumps({"name": name}), "Spa:String:JSON")

    def set_quantum(self, quantum):
        assert self.answers("pw-metadata", "-n", "settings", "0", "clock.force-quantum",
                            str(quantum))


class PipeWirePlugin(PipeWire):
    device = "pipewire"

    def __init__(self, quantum=None):
        super().__init__(quantum)
        plugin = unpacked("lib/*/alsa-lib/libasound_module_pcm_pipewire.so")
        with self.alsa_config.open("a") as config:
            config.write(f'pcm_type.pipewire.lib "{plugin}" pcm.pipewire.type pipewire\n')


class PipeWirePulse(PipeWire):
    device = "pulse"

    def start(self, sink=True):
        super().start(sink)
        self.start_pipewire("pulse.conf", PIPEWIRE_PULSE % self.env["PULSE_SERVER"])
        wait_until(lambda: self.answers("pactl", "info"), "pipewire-pulse")
