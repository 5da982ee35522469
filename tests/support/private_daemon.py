"""A private smafd for a test, and a client that speaks the protocol with no help from libsmaf.

    def test_it_rings(start_daemon):
        daemon = start_daemon("[audio]\\nlatency = 50")
        client = daemon.connect()
        client.wait_for("ended", id=client.play(sine_tone())["id"])
        assert daemon.samples().any()
"""
import contextlib
import fcntl
import os
import re
import signal
import socket
import subprocess
import termios
import time
from pathlib import Path

import numpy as np
import pytest

from programs import SMAFCTL, SMAFD

PATIENCE = 20  # seconds; only a failing test waits so long
FIELD = re.compile(r' ([\w-]+)=(?:"((?:[^"\\]|\\.)*)"|(\S*))')
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as other users")


def wait_until(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)
    return result


class Message(dict):
    """A line from the daemon: its fields, with numbers and yes/no converted."""

    def __init__(self, line):
        self.line, self.time = line, time.monotonic()
        self.kind = line.split(" ")[0]
        assert self.kind + "".join(m[0] for m in FIELD.finditer(line)) == line
        super().__init__((m[1], self.text(m[2]) if m[2] is not None else self.word(m[3]))
                         for m in FIELD.finditer(line))

    @staticmethod
    def text(quoted):
        return re.sub(rb'\\x(..)|\\(.)', lambda m: m[2] or bytes([int(m[1], 16)]),
                      quoted.encode()).decode()

    @staticmethod
    def word(bare):
        return int(bare) if re.fullmatch(r"-?\d+", bare) else {"yes": True, "no": False}.get(
            bare, bare)


class Client:
    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(str(path))
        self.socket.settimeout(PATIENCE)
        self.unread, self.events, self.items = b"", [], []
        self.greeting = self.read()

    def close(self):
        self.socket.close()

    def read(self):
        """The next message, or None once the daemon has closed the connection."""
        while b"\n" not in self.unread:
            try:
                data = self.socket.recv(65536)
            except ConnectionResetError:
                data = b""
            if not data:
                return None
            self.unread += data
        line, self.unread = self.unread.split(b"\n", 1)
        message = Message(line.decode())
        if message.kind in ("event", "item"):
            (self.events if message.kind == "event" else self.items).append(message)
        return message

    def send(self, line, data=b"", fds=()):
        line = line.encode() if isinstance(line, str) else line
        if fds:
            socket.send_fds(self.socket, [line + b"\n"], fds)
        else:
            self.socket.sendall(line + b"\n" + data)

    def all_is_read(self):
        """Whether the daemon has taken from the socket all that was sent."""
        return not any(fcntl.ioctl(self.socket, termios.TIOCOUTQ, bytes(4)))

    def reply(self):
        self.items = []
        while (message := self.read()) is not None and message.kind not in ("ok", "error"):
            pass
        assert message is not None, "the daemon closed the connection"
        return message

    def request(self, line, data=b"", fds=()):
        self.send(line, data, fds)
        return self.reply()

    def ok(self, line, data=b"", fds=()):
        reply = self.request(line, data, fds)
        assert reply.kind == "ok", reply.line
        return reply

    def refusal(self, line, data=b"", fds=()):
        """The error code of a request that must fail."""
        reply = self.request(line, data, fds)
        assert reply.kind == "error", reply.line
        return reply["code"]

    def play(self, data, fields=""):
        return self.ok(f"play size={len(data)} {fields}", data)

    def wait_for(self, event_type, **fields):
        """The first event of this type with these fields, whether or not it has come already."""
        wanted = dict(fields, type=event_type).items()
        for event in self.events:
            if wanted <= event.items():
                return event
        while (event := self.read()) is None or not wanted <= event.items():
            assert event is not None, "the daemon closed the connection"
        return event

    def play_through(self, data, fields=""):
        return self.wait_for("ended", id=self.play(data, fields)["id"])


class Daemon:
    """With no device it plays to out.raw in its folder; `device=""` leaves it to the config."""

    def __init__(self, folder, config="", device=None, env=None, prefix=(), wait=True,
                 program=SMAFD, **popen):
        self.folder = Path(folder)
        self.socket, self.config = self.folder / "socket", self.folder / "smafd.conf"
        self.output, self.log_path = self.folder / "out.raw", self.folder / "log"
        self.clients = []
        self.config.write_bytes(config.encode() if isinstance(config, str) else config)
        device = f"file:FILE={self.output},FORMAT=raw" if device is None else device
        command = [*prefix, program, "--config", self.config, "--socket", self.socket]
        # Nothing of the user's session may be reached: its bus, its journal or its sound server.
        self.env = {name: value for name, value in os.environ.items()
                    if name == "PATH" or name.endswith("SAN_OPTIONS")}
        self.env |= {"HOME": str(folder), "XDG_RUNTIME_DIR": str(folder),
                     "PULSE_SERVER": f"unix:{folder}/no-server",
                     "PIPEWIRE_REMOTE": f"{folder}/no-server",
                     "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus", **(env or {})}
        with self.log_path.open("wb") as log:
            self.process = subprocess.Popen(command + (["--device", device] if device else []),
                                            env=self.env, **{"stderr": log, **popen})
        if wait:
            wait_until(self.is_listening, "the daemon to listen")

    def is_listening(self):
        assert self.process.poll() is None, self.log()
        try:
            self.connect().close()
        except (FileNotFoundError, ConnectionRefusedError):
            return False
        return True

    def connect(self):
        self.clients.append(Client(self.socket))
        return self.clients[-1]

    def connect_as(self, user, groups=()):
        """The kernel notes who a client is when it connects."""
        self.folder.chmod(0o755)
        own_groups = os.getgroups()
        os.setgroups(groups)
        os.setegid(user)
        os.seteuid(user)
        try:
            return self.connect()
        finally:
            os.seteuid(0)
            os.setegid(0)
            os.setgroups(own_groups)

    def ask(self, line):
        client = Client(self.socket)
        try:
            return client.ok(line)
        finally:
            client.close()

    def status(self):
        return self.ask("status")

    def ctl(self, *arguments, **run):
        return subprocess.run([SMAFCTL, "--socket", self.socket, *map(str, arguments)],
                              capture_output=True, timeout=PATIENCE, **{"text": True, **run})

    def reload(self, config):
        self.config.write_text(config)
        with contextlib.closing(Client(self.socket)) as client:
            return client.request("reload")

    def log(self):
        return self.log_path.read_text()

    def samples(self):
        """What has been played to out.raw, as frames of two samples."""
        return np.fromfile(self.output, "<i2").reshape(-1, 2)

    def stop(self):
        """Ends it as systemd would. A crash, or a sanitizer's finding, fails the test."""
        try:
            if self.process.returncode is None:
                self.process.send_signal(signal.SIGTERM)
                assert self.process.wait(PATIENCE) == 0, self.log()
        finally:
            self.process.kill()
            for client in self.clients:
                client.close()
