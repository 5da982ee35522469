"""smaf check, on each side of the rules for a file's structure, its patches and its playing."""
import binascii

import pytest

import graphics as g
import smaf_file as f
from conversion import check, info
from programs import BUILD

NOTES = f.handy_note(0) + f.handy_note(50) + f.handy_note(100) + f.HANDY_END
SCORE = f.mobile_track(f.note(0) + f.end(200))
OWN = f.program(0, 0, bank=(f.MELODIC, 1))


def handy(*chunks, notes=NOTES, **header):
    return f.handy_track(notes, *chunks, setup=f.ma2_voice(), **header)


def ma2(*tracks, **header):
    return f.smaf(*tracks, **{"content_type": 1, **header})


def ma3(sequence, *chunks, **parts):
    return f.smaf(f.mobile_track(sequence + f.end(200), *chunks, **parts))


def waves(count):
    return ma2(f.audio_track(f.wave_note(0) + f.HANDY_END, *[bytes(99)] * count))


def with_byte(track, offset, value):
    """`offset` counts from the track's format type."""
    return track[:8 + offset] + bytes([value]) + track[9 + offset:]


def pcm(loop, end, level=0, rr=15, rate=8000, key=60, wave_format=3):
    body = bytearray(f.pcm_body(0, loop, end, rate, wave_format))
    body[5] = rr << 4
    voice = f.exclusive(1, f.MELODIC, 1, 0, 0, 1, *f.pack(body))
    wave = f.voice_wave(0, bytes([level] * 50), wave_format)
    return ma3(OWN + f.note(0, key), setup=voice + wave)


def started(*offsets):
    return ma2(*(handy(f.points(start=at), number=n) for n, at in enumerate(offsets, 1)))


def stream_numbered(number):
    return ma3(f.note(0), streams=[f.stream(number, bytes(9))])


