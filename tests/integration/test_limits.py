"""Past a limit comes a quick, clear refusal, within caps on memory and time."""
import io
import struct
import subprocess
import wave

import pytest

import smaf_file as f
from programs import SMAF, cap

MIB = 1 << 20
NOP = b"\x00\xFF\x00"


def info(data=None, path="-"):
    return subprocess.run([SMAF, "info", path], input=data, capture_output=True, preexec_fn=cap)


def score(sequence, *chunks, **options):
    return f.smaf(f.mobile_track(sequence, *chunks, **options))


def sub_sequences(phrase, count):
    listed = b"Pa:" + struct.pack(">II", 0, len(phrase)) + b",SL:" + b"a" * count + b","
    return score(phrase, f.chunk(b"MspI", listed), sequence_type=1)


def midi(track):
    return f.chunk(b"MThd", struct.pack(">HHH", 0, 1, 480)) + f.chunk(b"MTrk", track, f.end())


PAST = {
    "size": (lambda: f.sine_tone() + bytes(16 * MIB), "limit of 16 MiB"),
    "chunks": (lambda: f.smaf(f.chunk(b"Zzzz") * 4096), "limit of 4096 chunks"),
    "huffman": (lambda: score(b"\xFF\xFF\xFF\xFF\0\0", track_format=1), "limit of 8 MiB"),
    "sub-sequences": (lambda: sub_sequences(NOP * 100_000, 100_000), "limit of 8 MiB"),
    "waves": (lambda: score(f.end(), streams=[f.stream(1, bytes(15 * MIB), wave_type=0x20)]),
              "limit of 64 MiB"),
    "events": (lambda: score(f.note(1, gate=1) * 500_001), "limit of 1000000 events"),
    "one instant": (lambda: score(f.control(0, 7, 1) * 2049), "limit of 2048 events at one"),
    "setup": (lambda: score(f.end(), setup=f.fm_voice(0) * 400_000), "limit of 2048 events at one"),
    "length": (lambda: score(f.end(3_600_001)), "limit of 4 hours"),
    "wrapping length": (lambda: score((f.varint(1 << 27) + NOP[1:]) * 8), "limit of 4 hours"),
    "gate": (lambda: score(f.note(1, gate=(1 << 28) - 1)), "limit of 4 hours"),
    "tags": (lambda: f.smaf(code_type=0, option=b"ST:\x92\x85," * 1_000_000), "limit of 256 tags"),
    "midi events": (lambda: midi(b"\1\xB0\7\1" * 3_000_000), "limit of 1000000 events"),
    "midi length": (lambda: midi(b"\0\x90\x3C\x40\xFF\xFF\xFF\x7F\x80\x3C\0"), "4 hours"),
}

WITHIN = {
    "events": lambda: score(f.note(1, gate=1) * 500_000),
    "one instant": lambda: score(f.control(0, 7, 1) * 2048),
    "length": lambda: score(f.end(3_600_000)),
    "empty sub-sequences": lambda: sub_sequences(b"", 15 * MIB),
    "empty chunks": lambda: score(f.end(), f.chunk(b"Zzzz") * MIB),
    "wrong sizes": lambda: score(f.note(0), b"Mtsu\0\0\0\0\xFF" * MIB),
    "damaged exclusives": lambda: score((b"\0" + f.exclusive(1)) * MIB),
    "repeated voices": lambda: f.smaf(f.handy_track(f.HANDY_END, setup=f.ma2_voice() * 300_000)),
    "undecodable text": lambda: f.sine_tone(8, 69, f.chunk(b"OPDA", f.chunk(
        b"Dch\0", (b"ST\xFF\xFF" + b"\x81\x20" * 32767 + b"a") * 60))),
}


@pytest.mark.parametrize("name", PAST)
def test_past_a_limit_the_file_is_refused_in_one_line(name):
    build, words = PAST[name]
    result = info(build())
    assert result.returncode == 1
    assert words in result.stderr.decode() and result.stderr.count(b"\n") == 1


@pytest.mark.parametrize("name", WITHIN)
def test_the_worst_within_the_limits_loads_within_the_caps(name):
    result = info(WITHIN[name]())
    assert result.returncode == 0, result.stderr


def test_an_endless_file_is_refused():
    assert b"limit of 16 MiB" in info(path="/dev/zero").stderr


def test_a_bank_of_too_many_voices_is_refused(tmp_path):
    def render(count):
        (tmp_path / "bank").write_bytes(f.bank(*[f.bank_voice(0, f.fm_body())] * count))
        return subprocess.run([SMAF, "render", "-", "-o", "-", "--bank", tmp_path / "bank"],
                              input=f.sine_tone(), capture_output=True, preexec_fn=cap)
    assert render(4096).returncode == 0
    assert b"more than 4096 voices" in render(4097).stderr


def test_a_recording_that_is_too_long_is_refused():
    recording = io.BytesIO()
    with wave.open(recording, "wb") as file:
        file.setparams((1, 1, 8000, 0, "NONE", ""))
        file.writeframes(bytes(8000 * 601))
    result = subprocess.run([SMAF, "convert", "-", "-"], input=recording.getvalue(),
                            capture_output=True, preexec_fn=cap)
    assert result.returncode == 1 and b"limit of 600 seconds" in result.stderr
