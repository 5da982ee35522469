"""Builds MIDI files byte by byte, and reads them with mido.

An event is (tick, bytes), and a track is lists of them joined with +. A tick is 1 ms by default.
"""
import io
import struct

import mido

from smaf_file import chunk, varint
from smaf_reader import Note


def track(events):
    body, now = b"", 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        body, now = body + varint(tick - now) + message, tick
    return chunk(b"MTrk", body, b"\0\xFF\x2F\0")


def midi(*tracks, division=500, form=None):
    header = struct.pack(">HHH", form or len(tracks) > 1, len(tracks), division)
    return chunk(b"MThd", header) + b"".join(map(track, tracks))


def note(tick=0, key=60, length=100, velocity=100, channel=0):
    return [(tick, bytes([0x90 | channel, key, velocity])),
            (tick + length, bytes([0x80 | channel, key, 0]))]


def control(number, value, tick=0, channel=0):
    return [(tick, bytes([0xB0 | channel, number, value]))]


def program(number, bank=None, tick=0, channel=0):
    select = [control(*pair, tick, channel)[0] for pair in zip((0, 32), bank or ())]
    return select + [(tick, bytes([0xC0 | channel, number]))]


def meta(kind, data, tick=0):
    return [(tick, bytes([0xFF, kind]) + varint(len(data)) + data)]


def tempo(beat_us, tick=0):
    return meta(0x51, beat_us.to_bytes(3, "big"), tick)


def exclusive(*data, tick=0):
    return [(tick, b"\xF0" + varint(len(data) + 1) + bytes([*data, 0xF7]))]


def parameter(number, msb, lsb=None, tick=0, channel=0):
    """Sets a registered parameter."""
    pairs = [(101, 0), (100, number), (6, msb)] + [(38, lsb)] * (lsb is not None)
    return [event for pair in pairs for event in control(*pair, tick, channel)]


def bend(amount, tick=0, channel=0):
    """From -1 to 1."""
    value = min(round(8192 + 8192 * amount), 16383)
    return [(tick, bytes([0xE0 | channel, value & 127, value >> 7]))]


def gs(*body, tick=0):
    """Roland's message of an address and its data."""
    return exclusive(0x41, 0x10, 0x42, 0x12, *body, -sum(body) & 127, tick=tick)


def xg(*body, tick=0):
    return exclusive(0x43, 0x10, 0x4C, *body, tick=tick)


def reset(standard, tick=0):
    return {"GM": exclusive(0x7E, 0x7F, 9, 1, tick=tick), "GS": gs(0x40, 0, 0x7F, 0, tick=tick),
            "GM2": exclusive(0x7E, 0x7F, 9, 3, tick=tick), "XG": xg(0, 0, 0x7E, 0, tick=tick),
            None: []}[standard]


def timed_messages(data):
    """(ms, mido message), with the tracks merged."""
    now = 0.0
    for message in mido.MidiFile(file=io.BytesIO(data)):
        now += message.time * 1000
        yield now, message


def notes_of(data):
    """In order of onset. One that never ends has a gate of None."""
    notes, held = [], {}
    for now, message in timed_messages(data):
        if message.type not in ("note_on", "note_off"):
            continue
        waiting = held.setdefault((message.channel, message.note), [])
        if message.type == "note_on" and message.velocity:
            waiting.append(len(notes))
            notes.append(Note(now, message.channel, message.note, message.velocity, None))
        elif waiting:
            index = waiting.pop(0)
            notes[index] = notes[index]._replace(gate_ms=now - notes[index].time_ms)
    return notes
