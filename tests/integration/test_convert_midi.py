"""MIDI to SMAF, rule by rule, and MIDI files played directly."""
import struct
import subprocess

import numpy as np
import pytest

import smaf_file
from conversion import (check, convert, convert_with_remarks, info, onset_error_ms, peak_db, render,
                        run)
from midi_file import control, exclusive, meta, midi, note, program, tempo
from programs import SMAFCTL, SONGS
from smaf_reader import Score, chunks, top_chunks


def score(*tracks, options=()):
    return Score(convert(midi(*tracks), *options))


def remarks(*tracks):
    return convert_with_remarks(midi(*tracks))[1]


def chord(count, length=200):
    return [event for i in range(count) for event in note(0, 40 + i, length, 127, i % 8)]


def test_the_layout_is_that_of_real_files():
    made = score(meta(3, b"Tune") + tempo(500000) + note())
    assert list(made.chunks) == [b"CNTI", b"OPDA", b"MTR\5", b"MSTR"]
    assert made.chunks[b"CNTI"] == b"\x00\x32\x01\xF8\x00"
    assert made.header == b"\2\0\2\2"
    assert list(made.parts) == [b"Mtsu", b"MspI", b"Mtsq"]
    assert made.setup == [b"\x7F", b"\x07\x00"]
    assert made.parts[b"Mtsq"].startswith(b"\0\xF0\7\x43\x79\6\x7F\0")
    assert made.messages[-1] == (100, b"\xFF\x2F\0")


@pytest.mark.parametrize("tick_ms", [4, 5, 10, 20])
def test_tempo_changes_in_another_track_do_not_drift(tick_ms):
    tempos = [event for i in range(600) for event in tempo(30011 + i * 37, 97 * i)]
    notes = [event for i in range(1000) for event in note(59 * i, 60 + i % 12, 20)]
    song = midi(tempos, notes, division=96)
    made = Score(convert(song, f"--time-base={tick_ms}", "--volume=90"))
    assert made.tick_ms == tick_ms
    assert onset_error_ms(song, made) <= tick_ms / 2 + 0.01


def test_smpte_time_ignores_the_tempo():
    song = midi(tempo(100000) + note(1000), division=0xE728)  # 25 frames of 40 ticks
    assert Score(convert(song)).notes[0].time_ms == 1000


@pytest.mark.parametrize("name", ["tttheme2.mid", "chemistry_lab.mid", "be_sharp_bw_redfarn.mid"])
def test_a_real_song_keeps_its_onsets_and_passes(name):
    song = (SONGS / name).read_bytes()
    ringtone = convert(song, "--volume=80")
    assert onset_error_ms(song, Score(ringtone)) <= 2.01
    assert check(ringtone)[0]


@pytest.mark.parametrize("channel, bank, number, written", [
    (0, (0, 0), 5, (124, 0, 5)), (0, (121, 3), 5, (124, 0, 5)), (9, (0, 0), 25, (125, 0, 0)),
    (0, (122, 3), 5, (124, 3, 5)), (9, (124, 9), 5, (124, 9, 5)), (0, (124, 10), 5, (124, 0, 5)),
    (0, (123, 7), 4, (125, 0, 4)), (0, (125, 0), 10, (125, 0, 0)), (0, (127, 0), 5, (124, 0, 5)),
])
def test_banks_are_mapped(channel, bank, number, written):
    made = score(program(number, bank, channel=channel) + note(channel=channel))
    assert made.programs(channel) == [written]


def test_a_bank_select_waits_for_a_program_change():
    made = score(control(0, 125) + note() + program(1, tick=200) + note(200))
    assert made.programs() == [(124, 0, 0), (125, 0, 1)]


def test_general_midi_banks_go_to_the_user_bank_that_has_a_voice():
    voice = smaf_file.fm_voice(5)
    made = score([(0, voice)] + program(5) + note())
    assert made.programs() == [(124, 1, 5)]
    assert made.setup[1] == voice[6:-1]


def test_key_control_is_off_for_drums_and_empty_channels():
    made = score(note() + program(0, (125, 0), channel=1) + note(channel=1) + note(channel=9))
    assert made.status == b"\x00" + b"\x40" * 15
    assert score(program(0, (124, 0), channel=9) + note(channel=9)).status[9] == 0


def test_unknown_controllers_are_dropped_and_named():
    kept = [(1, 9), (7, 90), (10, 0), (11, 80), (64, 127), (120, 0), (121, 0), (123, 0)]
    events = [e for pair in [(91, 40), *kept, (93, 1)] for e in control(*pair)] + note()
    assert score(events).controls() == kept
    assert "dropped 2 control changes: the MA-3 has no controller 91, 93" in remarks(events)


