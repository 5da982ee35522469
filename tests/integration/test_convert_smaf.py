"""SMAF to MIDI, as mido reads it; SMAF to SMAF; and the command line of smaf convert."""
import numpy as np
import pytest

import midi_file
import smaf_file as f
from conversion import convert, convert_with_remarks, info, render, run
from midi_file import notes_of, timed_messages

MELODY, DRUMS = (f.MELODIC, 0), (f.DRUMS, 0)


def notes(ringtone, *options):
    return [(round(n.time_ms), n.channel, n.key, n.velocity, round(n.gate_ms))
            for n in notes_of(convert(ringtone, *options))]


def messages(ringtone, kind):
    return [(round(ms), m) for ms, m in timed_messages(convert(ringtone)) if m.type == kind]


@pytest.mark.parametrize("ringtone, velocity", [
    (f.smaf(f.handy_track(f.handy_note(25) + f.HANDY_END, number=0), content_type=0), 127),
    (f.smaf(f.handy_track(f.handy_note(25) + f.HANDY_END), content_type=1), 127),
    (f.smaf(f.mobile_track(f.note(25) + f.end(100))), 100),
    (f.smaf(f.mobile_track(f.note(25) + f.end(100), number=6), content_type=0x34), 100),
    (f.smaf(f.mobile_track(f.note(25) + f.end(100), number=7, track_format=3)), 100),
    (f.smaf(f.phrase_track(f.handy_note(5, gate=20), 0), content_type=0xF0), 127),
], ids=["ma1", "ma2", "ma3", "ma5", "ma7", "phrase"])
def test_each_generation_gives_its_notes(ringtone, velocity):
    assert [n[:1] + n[2:] for n in notes(ringtone)] == [(100, 69, velocity, 400)]


def test_a_phrase_keeps_the_time_in_which_it_rings_out():
    ringtone = f.smaf(f.phrase_track(f.handy_note(0, gate=5), 0), content_type=0xF0)
    assert info(convert(ringtone))["length_ms"] == info(ringtone)["length_ms"] + 400


def test_general_midi_has_drums_on_channel_10_and_nothing_of_the_chips():
    sequence = (f.master_volume(90) + f.program(0, 2, 0, DRUMS) + f.control(0, 10, 20, 0)
                + f.program(0, 40, 9, (f.MELODIC, 1)) + f.bend(0, 9000, 9) + f.note(0, 36, 10)
                + f.note(1, 60, 10, channel=9) + f.end(10))
    ringtone = f.smaf(f.mobile_track(sequence, setup=f.fm_voice(40)))
    assert notes(ringtone) == [(0, 9, 36, 100, 40), (4, 0, 60, 100, 40)]
    assert {m.hex() for _, m in timed_messages(convert(ringtone))
            if not m.is_meta and "note" not in m.type} == {
                "F0 7E 7F 09 01 F7", "C9 00", "B9 0A 14", "C0 28", "E0 28 46"}
    assert "dropped 1 voice" in convert_with_remarks(ringtone)[1]


def test_handy_phone_drums_share_channel_10_at_their_own_levels():
    def drum(channel, key, volume):
        return (f.handy_control(0, 1, 0x80, channel) + f.handy_control(0, 0, key, channel)
                + f.handy_control(0, 7, volume, channel) + f.handy_note(1, 60, 10, channel))
    ringtone = f.smaf(f.handy_track(drum(0, 36, 100) + drum(1, 42, 50) + f.HANDY_END))
    assert notes(ringtone) == [(4, 9, 36, 127, 40), (8, 9, 42, 63, 40)]


def test_a_tune_in_register_writes_becomes_notes_and_bends():
    def registers(wait, fnum, key_on=0x20):
        return (f.ticks(wait) + f.handy_exclusive(0x43, 3, 0x90, 0xB0, fnum & 0xFF)
                + b"\0" + f.handy_exclusive(0x43, 3, 0x90, 0xC0, key_on | 4 << 2 | fnum >> 8))
    tune = registers(1, 580) + registers(9, 615) + registers(10, 345) + registers(10, 345, 0)
    ringtone = f.smaf(f.handy_track(tune + f.handy_wait(5) + f.HANDY_END))
    assert notes(ringtone) == [(4, 0, 69, 127, 76), (80, 0, 60, 127, 40)]
    semitones = {ms: round(m.pitch / 4096) for ms, m in messages(ringtone, "pitchwheel")}
    assert semitones == {4: 0, 40: 1, 80: 0}


