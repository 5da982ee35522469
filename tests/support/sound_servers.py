"""Sound servers of a test's own, each with one null sink, and with no way to the user's."""
import contextlib
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from private_daemon import wait_until
from programs import BUILD


def unpacked(pattern):
    """A file of the packages that `make tests/servers/unpacked` fetches."""
    path, = (BUILD / "tests/servers/usr").glob(pattern)
    return path


class Server(contextlib.ExitStack):
    """Start a daemon with device=server.device and env=server.env."""

    def __init__(self):
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="smafd-")))
        self.processes = []
        self.callback(self.stop)
        nowhere = f"unix:path={self.folder}/no-bus"
        self.env = {"PULSE_SERVER": f"unix:{self.folder}/pulse-socket",
                    "PIPEWIRE_RUNTIME_DIR": str(self.folder)}
        self.own_env = self.env | {
            "PATH": os.environ["PATH"], "HOME": str(self.folder),
            "XDG_RUNTIME_DIR": str(self.folder),
            "DBUS_SESSION_BUS_ADDRESS": nowhere, "DBUS_SYSTEM_BUS_ADDRESS": nowhere}

    def spawn(self, *command, **options):
        return subprocess.Popen(command, env=self.own_env, **options)

    def answers(self, *command):
        result = subprocess.run(command, env=self.own_env, capture_output=True, text=True)
        return result.stdout if result.returncode == 0 else ""

    def stop(self):
        while self.processes:
            self.processes[-1].terminate()
            self.processes.pop().wait()

    @contextlib.contextmanager
    def recording(self):
        """Yields a function that gives the sink's samples so far."""
        path = self.folder / "recording"
        with path.open("wb") as file, self.spawn(*self.recorder, stdout=file) as recorder:
            try:
                wait_until(lambda: path.stat().st_size, "the recorder")
                yield lambda: np.fromfile(path, "<i2", path.stat().st_size // 4 * 2).reshape(-1, 2)
            finally:
                recorder.kill()


class PulseAudio(Server):
    device = "pulse"
    recorder = ["parec", "--device=null.monitor", "--format=s16le", "--rate=48000", "--channels=2",
                "--latency-msec=20"]

    def start(self):
        modules = unpacked("lib/pulse-*/modules")
        self.own_env["LD_LIBRARY_PATH"] = f"{unpacked('lib/*/pulseaudio')}:{modules}"
        self.processes.append(self.spawn(
            unpacked("bin/pulseaudio"), f"--dl-search-path={modules}",
            "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm",
            "--load=module-null-sink rate=48000 format=s16le norewinds=1",
            f"--load=module-native-protocol-unix socket={self.folder}/pulse-socket "
            "auth-anonymous=1"))
        wait_until(lambda: self.answers("pactl", "info"), "PulseAudio")


PIPEWIRE = """
context.properties = { core.daemon = true, core.name = pipewire-0, support.dbus = false }
context.spa-libs = {
    audio.convert.* = audioconvert/libspa-audioconvert
    support.* = support/libspa-support
}
context.modules = [
    { name = libpipewire-module-rt, flags = [ ifexists nofail ] }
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
    { factory = adapter, args = { factory.name = support.null-audio-sink, node.name = sink,
                                  media.class = Audio/Sink, audio.position = [ FL FR ] } }
]
"""


class PipeWire(Server):
    device = "pipewire"
    recorder = ["pw-record", "--properties={ stream.capture.sink = true }", "--latency=20ms", "-"]

    def __init__(self):
        super().__init__()
        plugin = unpacked("lib/*/alsa-lib/libasound_module_pcm_pipewire.so")
        config = self.folder / "alsa.conf"
        config.write_text(f'pcm_type.pipewire.lib "{plugin}" pcm.pipewire.type pipewire')
        self.env["ALSA_CONFIG_PATH"] = str(config)

    def start(self):
        (self.folder / "pipewire.conf").write_text(PIPEWIRE)
        self.processes.append(self.spawn("pipewire", "-c", self.folder / "pipewire.conf"))
        wait_until(lambda: self.answers("pw-cli", "info", "0"), "PipeWire")
        # Only the policy that links streams, and nothing that looks for real devices.
        scripts = self.folder / ".config/wireplumber"
        for name in "main.lua", "bluetooth.lua":
            (scripts / f"{name}.d").mkdir(parents=True, exist_ok=True)
        (scripts / "bluetooth.lua.d/90-enable-all.lua").write_text("")
        (scripts / "main.lua.d/90-enable-all.lua").write_text(
            'load_module("metadata") device_defaults.enable()')
        self.processes.append(self.spawn("wireplumber"))
        wait_until(lambda: "default.audio.sink" in self.answers("pw-metadata"), "WirePlumber")
