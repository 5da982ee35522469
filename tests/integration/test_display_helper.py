"""smafd-display: when it runs, what it cannot do, and what its failures cost."""
import ctypes
import os
import re
import select
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

import graphics as g
from frames import Film
from graphics import GREEN, RED, rectangle, show
from listening import rendered
from private_daemon import PATIENCE, wait_until
from programs import BUILD
from smaf_file import sine_tone
from viewer import Viewer, animation, plain

SYS_LANDLOCK_CREATE_RULESET = 444
HAS_LANDLOCK = ctypes.CDLL(None).syscall(SYS_LANDLOCK_CREATE_RULESET, 0, 0, 1) > 0
needs_seccomp = pytest.mark.skipif("HAVE_SECCOMP 1" not in (BUILD / "config.h").read_text(),
                                   reason="built without libseccomp")


def helpers_of(daemon):
    found = subprocess.run(["pgrep", "--parent", str(daemon.process.pid)], capture_output=True)
    return [int(pid) for pid in found.stdout.split()]


def wait_for_log(daemon, text):
    wait_until(lambda: text in daemon.log(), repr(text))


@pytest.fixture
def start_beside(start_daemon, tmp_path):
    """Starts a copy of the daemon beside a helper that follows an order, or beside a broken one."""
    def start(order, folder=None):
        shutil.copy(BUILD / ".libs/smafd", tmp_path)
        shutil.copy(BUILD / "tests/support/unruly-helper", tmp_path / "smafd-display")
        if order == "be no program":
            (tmp_path / "smafd-display").write_text("?")
        return start_daemon(f"[display]\nfont = {order}", program=tmp_path / "smafd", folder=folder,
                            env={"LD_LIBRARY_PATH": str(BUILD / "lib/.libs")})
    return start


def test_it_runs_only_while_a_file_with_graphics_is_looked_at(daemon):
    viewer, client = Viewer(daemon), daemon.connect()
    client.wait_for("started", id=client.play(sine_tone(9000))["id"])
    assert helpers_of(daemon) == []

    playback = client.play(plain(RED))["id"]
    viewer.wait_for("rr")
    assert len(helpers_of(daemon)) == 1
    client.ok(f"stop id={playback}")
    wait_until(lambda: not helpers_of(daemon), "the helper to end with its playback")

    client.play(plain(GREEN))
    viewer.wait_for("gg")
    viewer.close()
    wait_until(lambda: not helpers_of(daemon), "the helper to end with its last viewer")


def test_it_draws_images_and_text_with_libraries_that_the_daemon_does_not_map(daemon, tmp_path):
    objects = show(g.image(0)), show(g.text("着信 Ring".encode("shift_jis")), position=g.at(0, 8))
    settings = {"size": (60, 20), "encoding": g.SHIFT_JIS,
                "images": [g.encode_image(np.full((8, 8, 3), 200, np.uint8), "JPEG")]}
    daemon.connect().play(animation(*objects, **settings))
    viewer = Viewer(daemon)
    frame = viewer.next()
    assert (frame.rgb == Film(tmp_path, g.track(*objects, **settings)).pixels()).all()
    assert "smafd-display" not in daemon.log()

    libraries = re.compile("libpng|libjpeg|libfreetype|libfontconfig")
    helper, = helpers_of(daemon)
    assert len(set(libraries.findall(Path(f"/proc/{helper}/maps").read_text()))) == 4
    assert not libraries.search(Path(f"/proc/{daemon.process.pid}/maps").read_text())


@needs_seccomp
def test_it_is_filtered_and_holds_nothing_of_the_daemon_s(start_daemon, tmp_path):
    with open(tmp_path / "inherited", "w") as inherited:
        daemon = start_daemon(env={"SECRET": "1"}, pass_fds=[inherited.fileno()])
    daemon.connect().play(plain(RED))
    viewer = Viewer(daemon)
    viewer.wait_for("rr")
    process = Path(f"/proc/{helpers_of(daemon)[0]}")
    assert re.search(r"NoNewPrivs:\t1\nSeccomp:\t2", (process / "status").read_text())
    assert sorted(os.listdir(process / "fd")) == ["0", "1", "2"]
    assert b"SECRET" not in (process / "environ").read_bytes()
    assert "framebuffer" not in (process / "maps").read_text()


