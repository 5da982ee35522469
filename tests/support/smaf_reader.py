"""Takes SMAF files apart by the specification, with no help from the code under test."""
import binascii
import struct
from collections import namedtuple

from smaf_file import TIME_BASES

Note = namedtuple("Note", "time_ms channel key velocity gate_ms")


def chunks(data):
    found = {}
    while data:
        name, size = struct.unpack_from(">4sI", data)
        found[name], data = data[8:8 + size], data[8 + size:]
        assert len(found[name]) == size
    return found


def top_chunks(data):
    """Checks the file's size and CRC too."""
    assert data[:8] == b"MMMD" + struct.pack(">I", len(data) - 8)
    assert int.from_bytes(data[-2:], "big") == binascii.crc_hqx(data[:-2], 0xFFFF) ^ 0xFFFF
    return chunks(data[8:-2])


def varint(data, at):
    value = 0
    while data[at] & 0x80:
        value, at = value << 7 | data[at] & 0x7F, at + 1
    return value << 7 | data[at], at + 1


class Score:
    """An uncompressed MA-3 file. `messages` are (ms, bytes), an exclusive without its size."""

    def __init__(self, data):
        self.chunks = top_chunks(data)
        track = self.chunks[b"MTR\5"]
        self.header, self.status, self.parts = track[:4], track[4:20], chunks(track[20:])
        self.tick_ms = next(ms for ms, code in TIME_BASES.items() if code == track[2])
        self.setup, self.notes, self.messages, self.times = [], [], [], {}
        at, setup = 0, self.parts[b"Mtsu"]
        while at < len(setup):
            size, at = varint(setup, at + 1)
            self.setup.append(setup[at + 4:at + size - 1])  # the command and its arguments
            at += size
        self.read_sequence(self.parts[b"Mtsq"])

    def read_sequence(self, data):
        at, now, velocities = 0, 0, [64] * 16
        while at < len(data):
            self.times[at] = now
            wait, at = varint(data, at)
            now, status = now + wait * self.tick_ms, data[at]
            if status < 0xA0:
                channel, key = status & 15, data[at + 1]
                if status >= 0x90:
                    velocities[channel], at = data[at + 2], at + 1
                gate, at = varint(data, at + 2)
                self.notes.append(Note(now, channel, key, velocities[channel], gate * self.tick_ms))
                continue
            if status == 0xF0:
                size, at = varint(data, at + 1)
                self.messages.append((now, b"\xF0" + data[at:at + size]))
            else:
                size = 2 if status >> 4 == 0xC or data[at:at + 2] == b"\xFF\0" else 3
                self.messages.append((now, data[at:at + size]))
                if status >> 4 == 0xB and data[at + 1] == 121:
                    velocities[status & 15] = 64
            at += size

    def controls(self, channel=0):
        """(number, value), but for bank selects."""
        return [tuple(message[1:]) for _, message in self.messages
                if message[0] == 0xB0 | channel and message[1] not in (0, 32)]

    def programs(self, channel=0):
        """(MSB, LSB, program) at each program change."""
        bank, found = {0: None, 32: None}, []
        for _, message in self.messages:
            if message[0] == 0xB0 | channel:
                bank[message[1]] = message[2]
            elif message[0] == 0xC0 | channel:
                found.append((bank[0], bank[32], message[1]))
        return found

    def master_volumes(self):
        return [m[6] for _, m in self.messages if m.startswith(b"\xF0\x43\x79\x06\x7F\x00")]

    def points(self):
        """The times that the seek and phrase chunk points to, by tag."""
        data, found = self.parts[b"MspI"], {}
        while data:
            count = 1 if data[:1] == b"s" else 2
            offsets = struct.unpack_from(f">{count}I", data, 3)
            found[data[:2].decode()] = tuple(self.times[offset] for offset in offsets)
            data = data[4 + 4 * count:]
        return found
