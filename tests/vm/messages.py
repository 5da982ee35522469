"""MIDI for the tests: as bytes, as words for the `keyboard` program, and as files."""
import math
import struct

import smaf_file

GM_RESET = bytes.fromhex("f07e7f0901f7")
GS_RESET = bytes.fromhex("f04110421240007f0041f7")
XG_RESET = bytes.fromhex("f043104c00007e00f7")


def on_the_wire(exclusive):
    """An exclusive of a SMAF file, without its size."""
    return b"\xF0" + exclusive[exclusive.index(b"\x43\x79"):]


def select(program, channel=0):
    """Picks a voice of the first user bank."""
    return bytes([0xB0 | channel, 0, smaf_file.MELODIC, 0xB0 | channel, 32, 1,
                  0xC0 | channel, program])


def sine_voice(program=0, multiple=1, model=smaf_file.MA3):
    silent, carrier = smaf_file.operator(ar=0, tl=63), smaf_file.operator(multi=multiple)
    return on_the_wire(smaf_file.fm_voice(program, silent, carrier, model=model))


def sine_wave(size, period):
    return bytes(round(100 * math.sin(2 * math.pi * i / period)) & 0xFF for i in range(size))


SINE = (sine_voice() + select(0)).hex()


def note(key, length_ms=100, rest_ms=60):
    return f"90{key:02x}7f sleep={length_ms} 80{key:02x}00 sleep={rest_ms}"


def pieces(message, size):
    return [f"piece={message[at:at + size].hex()}" for at in range(0, len(message), size)]


def midi_file(*events):
    """Each event is a wait in milliseconds, and one message."""
    def stored(message):
        if message[0] != 0xF0:
            return message
        return b"\xF0" + smaf_file.varint(len(message) - 1) + message[1:]
    track = b"".join(smaf_file.varint(wait) + stored(message) for wait, message in events)
    return (smaf_file.chunk(b"MThd", struct.pack(">HHH", 0, 1, 500))
            + smaf_file.chunk(b"MTrk", track, smaf_file.end()))


def selection(program):
    """`select`, as events of a file."""
    messages = select(program)
    return [(0, messages[at:at + 3]) for at in (0, 3, 6)]
