"""What GM, GM2, GS and XG songs mean, heard both from the MIDI file and from its conversion."""
import numpy as np
import pytest

import smaf_file
from conversion import check, convert, convert_with_remarks, info, peak_db, render, run
from midi_file import (bend, control, exclusive, gs, meta, midi, note, parameter, program, reset,
                       xg)
from smaf_reader import Score

SINE = [(0, smaf_file.fm_voice(0))]  # as program 0; it starts and stops at once
A = 69
MELODIC, DRUMS = 124, 125


@pytest.fixture(params=["played", "converted"])
def hear(request):
    def left_side(events):
        song = midi(SINE + events + meta(1, b"end", max(tick for tick, _ in events) + 300))
        return render(song if request.param == "played" else convert(song))[:, 0]
    return left_side


def on(tick, key=A):
    return note(tick, key)[:1]


def off(tick, key=A):
    return note(tick, key, 0)[1:]


def sounds(sound, *times_ms):
    return [peak_db(sound[48 * ms:48 * (ms + 20)]) > -50 for ms in times_ms]


def semitones(sound, start_ms=50, length_ms=300):
    """Of the loudest sine, above the chip's key 69."""
    part = sound[48 * start_ms:48 * (start_ms + length_ms)]
    spectrum = np.abs(np.fft.rfft(part * np.hanning(len(part)), 480000))
    return 12 * np.log2(spectrum.argmax() / 10 / 439.45)


def warnings(events):
    """What a song loses, which render and convert must both say."""
    lines = info(midi(events))["warnings"]
    played = run("render", "-", "-o", "-", data=midi(events))
    converted = convert_with_remarks(midi(events))[1]
    assert played.returncode == 0
    assert all(line in played.stderr.decode() and line in converted for line in lines)
    return "\n".join(lines)


def test_one_note_off_ends_a_key_that_was_struck_twice(hear):
    sound = hear(on(0) + on(100) + on(200) + off(300) + note(800, A) + note(1400, A))
    assert sounds(sound, 250, 400, 850, 1000, 1450, 1600) == [True, False] * 3


def test_a_spare_note_off_much_later_does_not_bring_the_hanging_note_back(hear):
    sound = hear(on(0) + on(200) + off(400) + note(1600, A, 200) + note(3000, A, 200) + off(3200))
    assert sounds(sound, 300, 600, 1700, 2000) == [True, False] * 2


@pytest.mark.parametrize("overlap", [0, 8, 150])
def test_the_note_off_of_an_overlapped_note_does_not_end_the_next(hear, overlap):
    starts = [0, 200, 900, 1100]
    ends = [start + overlap for start in starts[1:]] + [1400]
    sound = hear([e for tick in starts for e in on(tick)] + [e for tick in ends for e in off(tick)])
    assert sounds(sound, 100, 500, 850, 1070, 1350, 1500) == [True] * 5 + [False]


def test_a_note_of_no_length_does_not_cut_the_next_on_its_key(hear):
    assert sounds(hear(note(0, A, 0) + note(0, A, 400)), 300) == [True]


@pytest.mark.parametrize("controller", [120, 123, 124, 125])
def test_the_messages_that_end_all_notes_do(hear, controller):
    assert sounds(hear(on(0) + control(controller, 0, 200)), 100, 300) == [True, False]


def test_sostenuto_holds_only_the_keys_that_were_down(hear):
    sound = hear(note(0, A, 200) + control(66, 127, 100) + note(120, A + 7, 100, 127)
                 + control(66, 100, 150) + control(123, 0, 250) + control(66, 0, 700))
    assert semitones(sound, 300) == pytest.approx(0, abs=0.02)
    assert sounds(sound, 650, 800) == [True, False]


def test_the_soft_pedal_softens_later_notes(hear):
    sound = hear(note(0, A) + control(67, 127, 200) + note(200, A) + control(121, 0, 400)
                 + note(400, A))
    plain, soft, again = (peak_db(sound[48 * ms:48 * (ms + 80)]) for ms in (0, 200, 400))
    assert 1.5 < plain - soft < 5 and again == pytest.approx(plain, abs=0.1)