BENT = f.control(0, 15, 12) + f.bend(0, 16383) + f.note(0, 57, 200) + f.end(200)
BENT_PHRASE = (b"\0" + f.handy_exclusive(0x43, 4, 2, 1, 12) + f.handy_control(0, 4, 127, 1)
               + f.handy_note(0, 57, 40, 1))


@pytest.mark.parametrize("ringtone, semitones", [
    (f.smaf(f.mobile_track(BENT)), 2),
    (f.smaf(f.mobile_track(BENT, number=6), content_type=0x34), 12),
    (f.smaf(f.phrase_track(BENT_PHRASE, 0), content_type=0xF0), 12),
], ids=["ma3", "ma5", "phrase"])
def test_a_chips_own_way_to_set_the_bend_range_sounds_and_reaches_midi(ringtone, semitones):
    for song in ringtone, convert(ringtone):
        spectrum = np.abs(np.fft.rfft(render(song)[4800:28800, 0]))
        assert 2 * spectrum.argmax() == pytest.approx(220 * 2 ** (semitones / 12), rel=0.02)


def test_a_sixteenth_melody_shares_a_channel_with_its_own_program():
    parts = (f.program(0, i % 15, i, MELODY) + f.note(1, 40 + i, 99, channel=i) for i in range(16))
    ringtone = f.smaf(f.mobile_track(b"".join(parts) + f.end(99)))
    assert [n[2] for n in notes(ringtone)] == list(range(40, 56))
    assert 9 not in [n[1] for n in notes(ringtone)]
    assert (40, 9) in [(ms, m.program) for ms, m in messages(ringtone, "program_change")]
    assert "too few channels" in convert_with_remarks(ringtone)[1]


def test_the_master_track_gives_tempo_time_and_key():
    master = f.master_track(b"\0\xBA\3\0\xB8\x1E\0\xF0" + f.varint(400000) + f.ticks(300) + b"\xF0"
                            + f.varint(600000))
    ringtone = f.smaf(f.mobile_track(f.note(450) + f.end(100)), master)
    assert [(ms, m.tempo) for ms, m in messages(ringtone, "set_tempo")] == [(0, 400000),
                                                                            (1200, 600000)]
    assert messages(ringtone, "time_signature")[0][1].numerator == 3
    assert messages(ringtone, "key_signature")[0][1].key == "Gm"
    assert notes(ringtone) == [(1800, 0, 69, 100, 400)]


def test_bar_lines_give_the_bars_and_a_missing_tempo():
    master = f.master_track(f.ticks(100) + b"\x71" + (f.ticks(400) + b"\x71") * 2)
    ringtone = f.smaf(f.mobile_track(f.note(0) + f.end(1000)), master)
    assert [ms for ms, _ in messages(ringtone, "time_signature")] == [400]
    assert [(ms, m.tempo) for ms, m in messages(ringtone, "set_tempo")] == [(400, 400000)]


def test_only_what_lies_between_the_points_is_played():
    before, heard = f.program(0, 7) + f.note(0, 50) + f.control(100, 7, 33), f.note(5, 60, 100)
    points = f.points(len(before), len(before + heard) + 4)
    ringtone = f.smaf(f.mobile_track(before + heard + f.control(50, 7, 1) + f.end(9), points))
    assert notes(ringtone) == [(20, 0, 60, 100, 200)]
    assert [(ms, m.value) for ms, m in messages(ringtone, "control_change")] == [(0, 33)]


@pytest.mark.parametrize("title", ["Été", "着信: 表", "벨 소리", "Ёлка ☃"])
def test_tags_and_channel_status_come_back(title):
    ringtone = f.sine_tone(400, 69, f.tags(ST=title, AN="Me", CR="(c)"), status=b"\x30")
    again = convert(convert(ringtone))
    assert info(again)["tags"] == {"ST": title, "AN": "Me", "CR": "(c)"}
    assert again[again.index(b"MTR\5") + 12] == 0x30


def test_with_its_voices_a_file_comes_back_sample_for_sample():
    setup = (f.fm_voice(0, *[f.operator(tl=9, fb=3, ws=9)] * 4, alg=5)
             + f.pcm_voice(1, 0, 8, 40) + f.voice_wave(0, bytes(range(0, 256, 5))))
    sequence = (f.program(0, 0, 3, (f.MELODIC, 1)) + f.program(0, 1, 9, (f.MELODIC, 1))
                + f.note(0, channel=3) + f.note(9, 60, channel=9) + f.bend(9, 99, 3) + f.end(90))
    ringtone = f.smaf(f.mobile_track(sequence, setup=setup))
    song = convert(ringtone, "--keep-voices")
    assert np.array_equal(render(song), render(ringtone))
    assert np.array_equal(render(convert(song)), render(ringtone))


