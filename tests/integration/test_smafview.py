"""smafview on a private Xvfb, whose screen is read from the file that it draws in."""
import os
import re
import struct
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

import graphics as g
from listening import rendered
from private_daemon import PATIENCE, wait_until
from programs import SMAFVIEW, SOURCE
from smaf_file import sine_tone, tags
from viewer import animation, plain

PICTURE = "rgb wcy"
STILL = animation(g.show(g.image(0)), images=[g.png(PICTURE)], size=(3, 2), chunks=tags(ST="Dawn"))


class Display:
    def __init__(self, number, folder):
        self.file = Path(folder) / "Xvfb_screen0"
        # X's libraries keep memory to the end, which is not smafview's to free.
        self.env = {"PATH": os.environ["PATH"], "DISPLAY": f":{number}", "HOME": folder,
                    "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/no-bus",
                    "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus",
                    "SDL_RENDER_DRIVER": "software", "SDL_FRAMEBUFFER_ACCELERATION": "0",
                    "ASAN_OPTIONS": "detect_leaks=0"}

    def screen(self):
        data = self.file.read_bytes()
        width, height = struct.unpack_from(">II", data, 16)
        return np.frombuffer(data[-width * height * 4:], np.uint8).reshape(height, width, 4)

    def lit(self):
        """The part of the screen that is not black, as rows of letters."""
        screen = self.screen()
        rows, columns = np.nonzero(screen[:, :, :3].any(axis=2))
        if rows.size == 0:
            return ""
        box = screen[rows.min():rows.max() + 1, columns.min():columns.max() + 1]
        return g.to_letters(box[:, :, 2::-1])

    def xdotool(self, *arguments):
        return subprocess.run(["xdotool", *arguments], env=self.env, check=True, text=True,
                              stdout=subprocess.PIPE, timeout=PATIENCE).stdout.strip()


def scaled(picture, scale):
    return g.to_letters(g.from_letters(picture).repeat(scale, 0).repeat(scale, 1))


@pytest.fixture(name="display", scope="module")
def private_display():
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", "640x480x24", "-fbdir", folder, "-br",
             "-nocursor", "-noreset", "-nolisten", "tcp"], stdout=subprocess.PIPE) as server:
        try:
            yield Display(int(server.stdout.readline()), folder)
        finally:
            server.terminate()


@pytest.fixture(name="view")
def start_smafview(display, daemon, tmp_path):
    started = []

    def start(*options, data=None):
        if data is not None:
            (tmp_path / "tone.mmf").write_bytes(data)
            options += (tmp_path / "tone.mmf",)
        started.append(subprocess.Popen([SMAFVIEW, "--socket", daemon.socket, *options], text=True,
                                        env=display.env, stderr=subprocess.PIPE))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_plays_a_file_scales_with_its_window_and_stops_it_on_q(display, daemon, view):
    process = view("--scale=4", data=STILL)
    wait_until(lambda: display.lit() == scaled(PICTURE, 4), "the picture")
    window = display.xdotool("search", "--sync", "--name", "^Dawn - smafview$")

    display.xdotool("windowmove", window, "0", "0", "windowsize", window, "100", "20")
    wait_until(lambda: display.lit() == scaled(PICTURE, 10), "the picture to grow in proportion")

    display.xdotool("windowfocus", "--sync", window, "key", "q")
    assert process.wait(PATIENCE) == 0
    client = daemon.connect()
    wait_until(lambda: client.ok("list") is not None and not client.items, "the sound to stop")


def test_shows_what_others_play_until_the_daemon_goes(display, daemon, view):
    process = view("--scale=2")
    for color, size, picture in ((g.RED, (2, 1), "rr"), (g.GREEN, (1, 3), "g g g")):
        client = daemon.connect()
        client.play(plain(color, size))
        wait_until(lambda: display.lit() == scaled(picture, 2), "the picture")
        client.close()
        wait_until(lambda: display.lit() == "", "a black window")
    daemon.stop()
    assert process.wait(PATIENCE) == 1 and "lost the daemon" in process.stderr.read()


def panel(display):
    """The picture of a song with no graphics, which opens in the middle of the screen."""
    return display.screen()[48:432, 64:576, :3].astype(int)


def is_bright(pixels):
    return pixels.max(axis=2) > 200