@pytest.mark.parametrize("setup, wanted", [
    (parameter(2, 64 - 7), -7), (parameter(1, 96, 0), 0.5), (parameter(1, 48, 64), -0.242),
    (exclusive(0x7F, 0x7F, 4, 4, 0, 67), 3), (exclusive(0x7F, 0x10, 4, 3, 0, 32), -0.5),
    (gs(0x40, 0, 5, 66), 2), (gs(0x40, 0x11, 0x16, 52), -12), (gs(0x40, 0, 0, 0, 5, 15, 4), 0.5),
    (xg(0, 0, 6, 60), -4), (xg(8, 0, 8, 69), 5), (xg(0, 0, 0, 0, 2, 0, 12), -0.5),
    (parameter(0, 36) + bend(0.5), 18), (parameter(0, 0, 50) + bend(-1), -0.5),
    (bend(0.5) + parameter(0, 1, 50), 0.75), (parameter(0, 12) + parameter(1, 96) + bend(0.5), 6.5),
    (parameter(0, 96) + bend(0.25) + parameter(0, 4), 1),
    (parameter(0, 30) + bend(1) + parameter(1, 96) + control(121, 0), 0.5),
    (parameter(2, 66) + parameter(1, 96) + exclusive(0x7F, 0x7F, 4, 4, 0, 59), -2.5)])
def test_tuning_and_bend_ranges(hear, setup, wanted):
    assert semitones(hear(setup + note(0, A, 400))) == pytest.approx(wanted, abs=0.06)


def test_a_bend_past_24_semitones_is_played_and_conversion_names_it():
    song = midi(SINE + parameter(0, 48) + bend(-0.75) + note(0, A + 24, 400))
    assert semitones(render(song)[:, 0]) == pytest.approx(-12, abs=0.05)
    assert "narrowed 1 pitch bend" in convert_with_remarks(song)[1]


def test_a_note_ends_though_the_tuning_changed_under_it(hear):
    sound = hear(on(0) + parameter(2, 70, tick=100) + off(200))
    assert sounds(sound, 150, 300) == [True, False]


def test_tuning_leaves_drums_alone():
    hit = note(0, 38, channel=9)
    tuned = exclusive(0x7F, 0x7F, 4, 4, 0, 70) + exclusive(0x7F, 0x7F, 4, 3, 0, 100)
    assert np.array_equal(render(midi(tuned + hit)), render(midi(hit)))


@pytest.mark.parametrize("standard", ["GM", "GM2", "GS", "XG"])
def test_a_reset_in_mid_song_ends_the_notes_and_restores_the_channels(hear, standard):
    muddle = (program(40) + control(10, 127, 150) + control(7, 0, 150) + parameter(0, 12)
              + parameter(2, 70) + parameter(1, 90) + bend(1) + control(66, 127, 50) + on(0, 50)
              + exclusive(0x7F, 0x7F, 4, 1, 0, 0, tick=160))
    sound = hear(muddle + reset(standard, 200) + bend(0.5, 400) + note(400, A, 400))
    assert sounds(sound, 100, 300, 500, 900) == [True, False, True, False]
    assert semitones(sound, 450) == pytest.approx(1, abs=0.04)


def test_a_converted_song_has_no_reset_in_its_sequence():
    ringtone = convert(midi(note() + reset("GM", 200) + note(300)))
    assert not [m for _, m in Score(ringtone).messages if b"\x7E\x7F\x09" in m]
    assert check(ringtone)[0]


def test_a_reset_does_not_undo_another_track_at_the_same_instant():
    assert Score(convert(midi(program(40) + note(100), reset("GS")))).programs() == [(124, 0, 40)]


def test_a_reset_after_the_last_note_lets_it_ring():
    cymbal = note(0, 49, 20, channel=9) + meta(1, b"end", 600)
    assert np.array_equal(render(midi(cymbal + reset("GM", 20))), render(midi(cymbal)))


