"""The daemon's display: who owns the screen, when frames come, and what a reader can do."""
import fcntl
import mmap
import os
import random
import select
import signal
import statistics
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import graphics as g
from graphics import BLUE, GREEN, RED, at, rectangle, show
from private_daemon import PATIENCE, wait_until
from programs import BUILD
from smaf_file import end, mobile_track, note, points, sine_tone, smaf
from viewer import Viewer, animation, plain, read_frame

BLINKING = animation(show(rectangle(1, 1, RED), g.blink(1, 1)), size=(1, 1))


def display_thread(daemon):
    for task in Path(f"/proc/{daemon.process.pid}/task").iterdir():
        if (task / "comm").read_text() == "smafd-screen\n":
            return task
    return None


def wait_until_asleep(daemon):
    def sleeps():
        before = (display_thread(daemon) / "status").read_text().split("\nvoluntary")[1]
        time.sleep(0.2)
        return before == (display_thread(daemon) / "status").read_text().split("\nvoluntary")[1]
    wait_until(sleeps, "the display thread to sleep")


def test_screen_is_black_before_and_after_a_playback(daemon):
    viewer = Viewer(daemon)
    before = viewer.next()
    assert (before.width, before.height, before.playback_id) == (120, 130, 0)
    assert not before.rgb.any()

    client = daemon.connect()
    playback = client.play(plain(RED))["id"]
    during = viewer.wait_for("rr")
    assert (during.playback_id, during.number) == (playback, before.number + 1)
    assert before.time_ns < during.time_ns < time.monotonic_ns()

    client.close()
    after = viewer.next()
    assert (after.playback_id, after.number) == (0, during.number + 1) and not after.rgb.any()


def test_frame_is_published_only_when_the_picture_changes(daemon):
    hidden = show(rectangle(1, 1, RED), g.travel((at(9, 0), 3)))
    viewer = Viewer(daemon)
    first = viewer.next()
    daemon.connect().play(animation(hidden, show(rectangle(10, 1, BLUE)),
                                    (5, show(rectangle(10, 1, GREEN))), size=(10, 1)), "speed=25")
    assert viewer.wait_for("g" * 10).number == first.number + 2


def test_nothing_is_drawn_when_nobody_looks(daemon):
    client = daemon.connect()
    client.wait_for("started", id=client.play(BLINKING)["id"])
    assert display_thread(daemon) is None

    viewer = Viewer(daemon)
    viewer.wait_for("r")
    viewer.wait_for(".")
    viewer.close()
    wait_until_asleep(daemon)
    last = read_frame(viewer.memory)
    time.sleep(0.3)
    assert read_frame(viewer.memory).number == last.number
    assert Viewer(daemon).next().position_ms >= last.position_ms + 250


def test_highest_priority_playback_with_graphics_owns_the_screen(daemon):
    viewer, client = Viewer(daemon), daemon.connect()
    client.play(plain(GREEN), "role=notification")
    viewer.wait_for("gg")
    client.play(plain(BLUE), "role=media")
    client.wait_for("started", id=client.play(sine_tone(9000), "role=alarm")["id"])
    assert g.to_letters(Viewer(daemon).next().rgb) == "gg"

    ringtone = client.play(plain(RED, size=(3, 1)), "role=ringtone")["id"]
    assert viewer.wait_for("rrr").playback_id == ringtone
    client.ok(f"stop id={ringtone}")
    viewer.wait_for("gg")


def test_picture_follows_seek_and_pause(daemon):
    changes = [g.backdrop(RED), (400, g.backdrop(GREEN))]
    viewer, client = Viewer(daemon), daemon.connect()
    playback = client.play(animation(plane0=changes, size=(1, 1)))["id"]
    viewer.wait_for("r")
    client.ok(f"seek id={playback} position_ms=45000")
    assert 45000 <= viewer.wait_for("g").position_ms < 60000

    client.ok(f"pause id={playback}")
    wait_until_asleep(daemon)
    client.ok(f"seek id={playback} position_ms=1230")
    assert viewer.wait_for("r").position_ms == 1230


def test_loop_shows_no_empty_screen_between_its_passes(daemon):
    viewer, client = Viewer(daemon), daemon.connect()
    first = viewer.next()
    playback = client.play(animation(show(rectangle(1, 1, RED)), size=(1, 1), steps=1),
                           "loops=forever gap_ms=30")["id"]
    client.wait_for("looped", id=playback, loops_done=3)
    assert viewer.wait_for("r").number == first.number + 1


@pytest.mark.parametrize("speed", [100, 200])
def test_frames_are_within_20_ms_of_what_is_heard(start_daemon, speed):
    """Each flash has a user event. The median passes over the stalls of a busy machine."""
    before = note(0) + note(100)
    music = mobile_track(before + note(0) + end(500), points(start=len(before)))
    flashes = [(step, event) for step in range(1, 16)
               for event in (g.backdrop(step), g.user_event(step))]
    daemon = start_daemon("[audio]\nlatency = 200")
    viewer, client = Viewer(daemon), daemon.connect()
    client.ok("subscribe")
    client.play(smaf(music, g.track(plane0=flashes, size=(1, 1), length=20)), f"speed={speed}")

    shown, heard = {}, {}
    while 15 not in heard or g.rgb(15) not in shown:
        for ready in select.select([viewer.signal, client.socket], [], [], PATIENCE)[0]:
            if ready is viewer.signal:
                shown.setdefault(tuple(viewer.next().rgb[0, 0]), time.monotonic())
                continue
            client.read()
            while b"\n" in client.unread:
                client.read()
            heard = {event["number"]: event for event in client.events if event["type"] == "user"}

    assert [event["position_ms"] for event in heard.values()] == list(range(100, 1600, 100))
    errors = [abs(shown[g.rgb(step)] - heard[step].time) for step in heard if g.rgb(step) in shown]
    assert statistics.median(errors) < 0.020


