"""A phone rings despite a slip in smafd.conf, and a request that was given up does not ring."""
import os
import signal
import socket
import subprocess
import sys

import pytest

from private_daemon import as_root, wait_until
from programs import SMAFCTL, SMAFD
from smaf_file import sine_tone

# Passes a socket to the rest of the command line, as systemd does.
ACTIVATE = """import os, socket, sys
listener = socket.socket(socket.AF_UNIX)
listener.bind(sys.argv[sys.argv.index("--socket") + 1])
os.chmod(listener.getsockname(), 0o666)
listener.listen()
os.set_inheritable(os.dup2(listener.fileno(), 3), True)
os.environ |= {"LISTEN_FDS": "1", "LISTEN_PID": str(os.getpid())}
os.execv(sys.argv[1], sys.argv[1:])
"""


@pytest.fixture
def activate(start_daemon):
    return lambda config: start_daemon(config, prefix=[sys.executable, "-c", ACTIVATE])


def check(path):
    return subprocess.run([SMAFD, "--check", "--config", path], capture_output=True, text=True)


@pytest.mark.parametrize("line, words", [("start = 30s", "past the end"), ("phrase = PZ", "PZ")])
@pytest.mark.parametrize("own_file", [False, True])
def test_a_tone_that_lacks_its_start_rings_from_its_head(start_daemon, tmp_path, line, words,
                                                         own_file):
    (tmp_path / "ring.mmf").write_bytes(sine_tone(100))
    file = f"file = {tmp_path}/ring.mmf" if own_file else ""
    daemon = start_daemon(f"[tone message]\n{file}\n{line}")
    client = daemon.connect()
    reply = client.ok("play message")
    assert words in client.items[0]["warning"] and not reply["fallback"]
    assert client.wait_for("ended")["reason"] == "finished" and daemon.samples().any()
    assert words in daemon.log()
    checked = check(daemon.config)
    assert checked.returncode == 1 and words in checked.stderr


@pytest.mark.parametrize("text, warns", [("45", True), ("45ms", False), ("0", False),
                                         ("1000", False)])
def test_a_short_timeout_with_no_unit_gets_a_warning(start_daemon, text, warns):
    daemon = start_daemon(f"[tone call]\ntimeout = {text}")
    checked = check(daemon.config)
    played = daemon.ctl("play", "--detach", "--tone", "message", "--timeout", text)
    assert checked.returncode == played.returncode == 0
    for output in (daemon.log(), checked.stderr, played.stderr):
        assert ("for seconds, write 45s" in output) == warns


def test_started_by_its_socket_it_leaves_out_bad_lines_and_rings(activate):
    daemon = activate("[audio]\nlatancy = 5\nbank = none.vm3\n[tone message]\nvolume = 40")
    client = daemon.connect()
    assert client.ok("play message")["volume"] == 40
    assert client.wait_for("ended")["reason"] == "finished" and daemon.samples().any()
    assert 'smafd.conf:2: there is no key "latancy"' in daemon.status()["config_fault"]
    assert "smafd.conf:2: " in daemon.log() and "smafd.conf:3: " in daemon.log()
    assert daemon.reload("[audio]\nlatancy = 6")["code"] == "bad-config"
    assert daemon.reload("").kind == "ok" and "config_fault" not in daemon.status()


@as_root
@pytest.mark.parametrize("config, greeting", [
    ("[daemon]\nalow = root", "error"), ("[daemon]\nallow = 1001 no-such-user", "error"),
    ("#" * (2 << 20), "error"), ("[audio]\nlatency = soon", "hello"),
], ids=["key", "user", "unreadable", "harmless"])
def test_a_bad_line_about_access_keeps_other_users_out(activate, config, greeting):
    daemon = activate(config)
    assert daemon.connect_as(1001).greeting.kind == greeting
    assert daemon.reload("").kind == "ok"
    assert daemon.connect_as(1001).greeting.kind == "hello"


def test_smafctl_gives_up_on_a_frozen_daemon_and_nothing_rings_later(start_daemon, tmp_path):
    (tmp_path / "long.mmf").write_bytes(sine_tone(60000))
    idle, playing = start_daemon(), start_daemon()
    loading = start_daemon("[daemon]\nload-timeout = 1min")

    def ctl(daemon, *arguments):
        return subprocess.Popen([SMAFCTL, "--socket", daemon.socket, *arguments],
                                stderr=subprocess.PIPE, text=True)

    clients = [ctl(playing, "play", tmp_path / "long.mmf")]
    wait_until(lambda: playing.status()["playbacks"] == 1)
    impatient, (pipe_out, pipe_in) = loading.connect(), os.pipe()
    impatient.send("play fd=yes detach=yes", fds=[pipe_out])
    wait_until(impatient.all_is_read)
    loading.status()
    for daemon in (idle, playing, loading):
        daemon.process.send_signal(signal.SIGSTOP)
    clients += [ctl(idle, "status"), ctl(idle, "play", "--detach", "--tone", "call")]
    try:
        errors = [client.communicate(timeout=30)[1] for client in clients]
        os.write(pipe_in, sine_tone(100))
        os.close(pipe_in)
        os.close(pipe_out)
        impatient.socket.shutdown(socket.SHUT_RDWR)
    finally:
        for daemon in (idle, playing, loading):
            daemon.process.send_signal(signal.SIGCONT)

    assert [client.returncode for client in clients] == [1, 1, 1]
    assert all("has not answered for 10 s" in error for error in errors)
    for daemon in (idle, playing, loading):
        wait_until(lambda: (daemon.status()["clients"], daemon.status()["playbacks"]) == (1, 0))
    assert "started" not in idle.log() and "started" not in loading.log()


def test_with_no_daemon_smafctl_says_how_to_start_one(tmp_path):
    result = subprocess.run([SMAFCTL, "--socket", tmp_path / "none", "status"],
                            capture_output=True, text=True)
    assert result.returncode == 1 and "start one with `smafd" in result.stderr