@pytest.mark.parametrize("setup, channel, bank", [
    (reset("XG") + program(8, (127, 0), channel=3), 3, DRUMS),
    (reset("XG") + program(0, (126, 0), channel=3), 3, DRUMS),
    (reset("XG") + program(8, (0, 0), channel=9), 9, MELODIC),
    (reset("XG") + program(8, channel=9), 9, DRUMS),
    (xg(8, 4, 7, 2), 4, DRUMS), (xg(8, 4, 7, 2) + program(0, (0, 0), channel=4), 4, DRUMS),
    (xg(8, 9, 7, 0), 9, MELODIC), (xg(8, 2, 1, 127) + xg(8, 2, 3, 0), 2, DRUMS),
    (xg(2, 1, 0, 1, 0) + program(0, (127, 0)), 0, DRUMS),
    (reset("XG") + reset("GM") + program(0, (127, 0)), 0, MELODIC),
    (reset("GS") + program(0, (127, 0)), 0, MELODIC),
    (reset("GS") + program(0, (0, 0), channel=9), 9, DRUMS),
    (gs(0x40, 0x11, 0x15, 1), 0, DRUMS), (gs(0x40, 0x19, 0x15, 1), 8, DRUMS),
    (gs(0x40, 0x1F, 0x15, 2) + program(16, (0, 0), channel=15), 15, DRUMS),
    (gs(0x40, 0x10, 0x15, 0), 9, MELODIC), (gs(0x40, 0x11, 0x15, 1) + reset("GS"), 0, MELODIC),
    (program(0, (120, 0)), 0, DRUMS), (reset("GM2") + program(0, (121, 0), channel=9), 9, MELODIC),
    (reset("XG") + program(0, (125, 0)), 0, DRUMS),
    (reset("XG") + program(0, (124, 0), channel=9), 9, MELODIC)])
def test_drum_parts_are_chosen_as_each_standard_does(setup, channel, bank):
    events = setup + note(8, 38, channel=channel)
    selected = Score(convert(midi(events))).programs(channel)[-1]
    plain = program(selected[2], (bank, 0), channel=channel) + note(8, 38, channel=channel)
    assert selected[0] == bank and np.array_equal(render(midi(events)), render(midi(plain)))


def test_drums_beyond_the_chips_take_the_nearest():
    keys = [*range(13, 24), 85, 86, 87, 88]
    events = [event for i, key in enumerate(keys) for event in note(600 * i, key, channel=9)]
    sound = render(midi(events))[:, 0]
    assert all(sounds(sound, *range(0, 600 * len(keys), 600)))
    assert all(24 <= made.key <= 84 for made in Score(convert(midi(events))).notes)
    assert "replaced the sound of 15 drum notes" in warnings(events)


def test_yamahas_drum_bank_keeps_its_silent_keys():
    events = program(0, (DRUMS, 0)) + note(key=86)
    assert not render(midi(events)).any()
    assert "drums only on keys 24-84" in warnings(events) and "is silent" in warnings(events)


def test_a_vibration_part_is_silent_and_drives_the_vibrator(hear):
    events = program(124, (121, 6), channel=2) + note(0, 60, channel=2) + note(40, 64, channel=2)
    made = Score(convert(midi(events)))
    assert not hear(events).any() and "is silent" in warnings(events)
    assert [status & 0x20 for status in made.status[:4]] == [0, 0, 0x20, 0]
    assert max(n.time_ms + n.gate_ms for n in made.notes) == 140


def test_no_drum_key_drives_the_vibrator():
    events = [event for key in range(128) for event in note(8 * key, key, channel=9)]
    assert not any(status & 0x20 for status in Score(convert(midi(events))).status)


def test_vibration_leaves_a_channel_that_also_has_music():
    made = Score(convert(midi(note() + program(124, (121, 6), 200) + note(200))))
    assert [(n.channel, made.status[n.channel] & 0x20) for n in made.notes] == [(0, 0), (1, 0x20)]


@pytest.mark.parametrize("setup, words", [
    (control(65, 127), "portamento"), (control(84, 48), "portamento"),
    (parameter(5, 1), "modulation depth"), (gs(0x40, 0x11, 0x40, 0x50), "scale tuning"),
    (exclusive(0x7E, 0x7F, 8, 8, 3, 127, 127, *[70] * 12), "scale tuning"),
    (reset("GS") + program(123, (1, 0)), "variation banks"),
    (program(123, (121, 1)), "variation banks"), (program(56, (120, 0)), "sound effects"),
    (reset("XG") + program(48, (64, 0)), "sound effects"), (program(25, (120, 0)), "standard kit"),
    (parameter(2, 0) + note(key=3), "ends of the keyboard"), (control(91, 40), "controller 91"),
    (control(7, 0), "volume or expression is 0"), ([(0, b"\xD0\x40")], "aftertouch")])
def test_render_and_convert_name_what_the_chip_cannot_do(setup, words):
    assert words in warnings(setup + note(key=70))


def test_what_changes_nothing_is_not_named():
    harmless = (control(65, 0) + control(5, 9) + control(91, 0) + gs(0x40, 0x11, 0x40, *[64] * 12)
                + exclusive(0x7E, 0x7F, 6, 1) + program(3, (121, 0)))
    assert warnings(reset("GM2") + harmless + note()) == ""
