"""smaf play, with a daemon of its own and with one that is running."""
import os
import pty
import select
import signal
import subprocess
import tempfile
import termios
from pathlib import Path

import pytest

import smaf_file as f
from listening import rendered
from private_daemon import PATIENCE, wait_until
from programs import SMAF

FIRST, SECOND = f.sine_tone(100, 60, f.tags(ST="朝", AN="Someone")), f.sine_tone(100, 72)
LEFT, RIGHT = b"\x1b[D", b"\x1b[C"


@pytest.fixture(name="env", autouse=True)
def home(monkeypatch):
    with tempfile.TemporaryDirectory(prefix="smafd-") as folder:
        monkeypatch.chdir(folder)
        os.mkdir("songs")
        os.mkdir("run")
        Path("songs/1.mmf").write_bytes(FIRST)
        Path("songs/3.mmf").write_bytes(SECOND)
        yield {name: value for name, value in os.environ.items()
               if name == "PATH" or name.endswith("SAN_OPTIONS")} | {
            "HOME": folder, "XDG_RUNTIME_DIR": f"{folder}/run", "SMAFD_SOCKET": f"{folder}/nobody",
            "PULSE_SERVER": f"unix:{folder}/no-server",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus"}


def play(env, *arguments, status=0, **options):
    result = subprocess.run([SMAF, "play", *arguments], env=env, capture_output=True,
                            timeout=PATIENCE, **options)
    assert result.returncode == status, result.stderr
    return result.stderr.decode()


def configure(text):
    Path(".config/smafd").mkdir(parents=True)
    Path(".config/smafd/smafd.conf").write_text(text)


def test_with_no_daemon_it_plays_a_folder_and_goes_on_past_a_bad_file(env):
    configure("[audio]\ndevice = file:FILE=out.raw,FORMAT=raw")
    Path("songs/2.mmf").write_text("not a ringtone")
    lines = play(env, "songs", status=1).splitlines()
    assert lines[0] == "Playing 1 of 3: 朝 - Someone (songs/1.mmf)"
    assert lines[1].startswith("smaf: songs/2.mmf: not a SMAF")
    assert lines[2:] == ["Playing 3 of 3: 3.mmf"]
    heard = Path("out.raw").read_bytes()
    assert 0 <= heard.find(rendered(FIRST).tobytes()) < heard.find(rendered(SECOND).tobytes())
    assert os.listdir("run") == []


def test_a_device_is_used_even_when_a_daemon_runs(env, daemon):
    play(env | {"SMAFD_SOCKET": str(daemon.socket)}, "-", "--loops=2", "-q",
         "--device=file:FILE=out.raw,FORMAT=raw", input=SECOND)
    assert rendered(SECOND, "--loops=2").tobytes() in Path("out.raw").read_bytes()
    assert daemon.status()["frames"] == 0


def test_a_running_daemon_is_used(env, daemon):
    assert play(env | {"SMAFD_SOCKET": str(daemon.socket)}, "--quiet", "songs/1.mmf") == ""
    daemon.stop()
    assert rendered(FIRST).tobytes() in daemon.samples().tobytes()


def test_a_device_that_cannot_open_is_named_once(env):
    configure("[audio]\ndevice-wait = 10ms")
    assert play(env, "songs", "--device=no-such-device", status=1).count("no-such-device") == 1


def test_a_socket_that_is_named_must_answer(env):
    assert "no smafd is running" in play(env, "songs", "--socket=nobody", status=1)


@pytest.mark.parametrize("data", [
    SECOND[:-2] + b"\0\0",
    f.smaf(f.audio_track(f.wave_note(0) + f.HANDY_END, b"data", wave_type=b"\x21\0"))],
    ids=["damaged", "TwinVQ"])
def test_it_names_once_what_is_not_played(env, data):
    Path("odd.mmf").write_bytes(data)
    assert play(env, "odd.mmf", "--device=null").count("warning: odd.mmf: ") == 1


def test_a_kill_takes_the_private_daemon_too(env):
    with subprocess.Popen([SMAF, "play", "songs", "-l", "forever", "--device=null"], env=env,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stderr.readline().startswith(b"Playing")
        process.kill()
        process.communicate(timeout=PATIENCE)  # the daemon holds standard output while it lives
    assert os.listdir("run") == []


class Terminal:
    def __init__(self, env, daemon):
        self.ours, self.theirs = pty.openpty()
        self.shown, self.client = b"", daemon.connect()
        self.process = subprocess.Popen([SMAF, "play", "--socket", daemon.socket, "songs"], env=env,
                                        stdin=self.theirs, stderr=self.theirs)

    def read(self):
        while select.select([self.ours], [], [], 0)[0]:
            self.shown += os.read(self.ours, 4096)
        return self.shown.decode(errors="replace")

    def press(self, keys, until):
        self.read()
        self.shown = b""
        os.write(self.ours, keys)
        wait_until(lambda: until in self.read(), until)

    def playback(self):
        self.client.ok("list")
        return self.client.items[-1]

    def echoes(self):
        return bool(termios.tcgetattr(self.theirs)[3] & termios.ECHO)


@pytest.fixture(name="terminal")
def playing_in_a_terminal(env, daemon):
    for name, title in ("1", "One"), ("3", "Two"):
        Path(f"songs/{name}.mmf").write_bytes(f.sine_tone(600000, 69, f.tags(ST=title)))
    terminal = Terminal(env, daemon)
    with terminal.process:
        try:
            wait_until(lambda: "/ 10:00 [" in terminal.read(), "the progress")
            yield terminal
        finally:
            terminal.process.kill()


def test_keys_pause_seek_skip_and_quit(terminal):
    terminal.press(b" ", until="paused")
    assert terminal.playback()["state"] == "paused"
    start_ms = terminal.playback()["position_ms"]
    terminal.press(RIGHT * 20 + LEFT * 2, until="")
    wait_until(lambda: abs(terminal.playback()["position_ms"] - start_ms - 90000) < 2000)
    terminal.press(b"p", until="]\x1b")
    wait_until(lambda: terminal.playback()["state"] == "playing")

    terminal.press(b"n", until="Playing 2 of 2: Two")
    assert terminal.playback()["title"] == "Two"
    terminal.press(b"B", until="Playing 1 of 2: One")
    assert not terminal.echoes()
    terminal.press(b"q", until="")
    assert terminal.process.wait(PATIENCE) == 0 and terminal.echoes()


def test_ctrl_c_stops_the_sound_and_restores_the_terminal(terminal, daemon):
    terminal.process.send_signal(signal.SIGINT)
    assert terminal.process.wait(PATIENCE) == -signal.SIGINT and terminal.echoes()
    wait_until(lambda: daemon.status()["playbacks"] == 0)


def test_smafctl_stop_ends_the_whole_list(terminal, daemon):
    daemon.ctl("stop")
    assert terminal.process.wait(PATIENCE) == 0 and "Two" not in terminal.read()


@pytest.mark.parametrize("arguments", [
    "", "songs --loops 0", "songs --start soon", "songs --device null --socket s",
    "songs --encoding nonesuch"])
def test_wrong_usage(env, arguments):
    assert "smaf play --help" in play(env, *arguments.split(), status=2)
