"""Files that keep within the limits, but take much memory or time."""
import random

import smaf_file
from smaf_file import MA5, MELODIC, varint

AT_ONCE = 900  # with the ends of as many notes, it is just below the limit
FLOOD_MS = 400
VOICES = 32
STORED_PATCHES = 512
SLOWEST_SHAPE = 7


def busy_operator(draw):
    """It sounds throughout, with feedback, vibrato and tremolo."""
    body = bytearray(smaf_file.operator(ar=12, dr=3, sl=2, sr=1, rr=12, tl=draw.randrange(8, 30),
                                        multi=draw.randrange(1, 5), ws=draw.choice([0, 1, 8, 16]),
                                        fb=3))
    body[4] = 0x13
    return bytes(body)


def fm_voice(number, bank=1):
    operators = [busy_operator(random.Random(number))[:-1] + bytes([SLOWEST_SHAPE << 3 | 7])] * 4
    return smaf_file.fm_voice(number, *operators, alg=2, bank=(MELODIC, bank), model=MA5)


def every_voice(gate):
    """All sound on channel 0, so that each of its events reaches them all."""
    return b"".join(smaf_file.program(0, kind, bank=(MELODIC, 1)) +
                    b"".join(smaf_file.note(0, 30 + kind * VOICES + key, gate)
                             for key in range(VOICES)) for kind in (1, 0))


def ma5_file(sequence, stored_patches=STORED_PATCHES):
    """The two voices that play are the last that a search of the chip's memory finds."""
    setup = b"".join(fm_voice(number % 128, bank=2 + number // 128)
                     for number in range(stored_patches - 2))
    setup += smaf_file.voice_wave(0, random.Random(1).randbytes(640), model=MA5)
    setup += fm_voice(0) + smaf_file.pcm_voice(1, 0, 320, 640, rate=12000, model=MA5)
    return smaf_file.smaf(smaf_file.mobile_track(sequence, setup=setup, tick_ms=1, number=6))


def flood(event):
    """`event` makes one from its wait and a number that changes."""
    instant = b"".join(event(int(i == 0), i % 128) for i in range(AT_ONCE))
    return ma5_file(every_voice(2 * FLOOD_MS) + instant * FLOOD_MS + smaf_file.end(1))


FILES = {
    "every voice": lambda: ma5_file(every_voice(FLOOD_MS) + smaf_file.end(FLOOD_MS)),
    "notes": lambda: flood(lambda wait, n: smaf_file.note(wait, n % 100, gate=50)),
    "bends": lambda: flood(lambda wait, n: smaf_file.bend(wait, n * 127)),
    "modulation": lambda: flood(lambda wait, n: smaf_file.control(wait, 1, n)),
    "volume": lambda: flood(lambda wait, n: smaf_file.control(wait, 7, n)),
    "master volume": lambda: flood(lambda wait, n: smaf_file.master_volume(n | 64, wait, MA5)),
    "voice data": lambda: flood(lambda wait, n: varint(wait) + smaf_file.fm_voice(
        n, bank=(MELODIC, 5), model=MA5)),
    "resets": lambda: flood(lambda wait, _: varint(wait) + smaf_file.exclusive(0x7F, model=MA5)),
    "shortest loop": lambda: ma5_file(every_voice(1) + smaf_file.end(1), stored_patches=2),
}


def recording(size):
    """ADPCM of `size` bytes, which takes five times as much once it is loaded."""
    ticks = size // 16
    sequence = smaf_file.program(0, 0, bank=(0x7D, 0)) + smaf_file.note(0, 0, ticks)
    wave = smaf_file.stream(1, b"\x33\xbb" * (size // 2), wave_type=0x20)
    return smaf_file.smaf(smaf_file.mobile_track(sequence + smaf_file.end(ticks), streams=[wave]))


def dense_song(size):
    """A MIDI file of about `size` bytes, all of them notes."""
    notes = b"".join(bytes([1, 0x90, key, 100, 1, 0x80, key, 0]) for key in range(40, 90))
    track = notes * (size // len(notes)) + b"\0\xff\x2f\0"
    return smaf_file.chunk(b"MThd", b"\0\0\0\1\1\xf4") + smaf_file.chunk(b"MTrk", track)
