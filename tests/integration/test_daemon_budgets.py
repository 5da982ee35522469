"""No file and no other user can keep a ringtone from its memory, its turn or its slot."""
import os
import re
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest

import heavy_files
from private_daemon import as_root, wait_until
from programs import SANITIZER, SMAFCTL
from smaf_file import sine_tone

MIB = 1 << 20
SHORT, LONG = sine_tone(40), sine_tone(60000)
SHARED = "[daemon]\nsocket-mode = 666\nload-timeout = 1min\n"
SMALL_BUDGET = SHARED + "memory-budget = 32MiB\n"


def play_file(client, tmp_path, data, fields=""):
    """By descriptor, so that a refusal leaves the connection open."""
    path = tmp_path / "passed.mmf"
    path.write_bytes(data)
    with path.open("rb") as file:
        path.unlink()
        return client.request(f"play fd=yes {fields}", fds=[file.fileno()])


def fill(client, tmp_path, fields=""):
    """Plays ever smaller recordings until the least is refused. Returns that refusal."""
    for size in (MIB, 256 << 10, 64 << 10):
        data = heavy_files.recording(size)
        while (reply := play_file(client, tmp_path, data, f"loops=forever {fields}")).kind == "ok":
            client.ok(f"pause {reply['id']}")
    return reply


def test_sixteen_large_recordings_keep_the_daemon_under_300_mib(start_daemon, tmp_path):
    daemon = start_daemon(SHARED, device="null")
    (tmp_path / "large.mmf").write_bytes(heavy_files.recording(12 * MIB))
    command = [SMAFCTL, "--socket", daemon.socket, "play", "--detach", tmp_path / "large.mmf"]
    clients = [subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                                text=True) for _ in range(16)]
    errors = [client.communicate(timeout=60)[1] for client in clients]

    assert sorted(client.returncode for client in clients) == [0] + [1] * 15
    assert sum("memory budget" in error for error in errors) == 15
    assert 60 * MIB <= daemon.status()["memory_used_bytes"] < 61 * MIB
    if not SANITIZER:  # it keeps what has been freed
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{daemon.process.pid}/status").read_text())
        assert int(peak[1]) < 300 << 10
    daemon.ask("stop")
    wait_until(lambda: daemon.status()["memory_used_bytes"] == 0)


def test_the_largest_recording_fits_the_default_budget(daemon, tmp_path):
    client = daemon.connect()
    assert "limit" in play_file(client, tmp_path, heavy_files.recording(13 * MIB))["message"]
    assert play_file(client, tmp_path, heavy_files.recording(13_400_000)).kind == "ok"


def test_a_file_past_the_budget_is_refused_until_a_reload_raises_it(start_daemon, tmp_path):
    daemon = start_daemon("[daemon]\nmemory-budget = 8M")
    client, data = daemon.connect(), heavy_files.recording(2 * MIB)
    reply = play_file(client, tmp_path, data)
    assert reply["code"] == "too-large" and "memory budget" in reply["message"]
    assert daemon.status()["memory_used_bytes"] == 0
    assert daemon.reload("[daemon]\nmemory-budget = 32").kind == "ok"
    assert play_file(client, tmp_path, data).kind == "ok"


@as_root
def test_each_user_has_a_share_and_ringtones_have_a_reserve(start_daemon, tmp_path):
    daemon = start_daemon(SMALL_BUDGET)
    assert "their share" in fill(daemon.connect_as(1001), tmp_path)["message"]
    second, data = daemon.connect_as(1002), heavy_files.recording(100 << 10)
    assert play_file(second, tmp_path, data).kind == "ok"
    assert "other sounds" in fill(second, tmp_path)["message"]

    third = daemon.connect_as(1003)
    assert play_file(third, tmp_path, data, "role=notification")["code"] == "busy"
    assert third.play_through(SHORT, "role=notification")["reason"] == "finished"
    fill(daemon.connect_as(1004), tmp_path, "role=ringtone")
    for role in ("ringtone", "alarm"):
        assert play_file(third, tmp_path, data, f"role={role}").kind == "ok"
    assert daemon.status()["memory_used_bytes"] <= 32 * MIB


