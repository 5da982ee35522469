"""smaf check, on each side of each limit."""
import pytest

import midi_file
import smaf_file as f
from conversion import check, run

TONE = f.sine_tone()


def ma3(sequence=f.note(0), content_type=0x32, **parts):
    return f.smaf(f.mobile_track(sequence + f.end(200), **parts), content_type=content_type)


def of_size(size):
    return f.sine_tone(400, 69, f.chunk(b"JUNK", bytes(size - len(TONE) - 8)))


def with_memory(size, reserved):
    return ma3(setup=f.voice_wave(0, bytes(size - 17)) + f.fm_voice(0) + f.exclusive(7, reserved))


def with_notes(count, wait=0, before=b"", setup=f.fm_voice(0), **options):
    notes = b"".join(f.note(wait, 40 + i) for i in range(count))
    return ma3(before + f.program(0, 0, bank=(f.MELODIC, 1)) + notes, setup=setup, **options)


def with_streams(rates, reserved=2, wait=0, wave_type=0x20):
    return ma3(b"".join(f.note(wait, i, 50, channel=9) for i in range(len(rates))),
               setup=f.exclusive(7, reserved),
               streams=[f.stream(i, bytes(4000), r, wave_type) for i, r in enumerate(rates, 1)])


PCM = f.pcm_voice(0, 0, 0, 9) + f.voice_wave(0, bytes(10))
FOUR_OPERATORS = f.fm_voice(0, *[f.operator()] * 4, alg=4)
MONO = f.control(0, 126, 1, 1) + f.note(0, channel=1)
CASES = {
    "CRC": (TONE, TONE[:-1] + bytes([TONE[-1] ^ 1])),
    "structure: the file is cut short": (TONE, TONE[:-6]),
    "structure: content type": (ma3(), ma3(content_type=1)),
    "structure: a time base": (ma3(tick_ms=4), ma3(tick_ms=2)),
    "structure: a voice needs wave 0": (with_notes(1, setup=PCM),
                                        with_notes(1, setup=f.pcm_voice(0, 0, 0, 9))),
    "structure: a MIDI file": (TONE, midi_file.midi(midi_file.note())),
    "size": (of_size(256000), of_size(256001)),
    "length": (f.sine_tone(24), f.sine_tone(20)),
    "voice memory: 8177": (with_memory(8176, 0), with_memory(8177, 0)),
    "voice memory: 6129": (with_memory(6128, 2), with_memory(6129, 2)),
    "voice mode": (ma3(setup=FOUR_OPERATORS), ma3(setup=FOUR_OPERATORS, content_type=0x33)),
    "polyphony: 17 FM": (with_notes(16), with_notes(17)),
    "polyphony: 33 FM": (with_notes(32, content_type=0x33), with_notes(33, content_type=0x33)),
    "polyphony: 24 FM notes at once at 0:00.096": (with_notes(23, 1), with_notes(24, 1)),
    "polyphony: 18 FM": (with_notes(15, 1, MONO), with_notes(17, 1, MONO)),
    "polyphony: 9 PCM": (with_notes(8, setup=PCM), with_notes(9, setup=PCM)),
    "stream rate: 8050": (with_streams([16000]), with_streams([16100])),
    "stream rate: 9000": (with_streams([9000] * 2, wait=50), with_streams([9000] * 2)),
    "streams: 2 at once": (with_streams([4000] * 2), with_streams([4000] * 2, reserved=1)),
    "streams: stream 1 is not mono": (with_streams([4000]), with_streams([4000], wave_type=0xA0)),
    "stream rate: wave 1": tuple(f.smaf(f.audio_track(f.wave_note(1) + f.HANDY_END, bytes(99),
                                                      wave_type=kind), content_type=1)
                                 for kind in (b"\x11\0", b"\x12\0")),
}


@pytest.mark.parametrize("reason", CASES)
def test_a_file_fails_only_past_the_limit(reason):
    within, past = CASES[reason]
    assert check(within)[0]
    passes, verdict = check(past)
    assert not passes and f"\n  {reason}" in verdict


@pytest.mark.parametrize("ringtone, words", [
    (TONE + b"\0\0", "2 bytes trail"), (with_notes(18, 1), "polyphony: 18"),
    (f.smaf(f.mobile_track(f.note(0))), "no end marker"), (ma3(number=6), "needs an MA-5"),
    (f.sine_tone(400, 69, f.tags(1, ST="着信".encode())), "is read as"),
    (ma3(f.note(0) + f.user_event(0, 1) + f.user_event(24, 2)), "96 ms apart"),
    (ma3(f.note(0, 3, channel=9)), "no stream 4"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_a_handset_plays_in_spite_of_is_a_note(ringtone, words):
    passes, verdict = check(ringtone)
    assert passes and "  note: " in verdict and words in verdict


def test_every_file_is_checked_and_one_failure_fails_the_run(tmp_path):
    good = tmp_path / "good.mmf"
    good.write_bytes(TONE)
    result = run("check", tmp_path / "missing.mmf", good)
    assert (result.returncode, result.stdout.decode()) == (1, f"{good}: ok\n")
    assert b"missing.mmf: " in result.stderr
    assert run("check").returncode == 2
