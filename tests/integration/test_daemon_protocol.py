"""The socket as a person or a careless program uses it."""
import os
import socket
import subprocess

import numpy as np
import pytest

from listening import descriptors, rendered
from private_daemon import PATIENCE, wait_until
from smaf_file import sine_tone, tags

SHORT = sine_tone(40)
LONG = sine_tone(60000)


def socat(daemon, data, *options):
    return subprocess.run(["socat", *options, "-", f"UNIX-CONNECT:{daemon.socket}"], input=data,
                          capture_output=True, timeout=PATIENCE, check=True).stdout.decode()


def test_it_greets_with_its_version_and_refuses_another(daemon):
    client = daemon.connect()
    assert (client.greeting.kind, client.greeting["protocol"]) == ("hello", 1)
    client.ok("hello protocol=1")
    assert client.refusal("hello protocol=2") == "unsupported"


def test_a_person_can_type_it_into_socat(daemon):
    typed = b"\r\n  PLAY  Message   Timeout-MS=0.05s\r\nlist\nhelp"
    lines = socat(daemon, typed, "-t", str(PATIENCE)).splitlines()
    assert lines[1].startswith("ok id=1 ") and 'tone="message"' in lines[1]
    assert any(line.startswith("item id=1 ") for line in lines)
    assert 'item command=seek fields="id position_ms"' in lines
    assert "event type=ended id=1 reason=timeout" in lines


def test_a_connection_that_starts_with_a_file_plays_all_of_it(daemon):
    watcher = daemon.connect()
    watcher.ok("subscribe")
    socat(daemon, sine_tone(200), "-u")
    assert watcher.wait_for("ended")["reason"] == "finished"
    assert np.array_equal(daemon.samples(), rendered(sine_tone(200)))


def test_a_bare_file_needs_no_end_of_input_and_is_closed_after_it(daemon):
    client = daemon.connect()
    for piece in SHORT[:2], SHORT[2:7], SHORT[7:]:
        client.socket.sendall(piece)
        daemon.status()
    assert client.wait_for("ended")["reason"] == "finished"
    assert client.read() is None


def test_a_detached_play_survives_an_immediate_hang_up(daemon):
    watcher = daemon.connect()
    watcher.ok("subscribe")
    socat(daemon, b"play size=%d detach=yes\n" % len(SHORT) + SHORT, "-u")
    assert watcher.wait_for("ended")["reason"] == "finished"


def test_replies_come_in_the_order_of_the_requests(daemon):
    client = daemon.connect()
    client.send(f"play size={len(LONG)}", LONG + b"status 1\nstop 2\nreload\nstop 1\n")
    replies = [client.reply() for _ in range(5)]
    assert [reply.kind for reply in replies] == ["ok", "ok", "error", "ok", "ok"]
    assert (replies[1]["length_ms"], replies[4]["stopped"]) == (60000, 1)


def test_each_fault_has_its_code_and_leaves_the_connection_fit(daemon):
    client = daemon.connect()
    for line, code in [
            ("dance", "unknown-command"), ('play "call', "bad-request"), ("play", "bad-request"),
            ("play call fd=yes", "bad-request"), ("play fd=yes", "bad-request"),
            ("play path=/dev/null", "bad-request"), (f"play {daemon.config}", "no-such-tone"),
            ("play call volume=101", "bad-value"), ("pause 7", "no-such-id"),
            ("play size=0", "bad-file"), ("list\0", "bad-request")]:
        assert client.refusal(line) == code, line
    reply = client.request("play size=12", b"RIFF\4\0\0\0WAVE")
    assert reply["code"] == "bad-file" and "RIFF" in reply["message"]
    assert client.play_through(SHORT)["reason"] == "finished"


def test_the_file_of_a_refused_play_is_not_read_as_requests(daemon):
    client = daemon.connect()
    client.play(LONG)
    assert client.refusal("play volume=loud size=5", b"stop\n") == "bad-value"
    assert client.ok("status 1")["state"] == "playing"


def test_a_damaged_file_plays_with_a_warning(daemon):
    client = daemon.connect()
    client.play(SHORT[:-1] + bytes([SHORT[-1] ^ 1]))
    assert "CRC" in client.items[0]["warning"]


@pytest.mark.parametrize("sent, code", [(b"play size=100\nMMMD", "timeout"),
                                        (b"MMMD\0\0\1\0", "timeout")], ids=lambda v: str(v[:13]))
def test_input_that_cannot_be_followed_ends_the_connection(start_daemon, sent, code):
    client = start_daemon("[daemon]\nload-timeout = 100").connect()
    client.socket.sendall(sent)
    assert client.reply()["code"] == code
    assert client.read() is None


def test_a_file_that_is_cut_off_is_refused(daemon):
    client = daemon.connect()
    client.send("play size=100", b"MMMD")
    client.socket.shutdown(socket.SHUT_WR)
    assert "4 of 100" in client.reply()["message"]


def test_descriptors_that_never_end_or_never_start_are_given_up(start_daemon):
    daemon = start_daemon("[daemon]\nload-timeout = 100")
    reader, writer = os.pipe()
    folder = os.open(daemon.folder, os.O_RDONLY)
    assert daemon.connect().refusal("play fd=yes", fds=[reader]) == "timeout"
    assert daemon.connect().refusal("play fd=yes", fds=[folder]) == "bad-file"
    daemon.reload("")
    with open("/dev/zero", "rb") as zeros:
        assert daemon.connect().refusal("play fd=yes", fds=[zeros.fileno()]) == "too-large"
    for fd in reader, writer, folder:
        os.close(fd)


def test_descriptors_that_no_request_claims_are_closed(daemon):
    client = daemon.connect()
    client.ok("list")
    before = descriptors(daemon.process.pid)
    for _ in range(5):
        client.ok("list", fds=[2] * 20)
    assert client.refusal("play fd=yes") == "bad-request"
    wait_until(lambda: descriptors(daemon.process.pid) <= before)


def test_a_client_that_never_reads_is_stalled_and_no_other(daemon):
    deaf = daemon.connect()
    deaf.socket.settimeout(0.2)
    with pytest.raises(TimeoutError):
        for _ in range(10000):
            deaf.socket.sendall(b"help\n" * 1000)
    assert daemon.connect().play_through(SHORT)["reason"] == "finished"


def test_a_title_cannot_forge_a_line_a_field_or_a_log_entry(daemon):
    title = 'a" id=9\nevent type=ended id=1\r\x1b[2J\\\u2028\u009b着信'
    client = daemon.connect()
    reply = client.play(sine_tone(40, 69, tags(ST=title)))
    assert (reply["id"], reply["title"]) == (1, title)
    assert not set(reply.line) & set("\r\x1b\u2028\u009b")
    assert client.wait_for("ended")["reason"] == "finished"
    daemon.stop()
    assert all(line.startswith("smafd: ") for line in daemon.log().splitlines())
    assert "着信" in daemon.log() and "\x1b" not in daemon.log()