def test_a_tone_that_is_past_the_budget_rings_with_the_bundled_sound(start_daemon, tmp_path):
    (tmp_path / "ring.mmf").write_bytes(heavy_files.recording(2 * MIB))
    daemon = start_daemon(f"[daemon]\nmemory-budget = 8\n[tone call]\nfile = {tmp_path}/ring.mmf")
    assert daemon.connect().ok("play call")["fallback"]
    assert "memory budget" in daemon.log()


@as_root
def test_a_ringtone_and_another_user_pass_a_backlog_of_large_files(start_daemon, tmp_path):
    daemon = start_daemon(SHARED, device="null")
    (tmp_path / "song.mid").write_bytes(heavy_files.dense_song(1_000_000))
    backlog = [daemon.connect() for _ in range(24)]
    ringer, neighbour = daemon.connect(), daemon.connect_as(1001)
    data = heavy_files.recording(353_000)
    with (tmp_path / "song.mid").open("rb") as song:
        for client in backlog:
            client.send("play fd=yes timeout_ms=1", fds=[song.fileno()])
    wait_until(lambda: all(client.all_is_read() for client in backlog))

    # Ids are given in the order in which the loads end.
    passed = [play_file(ringer, tmp_path, data, "role=ringtone volume=0 timeout_ms=1")["id"],
              play_file(neighbour, tmp_path, data, "timeout_ms=1")["id"]]
    for client in backlog:
        client.socket.settimeout(60)
    ids = [client.reply().get("id") for client in backlog]
    assert max(passed) < sorted(filter(None, ids))[-6]


@as_root
def test_a_ringtone_takes_the_slot_of_the_lowest_role(start_daemon):
    daemon = start_daemon(SHARED)
    clients = [daemon.connect_as(user) for user in range(1001, 1005)]
    for number in range(64):
        client = clients[number // 16]
        id = client.play(LONG, "role=media" if number == 40 else "role=notification")["id"]
        client.ok(f"pause {id}")
    assert daemon.connect_as(1005).play_through(SHORT, "role=ringtone")["reason"] == "finished"
    ended = clients[2].wait_for("ended")
    assert (ended["id"], ended["reason"]) == (41, "preempted") and "place" in ended["message"]


def test_a_users_newest_alarm_takes_the_slot_of_the_oldest(daemon):
    client = daemon.connect()
    for _ in range(16):
        client.ok(f"pause {client.play(LONG, 'role=alarm')['id']}")
    assert client.play_through(SHORT, "role=alarm")["reason"] == "finished"
    assert client.wait_for("ended", id=1)["reason"] == "preempted"


@pytest.mark.skipif(bool(SANITIZER), reason="under a sanitizer one such file is too much")
def test_in_overload_the_lowest_role_gives_way_and_the_alarm_keeps_every_sample(start_daemon):
    def ring(flood):
        daemon = start_daemon("[audio]\nlatency = 200ms")
        client = daemon.connect()
        for _ in range(flood):
            client.play(heavy_files.FILES["bends"](), "loops=forever volume=0")
        assert client.play_through(sine_tone(1000), "role=alarm")["reason"] == "finished"
        client.ok("stop")
        wait_until(lambda: daemon.status()["playbacks"] == 0)
        client.ok("status")
        return np.trim_zeros(daemon.samples()[:, 0]), client.events

    alone, _ = ring(0)
    pressed, events = ring(12)
    assert np.array_equal(alone, pressed)
    assert any(event.get("reason") == "preempted" and "processor" in event["message"]
               for event in events)


def test_at_the_descriptor_limit_a_ring_still_opens_its_file_and_the_device(start_daemon, tmp_path):
    (tmp_path / "ring.mmf").write_bytes(SHORT)
    daemon = start_daemon(f"[tone call]\nfile = {tmp_path}/ring.mmf",
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (80, 80)))
    ringer = daemon.connect()
    greetings = [daemon.connect().greeting for _ in range(80)]
    assert greetings[-1]["message"] == "the daemon is out of descriptors"
    assert len(os.listdir(f"/proc/{daemon.process.pid}/fd")) <= 41

    for reply in (ringer.ok("play call"), play_file(ringer, tmp_path, SHORT)):
        assert not reply.get("fallback")
        assert ringer.wait_for("ended", id=reply["id"])["reason"] == "finished"