@pytest.mark.parametrize("blow, cause", [(signal.SIGKILL, "ended by signal 9"),
                                         (signal.SIGSTOP, "took more than 1000 ms for a frame")])
def test_its_end_in_mid_song_blacks_the_screen_and_costs_no_sample(daemon, blow, cause):
    song = sine_tone(3000, 69, g.track(show(rectangle(2, 1, RED)), size=(2, 1), length=30))
    viewer, client = Viewer(daemon), daemon.connect()
    playback = client.play(song)["id"]
    viewer.wait_for("rr")
    os.kill(helpers_of(daemon)[0], blow)
    assert viewer.wait_for("..").playback_id == playback
    assert f"playback {playback}: no graphics: smafd-display {cause}" in daemon.log()
    assert helpers_of(daemon) == []
    assert client.wait_for("ended", id=playback)["reason"] == "finished"

    client.play(plain(GREEN))
    viewer.wait_for("gg")
    daemon.stop()
    assert rendered(song).tobytes() in daemon.samples().tobytes()


def test_it_draws_the_graphics_of_a_named_tone(start_daemon, tmp_path):
    (tmp_path / "red.mmf").write_bytes(plain(RED))
    daemon = start_daemon(f"[tone red]\nfile = {tmp_path}/red.mmf")
    viewer, client = Viewer(daemon), daemon.connect()
    playback = client.ok("play tone=red")["id"]
    assert viewer.wait_for("rr").playback_id == playback


def test_it_ends_when_the_daemon_is_killed(daemon):
    daemon.connect().play(plain(RED))
    viewer = Viewer(daemon)
    viewer.wait_for("rr")
    helper = os.pidfd_open(helpers_of(daemon)[0])
    signal.pidfd_send_signal(helper, signal.SIGSTOP)
    daemon.process.kill()
    daemon.process.wait()
    assert select.select([helper], [], [], PATIENCE)[0]


@needs_seccomp
def test_one_that_is_taken_over_can_reach_no_file_socket_or_process(start_beside):
    with tempfile.TemporaryDirectory(prefix="smafd-") as folder:
        daemon = start_beside(f"try {folder}", folder)
        daemon.connect().play(plain(RED))
        Viewer(daemon).wait_for("ww")
        attempts = dict(re.findall(r"smafd-display says: (.*): (\w+)$", daemon.log(), re.M))
        daemon.stop()
    assert attempts.pop("read a file") == ("refused" if HAS_LANDLOCK else "allowed")
    assert list(attempts.values()) == ["refused"] * 10, attempts


def test_one_that_is_taken_over_cannot_change_the_frame_s_size_or_forge_a_log_line(start_beside):
    daemon = start_beside("forge")
    playback = daemon.connect().play(plain(RED))["id"]
    frame = Viewer(daemon).wait_for("ww")
    assert (frame.width, frame.height, frame.stride, frame.playback_id) == (2, 1, 8, playback)
    assert "smafd-display says: x smafd: forged \ufffd[2J\n" in daemon.log()


@pytest.mark.parametrize("order, cause", [
    ("flood", "sent nonsense"), ("babble", "sent nonsense"), ("chatter", "sent nonsense"),
    ("stall", "took more than 1000 ms for a frame"), ("be no program", "cannot start")])
def test_one_that_misbehaves_is_killed_and_the_music_plays_on(start_beside, order, cause):
    daemon = start_beside(order)
    viewer, client = Viewer(daemon), daemon.connect()
    playback = client.play(plain(RED))["id"]
    wait_for_log(daemon, cause)
    viewer.wait_for("..")
    assert helpers_of(daemon) == [] and len(daemon.log().splitlines()) < 50
    client.ok(f"seek id={playback} position_ms=59900")
    assert client.wait_for("ended", id=playback)["reason"] == "finished"
