"""Reads the framebuffer as docs/framebuffer.md says to, with no help from libsmaf."""
import mmap
import os
import socket
import struct
from collections import namedtuple

import numpy as np

import graphics
from private_daemon import PATIENCE
from smaf_file import end, mobile_track, note, smaf

Frame = namedtuple("Frame", "width height stride position_ms offset number time_ns playback_id rgb")


def animation(*objects, steps=600, chunks=b"", **settings):
    """A file whose music and graphics both last `steps` of 100 ms."""
    music = mobile_track(note(0, gate=1) + end(steps * 25))
    return smaf(chunks, music, graphics.track(*objects, length=steps, **settings))


def plain(color, size=(2, 1), **settings):
    return animation(plane0=[graphics.backdrop(color)], size=size, **settings)


def read_frame(memory):
    assert struct.unpack_from("=8sI4s", memory) == (b"SMAFDFB\0", 1, b"XR24")
    while True:
        slot = 64 + 64 * struct.unpack_from("=I", memory, 20)[0]
        sequence = memory[slot:slot + 4]
        fields = struct.unpack_from("=4I4Q", memory, slot + 16)
        width, height, stride, _, offset = fields[:5]
        data = memory[offset:offset + stride * height]
        if struct.unpack("=I", sequence)[0] % 2 == 0 and sequence == memory[slot:slot + 4]:
            pixels = np.frombuffer(data, np.uint32).reshape(height, stride // 4)[:, :width, None]
            return Frame(*fields, (pixels >> np.uint32([16, 8, 0])).astype(np.uint8))


class Viewer:
    def __init__(self, daemon):
        client = daemon.connect()
        client.send("framebuffer")
        reply, (self.fd, signal), _, _ = socket.recv_fds(client.socket, 100, 2)
        client.close()
        assert reply == b"ok version=1\n"
        self.memory = mmap.mmap(self.fd, 0, prot=mmap.PROT_READ)
        self.signal = socket.socket(fileno=signal)
        self.signal.settimeout(PATIENCE)

    def close(self):
        self.signal.close()
        os.close(self.fd)

    def next(self):
        assert self.signal.recv(4096)
        return read_frame(self.memory)

    def wait_for(self, letters):
        """The next frame that shows this picture."""
        while graphics.to_letters((frame := self.next()).rgb) != letters:
            pass
        return frame
