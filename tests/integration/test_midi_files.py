"""MIDI files in the forms that people have them: wrapped, looped, or with stray bytes."""
import struct

import numpy as np
import pytest

from conversion import convert, convert_with_remarks, info, peak_db, render, run
from listening import key_of
from midi_file import control, meta, midi, note, program, tempo, track
from smaf_reader import Score

FLUTE = program(73)
CYMBAL = note(0, 49, 20, 127, channel=9)


def onsets(song, *options):
    return [(n.time_ms, n.key) for n in Score(convert(song, *options)).notes]


def riff_chunk(name, *parts):
    body = b"".join(parts)
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


@pytest.mark.parametrize("message", [b"\xF1\x10", b"\xF2\x01\x02", b"\xF3\x05", b"\xF4", b"\xF6",
                                     b"\xF8", b"\xFA", b"\xFE"])
def test_a_system_message_in_a_track_is_skipped_and_its_time_counts(message):
    song = midi([(0, b"\x90\x3C\x40"), (40, message), (100, b"\x3E\x40")])
    assert onsets(song) == [(0, 60), (100, 62)]
    assert "skipped system messages" in info(song)["warnings"][0]


def test_a_real_time_byte_inside_a_message_is_skipped():
    assert onsets(midi([(0, b"\x90\xF8\x3C\xFE\x40")] + note(100, 62))) == [(0, 60), (100, 62)]


def test_escaped_messages_and_an_exclusive_with_no_end_are_read():
    unended = [(0, b"\xF0\7\x7F\x7F\4\4\0\x42\0")]
    assert onsets(midi(unended + note(8) + [(200, b"\xF7\3\x90\x3C\x40")])) == [(8, 62), (200, 62)]


def test_the_tracks_of_format_2_play_in_turn_each_at_its_own_tempo():
    song = midi(tempo(1000000) + note(0, 60), note(100, 62), note(0, 64), form=2)
    assert onsets(song) == [(0, 60), (300, 62), (400, 64)]


def test_rmid_has_its_chunks_in_any_order():
    tags = riff_chunk(b"LIST", b"INFO", riff_chunk(b"INAM", b"Tune\0"), riff_chunk(b"IART", b"Me"))
    song = riff_chunk(b"RIFF", b"RMID", riff_chunk(b"DISP", b"odd"), tags,
                      riff_chunk(b"data", midi(note(40))), riff_chunk(b"RIFF", b"DLS "))
    assert onsets(song) == [(40, 60)]
    assert (info(song)["title"], info(song)["artist"]) == ("Tune", "Me")
    assert "no DLS" in convert_with_remarks(song)[1]


@pytest.mark.parametrize("wrong_track", [0, 1])
@pytest.mark.parametrize("error, padding", [(-12, 0), (-5, 0), (-1, 0), (3, 0), (999, 0), (0, 3)])
def test_a_track_of_the_wrong_size_loses_no_notes(wrong_track, error, padding):
    tracks = [track(note(0, 60)), track(note(100, 62)), track(note(200, 64))]
    body = tracks[2 * wrong_track][8:]
    tracks[2 * wrong_track] = b"MTrk" + struct.pack(">I", len(body) + error) + body + bytes(padding)
    song = midi([], [], [])[:14] + b"".join(tracks)
    assert onsets(song) == [(0, 60), (100, 62), (200, 64)]
    assert len(info(song)["warnings"]) == (0 if wrong_track and padding else 1)


def test_junk_after_a_last_track_with_no_end_is_not_played():
    song = midi([])[:14] + b"MTrk\0\0\0\7" + b"\0\x90\x3C\x40\x64\x3C\0" + b"\x1A" * 60
    assert onsets(song) == [(0, 60)]


def test_damage_before_the_first_note_is_a_failure():
    result = run("render", "-", "-o", "-", data=midi(meta(1, b"a") + [(0, b"\x10")] + note()))
    assert result.returncode == 1 and b"breaks off at byte" in result.stderr


def test_a_song_with_no_notes_plays_its_silence_and_says_so():
    result = run("render", "-", "-o", "-", data=midi(meta(1, b"rest", 500)))
    assert result.returncode == 0 and b"is silent" in result.stderr
    assert len(render(midi(meta(1, b"rest", 500)))) == 500 * 48


@pytest.mark.parametrize("marks, keys", [
    (meta(6, b"loopStart", 400) + meta(6, b"loopEnd", 800), [60, 67, 67, 72]),
    (meta(6, b"Loop Start", 400), [60, 67, 72, 67, 72]),
    (meta(7, b"LOOP_END", 800), [60, 67, 60, 67, 72]),
    (control(111, 0, 800), [60, 67, 72, 72]),
    (control(110, 0) + control(111, 0, 800), [60, 67, 72, 60, 67, 72]),
    (meta(6, b"loopStarts here", 400), [60, 67, 72, 60, 67, 72])])
def test_loop_marks_say_what_is_repeated(marks, keys):
    song = midi(FLUTE + marks + note(0, 60, 400) + note(400, 67, 400) + note(800, 72, 400))
    sound = render(song, "--loops=2")
    assert [key_of(sound[48 * (400 * i + 150):][:9600]) for i in range(len(keys))] == keys
    assert peak_db(np.r_[sound[48 * (400 * len(keys) + 250):].ravel(), 0]) < -40


def test_conversion_names_a_loop_that_it_cannot_keep():
    song = midi(note() + control(111, 0, 100) + note(100))
    assert "dropped 1 loop: a handset repeats the whole song" in convert_with_remarks(song)[1]


def test_a_closing_cymbal_rings_out_and_the_length_stays():
    assert peak_db(render(midi(CYMBAL))[48 * 300:]) > -40
    assert info(midi(CYMBAL))["length_ms"] == 20


def test_conversion_names_the_cut_ending_or_bakes_it_in():
    assert "ring-out was not asked for" in convert_with_remarks(midi(note() + CYMBAL))[1]
    ringtone, remarks = convert_with_remarks(midi(CYMBAL), "--ring-out")
    sound = render(ringtone)
    assert remarks == "" and peak_db(sound[48 * 300:]) > -40 > peak_db(sound[-4800:])


def test_guide_ranges_are_read_back_with_the_phrases_after_them():
    guide = meta(0x7F, b"\x43\2\1\6\0", 100) + meta(0x7F, b"\x43\2\1\6\1", 200)
    made = info(convert(midi(guide + meta(0x7F, b"\x43\x7B\2\3", 300) + note(300))))
    assert made["warnings"] == [] and [p["name"] for p in made["phrases"]] == ["P0", "PA"]


def test_an_excerpt_starts_with_the_settings_and_notes_of_its_time():
    sweep = [event for i in range(3000) for event in control(11, i % 100, i // 2)]
    song = midi(FLUTE + sweep + note(0, 50) + note(1000, 55, 1000) + note(1500, 60, 1000)
                + note(1900, 38, 400, channel=9) + note(2400, 64) + note(4000, 66))
    made = Score(convert(song, "--start=0:02", "--max-seconds=1500ms"))
    assert [(n.time_ms, n.key, n.gate_ms) for n in made.notes] == [(0, 60, 500), (400, 64, 100)]
    assert made.programs() == [(124, 0, 73)] and made.controls() == [(11, 99)]
    result = run("convert", "--start=5s", "-", "-", data=song)
    assert result.returncode == 1 and b"ends at 4.1 s" in result.stderr