FAULTS = {
    "content type 72 is reserved (SMAF specification 4.2.2)":
        (f.smaf(SCORE, content_type=0x52), f.smaf(SCORE, content_type=0x72)),
    "content type 43 is for the MA-3":
        (ma2(handy(), content_type=0x41), ma2(handy(), content_type=0x43)),
    "looks for scores 0 to 4": (ma2(handy(number=4)), ma2(handy(number=6))),
    "MTR 5 is in Handy Phone Standard": (f.smaf(SCORE), f.smaf(handy(number=5))),
    "whose score is track 5": (f.smaf(SCORE), ma3(f.note(0), number=2)),
    "MTR 2 is not in Handy Phone Standard":
        (ma2(handy(number=2)), ma2(f.mobile_track(f.note(0) + f.end(9), number=2))),
    "MTR 1 has sequence type 1": (ma2(handy()), ma2(with_byte(handy(), 1, 1))),
    "sequence type 2 is reserved": (f.smaf(SCORE), f.smaf(with_byte(SCORE, 1, 2))),
    "below 4 ms is not allowed, as in MTR 1":
        (ma2(handy(tick_ms=2, number=0), handy()), ma2(handy(tick_ms=2), handy(number=2))),
    "different time bases": (ma2(handy(tick_ms=5), handy(tick_ms=5, number=2)),
                             ma2(handy(tick_ms=5), handy(tick_ms=10, number=2))),
    "start points are at different times (MA-1/MA-2 specification 5.5)":
        (started(6, 6), started(6, 3)),
    "start points": (started(0, 3), started(0, 6)),
    "code type 05": (ma2(handy(), code_type=0x23), ma2(handy(), code_type=5)),
    "code type 10 is reserved": (f.smaf(SCORE, code_type=5), f.smaf(SCORE, code_type=0x10)),
    "has 33 waves": (waves(32), waves(33)),
    "has no wave": (waves(1), waves(0)),
    "samples do not have 4 bits": (waves(1), ma2(f.audio_track(
        f.wave_note(0) + f.HANDY_END, bytes(99), wave_type=b"\x11\x10"))),
    "two chunks have the name MTR 1": (ma2(handy(), handy(number=2)), ma2(handy(), handy())),
    "two chunks have the name OPDA": (f.smaf(f.tags(), SCORE), f.smaf(f.tags(), f.tags(), SCORE)),
    "MTR 5 has two Mtsu chunks": (ma3(f.note(0)), ma3(f.note(0), f.chunk(b"Mtsu"))),
    "stream 33 has a number above 32": (stream_numbered(32), stream_numbered(33)),
    "loop point, 41, after its end point, 40 (MA-3 guideline 5.7)": (pcm(40, 40), pcm(41, 40)),
    "end point at 51": (pcm(50, 50), pcm(0, 51)),
    "end point at 0": (pcm(0, 1, wave_format=0), pcm(0, 0, wave_format=0)),
    "ends on a loud sample": (pcm(40, 40, level=3, rr=0), pcm(40, 40, level=4, rr=0)),
    "envelope then holds": (pcm(40, 40, level=156, rr=2), pcm(40, 40, level=156, rr=1)),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_file_that_breaks_a_rule_fails_and_the_rule_is_named(words):
    legal, broken = FAULTS[words]
    assert check(legal) == (True, "standard input: ok\n")
    passes, verdict = check(broken)
    assert not passes and any(words in line and "note:" not in line and line.endswith(")")
                              for line in verdict.splitlines())


def after_a_note(change, wait):
    return ma3(f.note(0, gate=10) + change + f.note(wait))


def bend_range(semitones):
    return ma3(f.control(0, 101, 0) + f.control(0, 100, 0) + f.control(0, 6, semitones) + f.note(0))


def stream_panned(wait):
    return ma3(f.note(0, 0, 20, channel=9) + f.varint(wait) + f.exclusive(0x0B, 1, 0, 9),
               streams=[f.stream(1, bytes(900))])


def ma2_voices(count):
    return ma2(f.handy_track(NOTES, setup=b"".join(map(f.ma2_voice, range(count)))))


MONO, RESET = f.control(0, 126, 1), f.control(0, 121, 0)
REMARKS = {
    "at 0:00.396, a key is struck while it still sounds":
        (ma3(f.note(0) + f.note(100)), ma3(f.note(0) + f.note(99))),
    "at 0:00.220, the volume or pan jumps":
        (after_a_note(f.control(50, 7, 20), 6), after_a_note(f.control(50, 7, 20), 5)),
    "may click (MA-3 guideline 5.2)":
        (after_a_note(f.control(50, 11, 110), 0), after_a_note(f.control(50, 10, 0), 0)),
    "volume or pan jumps": (ma3(f.master_volume(20) + f.note(0)),
                            after_a_note(f.master_volume(20, wait=50), 0)),
    "outside 1.5 to 48 kHz": (pcm(0, 40, rate=24000, key=72), pcm(0, 40, rate=24000, key=73)),
    "out of tune": (pcm(0, 40, rate=3000, key=48), pcm(0, 40, rate=3000, key=47)),
    "a key above 114": (ma3(f.note(0, 114)), ma3(f.note(0, 115))),
    "a program change during a note":
        (ma3(f.note(0) + f.program(100, 1)), ma3(f.note(0) + f.program(99, 1))),
    "bend range is above 24": (bend_range(24), bend_range(25)),
    "reset before the start point": (ma3(RESET + f.note(0)),
                                     ma3(RESET + f.note(9) + f.note(9, 60), f.points(start=9))),
    "turned on or off in mid-song": (ma3(MONO + f.note(0)), ma3(f.note(0) + MONO)),
    "start together in mono mode": (ma3(MONO + f.note(0) + f.note(1, 60)),
                                    ma3(MONO + f.note(0) + f.note(0, 60))),
    "a stream's own pan": (stream_panned(20), stream_panned(10)),
    "outside banks and kits 0 to 9": (ma3(f.note(0), setup=f.fm_voice(0, bank=(f.MELODIC, 9))),
                                      ma3(f.note(0), setup=f.fm_voice(0, bank=(f.MELODIC, 10)))),
    "pass over an MA-3 track": (f.smaf(handy(), SCORE), ma2(handy(), SCORE)),
    "it has no notes": (ma3(f.note(0)), ma3(b"")),
    "it has over 16 voices": (ma2_voices(16), ma2_voices(17)),
    "has no voice for a note": (ma2_voices(1), ma2_voices(0)),
    "its gate time is 0": (ma2(handy()), ma2(handy(notes=f.handy_note(0, gate=0) + NOTES))),
    "forbidden number": (ma2(handy()), ma2(handy(notes=b"\0\x2D\x10" + NOTES))),
}


@pytest.mark.parametrize("words", REMARKS)
def test_what_yamaha_advises_against_is_a_note(words):
    clean, careless = REMARKS[words]
    assert check(clean) == (True, "standard input: ok\n")
    passes, verdict = check(careless)
    assert passes and "  note: " in verdict and words in verdict


def test_a_second_crc_after_the_first_is_no_cause_for_a_warning():
    tone = f.sine_tone()
    twice = tone + binascii.crc_hqx(tone, 0xFFFF).to_bytes(2, "big")
    assert info(twice)["warnings"] == [] and check(twice) == (True, "standard input: ok\n")


def test_indexed_colours_and_a_second_graphics_track_are_legal():
    track = g.track(g.show(g.rectangle(2, 2, 3)))
    assert check(f.smaf(SCORE, with_byte(track, 3, 1), track[:3] + b"\1" + track[4:]))[0]
    assert not check(f.smaf(SCORE, with_byte(track, 3, 2)))[0]


def test_a_broken_image_fails():
    if "#define HAVE_GRAPHICS 1" not in (BUILD / "config.h").read_text():
        pytest.skip("built without graphics")
    whole = g.png("rg bw")
    good, bad = (f.smaf(SCORE, g.track(g.show(g.image(0)), images=[data]))
                 for data in (whole, whole[:-30]))
    assert check(good)[0]
    passes, verdict = check(bad)
    assert not passes and "  graphics: image 0 is skipped: broken PNG" in verdict