def test_a_song_with_no_graphics_has_a_title_progress_and_a_waveform(display, view):
    view(data=sine_tone(30000, 69, tags(ST="着信")))
    wait_until(lambda: panel(display).all(), "a window in the middle of the screen")
    assert np.count_nonzero(display.screen()[:, :, :3].any(axis=2)) == 512 * 384
    wait_until(lambda: is_bright(panel(display)[:40]).sum() > 50, "the title")
    wait_until(lambda: is_bright(panel(display)[64:320]).any(axis=1).sum() > 200, "a waveform")
    wait_until(lambda: is_bright(panel(display)[330:336]).any(), "the progress")


def test_keys_pause_seek_and_skip(display, daemon, view, tmp_path):
    for name in "1", "2":
        (tmp_path / f"{name}.mmf").write_bytes(sine_tone(600000, 69, tags(ST=f"Song {name}")))
    process, client = view(tmp_path), daemon.connect()

    def playback():
        client.ok("list")
        return client.items[-1]

    window = display.xdotool("search", "--sync", "--onlyvisible", "--name", "^Song 1 - smafview$")
    display.xdotool("windowfocus", "--sync", window, "key", "space")
    wait_until(lambda: playback()["state"] == "paused")
    start_ms = playback()["position_ms"]
    display.xdotool("key", *["Right"] * 5, "Left")
    wait_until(lambda: abs(playback()["position_ms"] - start_ms - 20000) < 2000)
    display.xdotool("key", "n", "search", "--sync", "--name", "^Song 2 - smafview$")
    display.xdotool("key", "b", "search", "--sync", "--name", "^Song 1 - smafview$")
    display.xdotool("key", "Escape")
    assert process.wait(PATIENCE) == 0


def double_click(display, path):
    """Runs the desktop entry's command where no daemon runs."""
    entry = (SOURCE / "conf/desktop/smafview.desktop.in").read_text()
    options = re.search(r"^Exec=@bindir@/smafview (.*) %F$", entry, re.M)[1].split()
    env = display.env | {"XDG_CONFIG_HOME": path.parent, "SMAFD_SOCKET": path.parent / "nobody",
                         "XDG_RUNTIME_DIR": display.env["HOME"]}
    (path.parent / "smafd").mkdir()
    (path.parent / "smafd/smafd.conf").write_text("[audio]\ndevice = file:FILE=out.raw,FORMAT=raw")
    return subprocess.Popen([SMAFVIEW, *options, path], env=env, cwd=path.parent)


def test_a_double_click_plays_with_no_daemon(display, tmp_path):
    (tmp_path / "tone.mmf").write_bytes(sine_tone())
    assert double_click(display, tmp_path / "tone.mmf").wait(PATIENCE) == 0
    assert rendered(sine_tone()).tobytes() in (tmp_path / "out.raw").read_bytes()


def test_a_double_click_on_a_bad_file_shows_a_dialog(display, tmp_path):
    (tmp_path / "bad.mmf").write_text("not a ringtone")
    with double_click(display, tmp_path / "bad.mmf") as process:
        try:
            window = display.xdotool("search", "--sync", "--onlyvisible", "--name", "^Cannot play")
            wait_until(lambda: is_bright(panel(display)[48:]).any(), "the cause")
            display.xdotool("windowfocus", "--sync", window, "key", "q")
            assert process.wait(PATIENCE) == 1
        finally:
            process.kill()


def test_a_title_is_read_in_the_encoding_that_is_named(display, view):
    view("--encoding=UTF-16LE", data=sine_tone(60000, 69, tags(ST="Dusk".encode("utf-16-le"))))
    display.xdotool("search", "--sync", "--name", "^Dusk - smafview$")


def test_ends_with_its_file(view):
    assert view("--loops=2", data=plain(g.RED, steps=1)).wait(PATIENCE) == 0


def test_names_a_file_that_cannot_be_played(view):
    process = view(data=b"PK\3\4 not a ringtone")
    assert process.wait(PATIENCE) == 1 and "tone.mmf: not a SMAF" in process.stderr.read()


def test_says_so_when_there_is_no_display(display, daemon):
    env = {name: value for name, value in display.env.items() if name != "DISPLAY"}
    result = subprocess.run([SMAFVIEW, "--socket", daemon.socket], env=env, capture_output=True,
                            text=True, timeout=PATIENCE)
    assert result.returncode == 1 and "cannot open a window" in result.stderr