def test_data_entry_for_other_parameters_does_not_land_on_the_bend_range():
    pairs = [(101, 0), (100, 0), (6, 12), (38, 0), (99, 1), (98, 8), (6, 3), (100, 9), (6, 64)]
    events = [event for pair in pairs for event in control(*pair)] + note()
    assert score(events).controls() == [(101, 0), (100, 0), (6, 12), (38, 0)]
    assert "dropped 2 data entry messages" in remarks(events)


def test_velocity_is_stated_again_after_a_controller_reset():
    made = score(note() + control(121, 0, 150) + note(200) + note(400))
    assert [n.velocity for n in made.notes] == [100, 100, 100]


def test_notes_that_the_chip_cannot_play_are_named():
    events = note(key=114) + note(key=115) + note(key=12, channel=9) + [(0, b"\xD0\x40")]
    assert [n.key for n in score(events).notes] == [114]
    for words in ("1 note: the MA-3 has no keys above 114", "1 drum note", "1 aftertouch"):
        assert words in remarks(events)


def test_every_note_gets_a_gate():
    no_length, unended = note(0, 60, 0), [(100, b"\x90\x3E\x40")]
    ended_by_velocity_0 = [(200, b"\x90\x40\x40"), (240, b"\x40\x00")]  # with running status
    repeated = note(300, 65, 200) + note(400, 65, 200)
    made = score(no_length + unended + ended_by_velocity_0 + repeated)
    assert [n.gate_ms for n in made.notes] == [4, 500, 40, 100, 200]


def test_mono_mode_keeps_the_last_note_of_an_instant_and_never_changes():
    events = control(126, 0) + note(0, 60) + note(1, 64) + note(48, 67) + control(127, 0, 200)
    made = score(events)
    assert [(n.key, n.gate_ms) for n in made.notes] == [(64, 100), (67, 100)]
    assert made.controls() == [(126, 1)]
    assert "mono mode" in remarks(events) and "mono or poly" in remarks(events)


def test_cues_and_marks_become_points_and_phrases():
    marks = [event for i, mark in enumerate([0, 3, 4, 5, 6, 7, 0x13, 1], 1)
             for event in meta(0x7F, b"\x43\x7B\2" + bytes([mark]), 100 * i)]
    guides = [event for i in range(4) for event in meta(0x7F, b"\x43\2\1\6" + bytes([i % 2]),
                                                        120 + 20 * i)]
    made = score(meta(7, b"START", 100) + meta(7, b"STOP", 1000) + marks + guides + note(100))
    assert made.points() == {
        "st": (100,), "sp": (1000,), "PI": (100, 200), "PA": (200, 300), "PB": (300, 400),
        "PS": (400, 500), "PK": (500, 600), "PR": (600, 700), "PE": (800, 1000),
        "P0": (120, 140), "P1": (160, 180)}


def test_guide_channels_led_and_vibration():
    made = score(meta(0x7F, b"\x43\2\0\4" + bytes([1, 2, 3] + [0] * 13))
                 + meta(0x7F, b"\x43\2\1\5\x80\x02") + note())
    assert made.status[:4] == b"\x10\x60\x70\x40"
    assert b"MD\0\2\x80\x02" in chunks(made.chunks[b"OPDA"])[b"Dch\xFF"]


@pytest.mark.parametrize("language, encoding, title", [
    ("L1", "latin-1", "Été"), ("JP", "sjis", "楽しい表"), ("KR", "iso2022_kr", "벨소리"),
    ("L1", "utf-8", "Ёлка")])
def test_the_xf_header_and_copyright_become_tags(language, encoding, title):
    header = f"XFln:{language}:{title}:a:b::d:e".encode(encoding)
    song = midi(meta(3, b"Track") + meta(1, header) + meta(2, b"(c) me") + note())
    assert info(convert(song))["tags"] == {"ST": title, "SW": "a", "WW": "b", "AN": "d", "VN": "e",
                                           "CR": "(c) me"}


def test_title_and_artist_options_replace_the_songs():
    made = info(convert(midi(meta(3, b"Old") + note()), "--title=New, 新", "--artist=Me"))
    assert (made["title"], made["artist"], made["warnings"]) == ("New, 新", "Me", [])


def test_the_encoding_option_overrules_the_guess():
    song = midi(meta(3, "Ζορμπάς".encode("cp1253")) + note())
    assert info(convert(song, "--encoding=CP1253"))["title"] == "Ζορμπάς"


