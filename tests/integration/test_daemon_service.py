"""The daemon as a service: its socket, systemd's protocols, and the shipped units."""
import os
import re
import shutil
import socket
import subprocess

import pytest

from private_daemon import PATIENCE, wait_until
from programs import BUILD, SMAFD, SOURCE
from smaf_file import sine_tone


class Manager:
    """Takes the notifications that systemd would."""

    def __init__(self, folder):
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(str(folder / "n"))
        self.env = {"NOTIFY_SOCKET": str(folder / "n")}

    def wait_for(self, text, timeout=PATIENCE):
        self.socket.settimeout(timeout)
        while text not in self.socket.recv(4096).decode():
            pass


@pytest.fixture
def manager(tmp_path_factory):
    manager = Manager(tmp_path_factory.mktemp("m"))
    yield manager
    manager.socket.close()


def test_a_second_daemon_is_refused_and_the_first_plays_on(daemon):
    second = subprocess.run([SMAFD, "--config", os.devnull, "--socket", daemon.socket],
                            env=daemon.env, capture_output=True, text=True, timeout=PATIENCE)
    assert second.returncode == 1 and "already running" in second.stderr
    assert daemon.connect().play_through(sine_tone(20))["reason"] == "finished"


def test_a_stale_socket_is_replaced(daemon, start_daemon):
    daemon.process.kill()
    daemon.process.wait()
    assert daemon.socket.exists()
    assert start_daemon(folder=daemon.folder).status()["playbacks"] == 0


def test_what_is_not_a_stale_socket_is_left_alone(daemon, start_daemon):
    daemon.stop()
    daemon.socket.write_text("notes")
    assert start_daemon(folder=daemon.folder, wait=False).process.wait() == 1
    assert daemon.socket.read_text() == "notes"

    daemon.socket.unlink()
    with socket.socket(socket.AF_UNIX) as held:
        held.bind(str(daemon.socket))
        held.listen()
        assert start_daemon(folder=daemon.folder, wait=False).process.wait() == 1
        assert "already running" in daemon.log() and daemon.socket.exists()


def test_a_shutdown_fades_out_tells_clients_and_leaves_nothing_behind(daemon):
    client, sending = daemon.connect(), daemon.connect()
    reader, writer = os.pipe()
    sending.send("play fd=yes", fds=[reader])
    client.play(sine_tone(60000))
    client.wait_for("started")
    daemon.process.terminate()
    assert client.wait_for("ended")["reason"] == "shutdown"
    assert daemon.process.wait(PATIENCE) == 0
    assert daemon.samples().any() and not daemon.samples()[-1].any()
    assert not list(daemon.folder.glob("socket*")) and "does not answer" not in daemon.log()
    os.close(reader)
    os.close(writer)


def test_it_takes_its_socket_from_systemd_and_leaves_it_there(daemon, start_daemon):
    daemon.stop()
    activated = start_daemon(folder=daemon.folder, prefix=[
        "systemd-socket-activate", "--listen", daemon.socket,
        *(f"--setenv={name}" for name in daemon.env)])
    assert activated.connect().play_through(sine_tone(20))["reason"] == "finished"
    activated.stop()
    assert daemon.socket.exists() and not (daemon.folder / "socket.lock").exists()


def test_systemd_is_told_of_readiness_status_reloads_and_the_end(start_daemon, manager):
    daemon = start_daemon(env=manager.env)
    manager.wait_for("READY=1")
    client = daemon.connect()
    client.play(sine_tone(60000))
    manager.wait_for("STATUS=Playing 1 sound")
    client.ok("stop")
    manager.wait_for("STATUS=Idle; profile full")
    daemon.reload("wrong")
    manager.wait_for("RELOADING=1")
    manager.wait_for("READY=1")
    daemon.stop()
    manager.wait_for("STOPPING=1")


def test_the_watchdog_is_fed_only_while_the_audio_thread_moves(start_daemon, manager, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    daemon = start_daemon(device=f"file:FILE={tmp_path}/pipe,FORMAT=raw",
                          env=manager.env | {"WATCHDOG_USEC": "60000"})
    for _ in range(3):
        manager.wait_for("WATCHDOG=1")

    def is_starved():
        try:
            manager.wait_for("WATCHDOG=1", timeout=0.3)
        except TimeoutError:
            return True
    daemon.connect().play(sine_tone(60000))
    wait_until(is_starved, "the full pipe to block the audio thread")
    assert daemon.status()["playbacks"] == 1

    os.read(reader, 1 << 20)
    manager.wait_for("WATCHDOG=1")
    os.close(reader)


def staged_units(folder, kind):
    """With the programs of the build, which systemd-analyze looks for."""
    shutil.copy(SOURCE / f"systemd/{kind}/smafd.socket", folder)
    service = (BUILD / f"systemd/{kind}/smafd.service").read_text()
    (folder / "smafd.service").write_text(re.sub(r"(Exec\w+)=\S*/", rf"\1={BUILD}/", service))
    return [folder / "smafd.service", folder / "smafd.socket"]


@pytest.mark.parametrize("kind", ["user", "system"])
def test_the_units_are_valid(tmp_path, kind):
    result = subprocess.run(["systemd-analyze", f"--{kind}", "verify", "--man=no",
                             "--recursive-errors=no", *staged_units(tmp_path, kind)],
                            env={"PATH": os.environ["PATH"], "HOME": str(tmp_path),
                                 "XDG_RUNTIME_DIR": str(tmp_path)}, capture_output=True, text=True)
    assert result.returncode == 0 and "smafd" not in result.stderr, result.stderr


def test_the_system_unit_has_an_exposure_of_at_most_two(tmp_path):
    service = staged_units(tmp_path, "system")[0]
    subprocess.run(["systemd-analyze", "security", "--offline=true", "--threshold=20", service],
                   check=True)
    assert "\nUser=smafd\n" in service.read_text()
