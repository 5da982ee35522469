"""Builds Yamaha's .vm5 and .vma banks. smaf_file has .vm3."""
import struct

from smaf_file import MELODIC, PCM_BODY_BYTES, chunk


def filter_bytes(cutoff, resonance=0, is_pcm=False, noise=False):
    """The MA-5's low-pass, held at one cutoff."""
    return (bytes([0x10 | is_pcm << 3 | noise << 1, resonance]) + bytes(divmod(cutoff, 128)) * 5
            + bytes([31, 0, 0, 0, 0]) + b"\x1D\x4A" * 4 + bytes([0x40, 0]))


def vm5_voice(program, body, name=b"", low_pass=b""):
    kind = (len(body) == PCM_BODY_BYTES) | bool(low_pass) << 1
    record = bytes([MELODIC, 0, program, 0, kind]) + low_pass + body
    return struct.pack(">H16sB", program, name, len(record)) + record


def vm5(*voices, wave=b""):
    """Its one wave, if any, has the number 0 and is signed 8-bit."""
    waves = chunk(b"WVM5", struct.pack(">B16xHB", 0, 1 + len(wave), 3), wave) if wave else b""
    return chunk(b"VOM5", *voices) + waves


def vma(count, multi=1, key=0):
    """`count` sines. 79 of them are a drum bank."""
    operators = bytes([0x14, 0xF0, 0x00, 0xFC, 0, multi << 4 | 4, 0xF0, 0xF0, 0, 0]) + bytes(10)
    return chunk(b"FM  ", *(struct.pack("16s", b"Sine %d" % i) for i in range(count)),
                 *(bytes([0, 4, i, 0, 1]) + operators + bytes([key]) for i in range(count)))
