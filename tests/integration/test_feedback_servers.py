"""What a listener and a phone's owner hear at the sink of a real sound server."""
import signal
import subprocess
import wave

import numpy as np
import pytest

import smaf_file as f
from listening import key_of, rendered
from private_daemon import wait_until
from programs import BUILD, SMAF
from session_bus import (EXPLICIT, FEEDBACK, FEEDBACKD, NATURAL, NOT_FOUND, SessionBus,
                         home_with_tone, printed_commands)
from sound_servers import PulseAudio

with_canberra = pytest.mark.skipif(
    "define HAVE_CANBERRA 1" not in (BUILD / "config.h").read_text(), reason="needs libcanberra")


@pytest.fixture(name="folder")
def home():
    yield from home_with_tone()


@pytest.fixture(name="server")
def sound_server():
    with PulseAudio() as server:
        server.start()
        yield server


def hear(recorded, key):
    """Waits until the sink has had a sine at this key."""
    def is_heard():
        loud = np.flatnonzero(np.abs(recorded()[:, 0]) > 100)
        return len(loud) > 4000 and key_of(recorded()[loud[0]:][:4000]) == key
    wait_until(is_heard, "the sound")


def add_theme_sound(folder, name):
    theme = folder / ".local/share/sounds/own"
    theme.mkdir(parents=True)
    (theme / "index.theme").write_text("[Sound Theme]\nName=Own\nDirectories=.\n")
    with wave.open(str(theme / f"{name}.wav"), "wb") as file:
        file.setparams((2, 2, 48000, 0, "NONE", ""))
        file.writeframes(rendered(f.sine_tone(200, 60)).tobytes())


def test_smaf_play_is_heard_with_no_daemon(folder, server):
    env = server.env | {"SMAFD_SOCKET": str(folder / "nobody")}
    with SessionBus(folder, env) as bus, server.recording() as recorded:
        result = bus.run(SMAF, "play", "--device", server.device, folder / "tone.mmf")
        assert result.returncode == 0, result.stderr
        hear(recorded, 81)


def test_a_call_is_heard_through_smafd(folder, start_daemon, server):
    daemon = start_daemon(f"[tone call]\nfile = {folder}/tone.mmf", device=server.device,
                          env=server.env)
    with SessionBus(folder) as bus, server.recording() as recorded:
        bus.serve(FEEDBACK, "--socket", daemon.socket)
        bus.fbcli("phone-incoming-call")
        assert bus.end_of(1) == NATURAL
        hear(recorded, 81)


@with_canberra
def test_other_events_play_from_the_selected_theme(folder, daemon, server):
    add_theme_sound(folder, "camera-shutter")
    with SessionBus(folder, server.env) as bus, server.recording() as recorded:
        bus.run("gsettings", "set", "org.gnome.desktop.sound", "theme-name", "own")
        bus.serve(FEEDBACK, "--socket", daemon.socket)
        bus.fbcli("camera-shutter", "--profile=quiet")
        assert bus.end_of(1) == NOT_FOUND
        bus.fbcli("camera-shutter")
        assert bus.end_of(2) == NATURAL
        hear(recorded, 60)

        client = bus.fbcli("camera-shutter", "--timeout=0")
        wait_until(lambda: np.count_nonzero(recorded()[:, 0]) > 3 * 9600, "the repeats")
        client.stdin.write(b"\n")
        assert bus.end_of(3) == EXPLICIT


@with_canberra
@pytest.mark.parametrize("has_daemon", [False, True])
def test_a_call_rings_from_the_theme_if_smafd_cannot(folder, start_daemon, server, has_daemon):
    add_theme_sound(folder, "phone-incoming-call")
    socket = folder / "nobody"
    if has_daemon:
        socket = start_daemon("[audio]\ndevice-wait = 10ms", device="no-such-device").socket
    with SessionBus(folder, server.env) as bus, server.recording() as recorded:
        bus.serve(FEEDBACK, "--socket", socket, "--theme", "own")
        bus.fbcli("phone-incoming-call")
        assert bus.end_of(1) == NATURAL
        hear(recorded, 60)


@with_canberra
def test_a_call_rings_from_the_theme_if_smafd_is_frozen(folder, daemon, server):
    add_theme_sound(folder, "phone-incoming-call")
    with SessionBus(folder, server.env) as bus, server.recording() as recorded:
        bus.serve(FEEDBACK, "--socket", daemon.socket, "--theme", "own")
        assert bus.busctl("get-property", "Profile").returncode == 0
        daemon.process.send_signal(signal.SIGSTOP)
        bus.callback(daemon.process.send_signal, signal.SIGCONT)
        bus.fbcli("phone-incoming-call")
        hear(recorded, 60)


def test_feedbackd_rings_an_installed_tone_and_the_printed_steps_undo_it(folder, server):
    with SessionBus(folder, server.env) as bus, server.recording() as recorded:
        said = bus.run(SMAF, "install-tone", "phone-incoming-call", folder / "tone.mmf").stdout
        bus.run("sh", "-c", printed_commands(said, "To select that theme"))
        bus.serve(FEEDBACKD, stderr=subprocess.DEVNULL)
        bus.fbcli("phone-incoming-call")
        hear(recorded, 81)

        assert bus.run("sh", "-ec", printed_commands(said, "To undo this")).returncode == 0
        theme = bus.run("gsettings", "get", "org.gnome.desktop.sound", "theme-name").stdout
        assert theme == "'freedesktop'\n"
        assert [p.name for p in folder.glob(".local/share/sounds/__custom/*")] == ["index.theme"]