def test_second_process_reading_as_fast_as_it_can_sees_no_torn_frame(daemon):
    """It is also stopped at random, in mid-copy, for longer than the daemon leaves a slot alone."""
    colors = [(step, g.backdrop(step % 251)) for step in range(1000)]
    music = mobile_track(note(0, gate=1) + end(2500))
    track = g.track(plane0=colors, size=(1024, 1024), time_base=0x10, length=1000)
    with subprocess.Popen([BUILD / "tests/support/frame-reader", daemon.socket], text=True,
                          stdout=subprocess.PIPE) as reader:
        try:
            reader.stdout.readline()
            client = daemon.connect()
            client.play(smaf(music, track), "speed=400 loops=forever")
            frames = []
            for _ in range(40):
                frames.append(reader.stdout.readline())
                time.sleep(random.uniform(0, 0.01))
                reader.send_signal(signal.SIGSTOP)
                time.sleep(0.04)
                reader.send_signal(signal.SIGCONT)
            client.close()
            frames += reader.stdout.readlines()
            assert reader.wait(PATIENCE) == 0
        finally:
            reader.kill()

    for position, color, state in map(str.split, frames):
        assert (color, state) == (bytes(g.rgb(int(position) // 10 % 251)).hex(), "whole")


def test_reader_cannot_write_resize_or_unseal_the_framebuffer(daemon):
    viewer = Viewer(daemon)
    assert fcntl.fcntl(viewer.fd, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY
    with open(f"/proc/self/fd/{viewer.fd}", "r+b", buffering=0) as reopened:
        for attempt in (lambda: reopened.write(b"x"), lambda: reopened.truncate(0),
                        lambda: reopened.truncate(1 << 30), lambda: mmap.mmap(reopened.fileno(), 0),
                        lambda: fcntl.fcntl(reopened, fcntl.F_ADD_SEALS, fcntl.F_SEAL_WRITE)):
            with pytest.raises(PermissionError):
                attempt()
    with pytest.raises(BrokenPipeError):
        viewer.signal.send(b"x")
    daemon.connect().play(plain(RED))
    viewer.wait_for("rr")


def test_reader_that_never_reads_holds_up_nobody(daemon):
    stalled, viewer = Viewer(daemon), Viewer(daemon)
    daemon.connect().play(BLINKING, "speed=400")
    for _ in range(20):
        viewer.next()
    assert len(stalled.signal.recv(4096)) < 20, "its socket was full"


def test_viewers_past_the_limit_are_refused_until_one_leaves(daemon):
    viewers = [Viewer(daemon) for _ in range(32)]
    client = daemon.connect()
    assert client.refusal("framebuffer") == "busy"
    viewers.pop().close()
    wait_until(lambda: client.request("framebuffer").kind == "ok")


def test_viewer_learns_that_the_daemon_has_gone(daemon):
    viewer = Viewer(daemon)
    viewer.next()
    daemon.stop()
    assert viewer.signal.recv(1) == b""


def test_size_and_colours_come_from_the_configuration_and_follow_a_reload(start_daemon):
    picture = g.encode_image(np.array([[[250, 10, 10]]], np.uint8))
    daemon = start_daemon("[display]\nwidth = 2\nheight = 1")
    viewer = Viewer(daemon)
    daemon.connect().play(animation(show(g.image(0)), images=[picture]))
    assert viewer.wait_for("?.").rgb[0, 0].tolist() == [250, 10, 10]
    daemon.reload("[display]\nwidth = 1\nheight = 2\ncolors = 256")
    viewer.wait_for("r .")


def test_framebuffer_is_published_under_a_name_until_that_is_unset(start_daemon):
    path = Path(f"/dev/shm/smafd-test-{os.getpid()}")
    daemon = start_daemon(f"[display]\nshm-name = {path.name}")
    playback = daemon.connect().play(plain(GREEN))["id"]
    wait_until(lambda: path.exists() and path.stat().st_mode & 0o777 == 0o444)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as memory:
        wait_until(lambda: memory[0] and read_frame(memory).playback_id == playback)
        assert g.to_letters(read_frame(memory).rgb) == "gg"

    refusal = daemon.reload(f"[display]\n\nshm-name = {path}")
    assert "smafd.conf:3: shm-name must be" in refusal["message"]
    daemon.reload("")
    wait_until(lambda: not path.exists())


def test_broken_image_is_logged_and_the_playback_finishes(daemon):
    viewer, client = Viewer(daemon), daemon.connect()
    playback = client.play(animation(show(g.image(0)), show(rectangle(1, 1, RED)), size=(2, 1),
                                     images=[b"\x89PNG"]))["id"]
    viewer.wait_for("r.")
    assert "image 0 is skipped: broken PNG" in daemon.log()
    client.ok(f"seek id={playback} position_ms=59900")
    assert client.wait_for("ended", id=playback)["reason"] == "finished"


def test_screenshot(daemon, tmp_path):
    idle = daemon.ctl("screenshot", "-", text=False)
    assert idle.stdout.startswith(b"\x89PNG") and b"nothing with graphics is playing" in idle.stderr

    daemon.connect().play(animation(show(g.text(b"Hi")), show(g.image(0)), size=(3, 2),
                                    images=[g.png("rgb wcy")]))
    result = daemon.ctl("screenshot", tmp_path / "shot.png")
    assert (result.returncode, result.stderr) == (0, "")
    assert g.to_letters(np.array(Image.open(tmp_path / "shot.png"))) == "rgb wcy"

    result = daemon.ctl("screenshot", tmp_path / "missing" / "shot.png")
    assert result.returncode == 1 and "missing/shot.png: " in result.stderr