def test_with_its_voices_an_ma2_file_sounds_the_same():
    sequence = f.handy_control(0, 0, 0) + f.handy_note(1) + f.handy_wait(100) + f.HANDY_END
    ringtone = f.smaf(f.handy_track(sequence, setup=f.ma2_voice()))
    original, copy = render(ringtone), render(convert(ringtone, "--keep-voices"))
    assert (original - copy).std() < original.std() / 10


def test_a_short_stream_travels_as_a_voice_and_a_long_one_is_named():
    def with_stream(size, music=b""):
        wave = (bytes([60] * 10 + [196] * 10) * 4000)[:size]
        return f.smaf(f.mobile_track(music + f.note(0, 0, channel=9) + f.end(100),
                                     streams=[f.stream(1, wave)]))
    original, copy = render(with_stream(4000)), render(convert(with_stream(4000), "--keep-voices"))
    assert copy.std() == pytest.approx(original.std(), rel=0.1)
    for size, options in ((70000, ["--keep-voices"]), (4000, [])):
        with_music = with_stream(size, f.note(0, 60))
        assert "dropped 1 stream note" in convert_with_remarks(with_music, *options)[1]
        refused = run("convert", *options, "-", "-", data=with_stream(size))
        assert (refused.returncode, refused.stdout) == (1, b"") and b"smaf render" in refused.stderr


@pytest.mark.parametrize("status, words", [(0xF9, "sending it"), (0xFE, "saving and editing it")])
def test_what_the_copy_status_forbids_is_named(status, words):
    ringtone = bytearray(convert(midi_file.midi(midi_file.note())))
    assert convert_with_remarks(bytes(ringtone))[1] == ""
    ringtone[ringtone.index(b"CNTI") + 11] = status
    assert f"copy status forbids {words}" in convert_with_remarks(bytes(ringtone))[1]


def test_an_audio_track_travels_at_its_own_level():
    sequence = f.wave_note(1) + f.handy_wait(100) + f.HANDY_END
    ringtone = f.smaf(f.audio_track(sequence, b"\x44\x44\xCC\xCC" * 400), content_type=1)
    copy = render(convert(ringtone, "--keep-voices"))
    assert copy.std() == pytest.approx(render(ringtone).std(), rel=0.1)


def test_an_ma3_file_can_be_given_a_title(tmp_path):
    output = tmp_path / "NEW.MMF"
    assert run("convert", "--title=New", "-", output, data=f.sine_tone()).returncode == 0
    assert info(output.read_bytes())["title"] == "New"
    assert np.array_equal(render(output.read_bytes()), render(f.sine_tone()))


def test_the_input_is_never_overwritten_under_any_name(tmp_path):
    source, link = tmp_path / "a.mmf", tmp_path / "b.mid"
    source.write_bytes(f.sine_tone())
    link.symlink_to(source)
    for output in (source, link):
        result = run("convert", source, output)
        assert result.returncode == 1 and b"overwrite" in result.stderr
    assert source.read_bytes() == f.sine_tone()


@pytest.mark.parametrize("data, name, options, status, words", [
    (b"some text", "a.mmf", [], 1, "not a SMAF file, a MIDI file or a recording"),
    (b"melo" + bytes(40), "a.mmf", [], 1, "an MFi"),
    (b"", "a.mmf", [], 1, "empty"),
    (f.sine_tone()[:20], "a.mid", [], 1, "cut short"),
    (f.smaf(f.handy_track(f.handy_note(1))), "a.mmf", [], 1, "only an MA-3 file"),
    (midi_file.midi(midi_file.note()), "a.mid", [], 1, "not a SMAF file"),
    (midi_file.midi(midi_file.note()), "a.mmf", ["--chip=ma2"], 2, "does not apply"),
    (f.sine_tone(), "a.wav", [], 2, "smaf render"),
    (f.sine_tone(), "a.mid", ["--karaoke"], 2, "does not apply"),
    (f.sine_tone(), "a.mid", ["--voices=8"], 2, "16 or 32"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_failure_names_its_cause_and_leaves_the_old_file(tmp_path, data, name, options, status,
                                                           words):
    output = tmp_path / name
    output.write_bytes(b"old")
    result = run("convert", *options, "-", output, data=data)
    assert result.returncode == status and words in result.stderr.decode()
    assert list(tmp_path.iterdir()) == [output] and output.read_bytes() == b"old"