def test_chip_exclusives_are_kept_even_when_split():
    commands = [(8, 0, 1, 2), (11, 1, 0, 5), (16, 3)]
    pair, pan, user = (smaf_file.exclusive(*command) for command in commands)
    split = [(0, b"\xF0\3\x43\x79\6"), (0, b"\xF7\4\x7F\0\x33\xF7")]
    events = split + exclusive(0x41, 1, 2) + [(8, pair), (8, pan), (8, user)] + note()
    made = score(events)
    assert made.master_volumes() == [0x33]
    assert [m[1:] for time, m in made.messages if time == 8] == [pair[2:], pan[2:], user[2:]]
    assert "dropped 1 exclusive message" in remarks(events)


def test_a_fade_by_universal_master_volume_is_scaled():
    fade = [e for i, v in enumerate([5, 100, 50]) for e in exclusive(0x7F, 0x7F, 4, 1, 0, v,
                                                                     tick=i * 40)]
    assert score(fade + note(50), options=["--volume=80"]).master_volumes() == [80, 40]


@pytest.mark.parametrize("count", [6, 16, 30])
def test_the_result_is_loud_and_does_not_clip(count):
    assert -5 < peak_db(render(convert(midi(chord(count))))) < -0.5


@pytest.mark.parametrize("count", [1, 6, 30])
def test_a_midi_file_plays_directly_without_clipping(count):
    sound = render(midi(chord(count)))
    assert 200 * 48 <= len(sound) <= 3200 * 48
    assert -20 < peak_db(sound) < -0.01


def test_the_voice_mode_follows_the_song_unless_it_is_given():
    def content_type(count, *options):
        return score(chord(count), options=options).chunks[b"CNTI"][1]
    assert [content_type(16), content_type(17)] == [0x32, 0x33]
    assert [content_type(1, "--voices=32"), content_type(17, "--voices=16")] == [0x33, 0x32]


def test_compression_changes_only_the_size():
    song = (SONGS / "tttheme2.mid").read_bytes()
    plain, packed = (convert(song, "--max-seconds=20", "--volume=80", *options)
                     for options in ([], ["--compress"]))
    assert top_chunks(packed)[b"MTR\5"][0] == 1 and len(packed) < len(plain)
    assert info(packed)["length_ms"] == 20000
    assert np.array_equal(render(plain), render(packed))


def test_the_voices_that_are_used_come_from_a_bank_with_their_waves(tmp_path):
    used = smaf_file.bank_voice(0, smaf_file.pcm_body(0, 0, 20), (124, 1))
    unused = smaf_file.bank_voice(1, smaf_file.fm_body(), (124, 1))
    bank = tmp_path / "bank.vm3"
    bank.write_bytes(smaf_file.bank(used, unused, wave=bytes([100] * 10 + [156] * 10) * 2))
    ringtone = convert(midi(note(length=500)), "--bank", bank)
    assert [message[0] for message in Score(ringtone).setup] == [0x7F, 1, 3, 7]
    spectrum = np.abs(np.fft.rfft(render(ringtone)[:, 0]))
    assert abs(spectrum.argmax() * 2 - 400) <= 4


def test_a_song_in_a_riff_wrapper_or_cut_short_still_plays():
    song = midi(note() + note(200) + note(400))
    wrapped = b"RIFF\0\0\0\0RMIDdata" + struct.pack("<I", len(song)) + song
    assert convert(wrapped) == convert(song)
    assert info(song[:-10])["notes"] == 2 and "cut short" in info(song[:-10])["warnings"][0]


@pytest.mark.parametrize("song, words", [
    (b"MThd\0\0", "header is cut short"), (midi(note(), division=0), "0 ticks a beat"),
    (midi(note()).replace(b"\6\0\0", b"\6\0\3"), "format 3"), (midi(tempo(1)), "no notes"),
    (midi(note(0xFFFFFF0), division=1), "past the limit of 4 hours"), (midi(), "no events")])
def test_an_unfit_song_is_refused_with_its_cause(song, words):
    result = run("convert", "-", "-", data=song)
    assert (result.returncode, result.stdout) == (1, b"")
    assert words in result.stderr.decode()


def test_smafctl_plays_a_midi_file_as_smaf_render_does(start_daemon, tmp_path):
    song = tmp_path / "song.mid"
    song.write_bytes(midi(chord(3)))
    daemon = start_daemon()
    subprocess.run([SMAFCTL, "--socket", daemon.socket, "play", song], check=True)
    played, rendered = (np.trim_zeros(sound.ravel()) for sound in
                        (daemon.samples() / 32768, render(song.read_bytes())))
    assert np.array_equal(played, rendered)
