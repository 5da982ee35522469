"""The daemon when memory or descriptors run out, and after a long life."""
import fcntl
import mmap
import os
import resource
import struct

import pytest

from listening import descriptors, private_kib
from private_daemon import wait_until
from programs import BUILD, SANITIZER
from smaf_file import sine_tone, tags

TICK = sine_tone(4, 69, tags(ST="Tick"))
CONFIG = "[audio]\nidle = 100\nlatency = 2\n[tone tick]\nfile = tick.mmf\n[daemon]\nallow = 0\n"


class Starver:
    """Shares the countdown of starve.c."""

    def __init__(self, path):
        path.write_bytes(bytes(8))
        with path.open("r+b") as file:
            self.shared = mmap.mmap(file.fileno(), 8)
        self.options = dict(program=BUILD / "tests/smafd-starved", env={"SMAF_STARVE": str(path)},
                            device="null")

    def each_failure(self):
        """Makes each request for memory fail in turn, in the body of the caller's loop."""
        for number in range(1, 1000):
            self.shared[:] = struct.pack("q", number)
            yield number
            left, = struct.unpack("q", self.shared)
            self.shared[:] = bytes(8)
            if left > 0:
                assert number > 10
                return
        pytest.fail("the requests never end")


def test_a_failed_allocation_at_the_start_is_a_clear_error(start_daemon, tmp_path):
    starver = Starver(tmp_path / "countdown")
    for _ in starver.each_failure():
        daemon = start_daemon(CONFIG, wait=False, **starver.options)
        wait_until(lambda: daemon.process.poll() is not None or "listening" in daemon.log())
        if daemon.process.poll() is not None:
            assert daemon.process.returncode == 1 and "Sanitizer" not in daemon.log(), daemon.log()
            assert "memory" in daemon.log() or "unavailable" in daemon.log(), daemon.log()
            assert not daemon.socket.exists()
        daemon.stop()


def attempt(daemon, line, data=b"", fds=()):
    """The request may be refused, or the connection dropped, but it may not hang."""
    client = daemon.connect()
    if client.greeting is not None and client.greeting.kind == "hello":
        client.send(line, data, fds)
        for message in iter(client.read, None):
            if message.kind == "error":
                assert message["code"] in ("no-resources", "bad-config"), message.line
            if message.kind == "error" or message.line == "ok" or "reason" in message:
                break
    client.close()


@pytest.mark.parametrize("kind", ["inline", "descriptor", "tone", "reload"])
def test_it_survives_each_failed_allocation(start_daemon, tmp_path, kind):
    starver = Starver(tmp_path / "countdown")
    daemon = start_daemon(CONFIG, **starver.options)
    (daemon.folder / "tick.mmf").write_bytes(TICK)
    with (daemon.folder / "tick.mmf").open() as file:
        request = {"inline": (f"play size={len(TICK)}", TICK), "reload": ("reload",),
                   "descriptor": ("play fd=yes", b"", [file.fileno()]),
                   "tone": ("play tick timeout_ms=4",)}[kind]
        for _ in starver.each_failure():
            attempt(daemon, *request)
    assert daemon.connect().play_through(TICK)["reason"] == "finished"


def test_it_survives_each_failed_allocation_in_opening_the_device(start_daemon, tmp_path):
    starver = Starver(tmp_path / "countdown")
    daemon = start_daemon(CONFIG, **starver.options)
    for number in starver.each_failure():
        attempt(daemon, f"play size={len(TICK)}", TICK)
        # Another latency closes the device at once. This must not be what fails.
        left = starver.shared[:]
        starver.shared[:] = bytes(8)
        assert daemon.reload(CONFIG + f"[audio]\nlatency = {2 + number % 2}").kind == "ok"
        wait_until(lambda: daemon.status()["device_state"] != "open")
        starver.shared[:] = left
    assert daemon.connect().play_through(TICK)["reason"] == "finished"


def test_without_descriptors_it_says_so_plays_on_and_recovers(start_daemon):
    daemon = start_daemon("[tone call]\nfile = call.mmf", device="null")
    (daemon.folder / "call.mmf").write_bytes(TICK)
    client = daemon.connect()
    client.play(sine_tone(60000))
    usual = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
    highest = max(map(int, os.listdir(f"/proc/{daemon.process.pid}/fd")))
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (highest + 3, usual[1]))

    greetings = [daemon.connect().greeting for _ in range(20)]
    assert greetings[-1]["code"] == "no-resources"
    assert daemon.log().count("cannot accept") == 1
    assert client.refusal("play fd=yes", fds=[2]) == "no-resources"
    assert not client.ok("play call")["fallback"]
    assert client.ok("status 1")["state"] == "held"

    # With no reserve either, the tone's file cannot be opened.
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (3, usual[1]))
    assert client.ok("play call")["fallback"]

    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, usual)
    assert not daemon.ask("play call")["fallback"]


def test_a_log_that_nobody_reads_holds_nothing_up(start_daemon):
    reader, writer = os.pipe()
    fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
    client = start_daemon(stderr=writer).connect()
    for _ in range(300):
        client.ok("profile quiet")
    os.read(reader, 1 << 20)
    client.ok("profile full")
    assert b"lines of the log were lost" in os.read(reader, 4096)
    os.close(reader)
    os.close(writer)


def play_many(daemon, count):
    """Twelve clients at a time, each with a connection for ten plays."""
    path = daemon.folder / "tick.mmf"
    path.write_bytes(TICK)
    requests = [(f"play size={len(TICK)} speed=400", TICK), ("play tick speed=400",)]
    with path.open() as file:
        requests.append(("play fd=yes speed=400", b"", [file.fileno()]))
        for _ in range(0, count, 120):
            clients = [daemon.connect() for _ in range(12)]
            for turn in range(10):
                for client in clients:
                    client.send(*requests[turn % 3])
                for client in clients:
                    assert client.wait_for("ended", id=client.reply()["id"])["reason"] == "finished"
            for client in clients:
                client.close()
            daemon.clients.clear()
    wait_until(lambda: daemon.status()["device_state"] == "closed")


def test_ten_thousand_plays_leave_memory_and_descriptors_as_they_were(start_daemon):
    daemon = start_daemon(CONFIG + "log-level = warning", device="null")
    pid = daemon.process.pid
    before = descriptors(pid)
    # The first round loads ALSA and touches the rings and the stacks.
    play_many(daemon, 1200)
    memory = private_kib(pid)
    # A sanitizer finds leaks itself, and holds freed memory back.
    if not SANITIZER:
        play_many(daemon, 10000)
        wait_until(lambda: private_kib(pid) <= memory + 64, "the memory to come back")
        assert private_kib(pid) < 3 * 1024
    wait_until(lambda: descriptors(pid) <= before, "the descriptors to be closed")
