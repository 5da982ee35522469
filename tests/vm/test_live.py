"""The synthesiser port, played by ALSA's own tools and heard through a loopback card."""
import json
import re
from pathlib import Path

import numpy as np
from pytest import approx

import smaf_file
from messages import (GM_RESET, GS_RESET, SINE, XG_RESET, midi_file, note, on_the_wire, pieces,
                      select, selection, sine_voice, sine_wave)

SONG = Path("/usr/share/games/openttd/baseset/openmsx/boogi_marabi_redfarn.mid")

# 4 KB, of which only the very end loops: it is in tune only if all of it arrives.
WAVE = bytes(4096 - 160) + sine_wave(160, period=16)
WAVE_KEY = 69 + 12 * np.log2(32000 / 16 / 440)


def wave_and_voice(model=smaf_file.MA3):
    return [on_the_wire(smaf_file.voice_wave(5, WAVE, model=model)),
            on_the_wire(smaf_file.pcm_voice(0, 5, 4096 - 161, 4095, rate=32000, model=model))]


def test_hosts_see_a_software_gm_synthesiser_and_a_readable_port(vm):
    output = vm.run("start_daemon; aplaymidi -l; arecordmidi -l; keyboard Host type=smafd:0")
    assert re.findall(r"\d+:(\d) +smafd +(.*)", output) == [("0", "MA-3 synthesiser"),
                                                            ("1", "Playback")]
    generic, general_midi, software, synthesiser = 1 << 1, 1 << 2, 1 << 17, 1 << 18
    assert int(output.split()[-1]) == generic | general_midi | software | synthesiser


def test_notes_are_in_tune_and_a_program_change_changes_the_voice(vm):
    song = vm.put("song.mid", midi_file(
        (0, sine_voice(0)), (0, sine_voice(1, multiple=2)), *selection(0),
        (50, b"\x90\x45\x7F"), (200, b"\x80\x45\x00"), (50, b"\x90\x4C\x7F"), (200, b"\x90\x4C\0"),
        (50, b"\xC0\x01"), (0, b"\x90\x45\x7F"), (200, b"\x80\x45\x00")))
    recording = vm.record(f"aplaymidi -d0 -p smafd {song}; status_has '\"xruns\": ?0'")
    assert [tone.key for tone in recording.tones()] == approx([69, 76, 81], abs=0.05)
    assert all(recording.is_unbroken(tone) for tone in recording.tones())


def test_a_voice_and_a_wave_arrive_in_pieces_from_a_raw_port_and_from_a_file(vm):
    wave, voice = wave_and_voice()
    raw = vm.put("voice.syx", wave + voice + select(0))
    # aplaymidi rests for a second after each piece but the last.
    song = vm.put("song.mid", midi_file(
        (0, on_the_wire(smaf_file.exclusive(0x7F))), (0, wave), (0, voice), *selection(0),
        (2500, b"\x90\x3C\x7F"), (300, b"\x80\x3C\x00")))
    recording = vm.record(f"""
        aconnect 'Virtual Raw MIDI 1-0' smafd
        amidi -p hw:1,0 -s {raw}
        amidi -p hw:1,0 -S 903c7f; sleep 0.3; amidi -p hw:1,0 -S 803c00
        aplaymidi -d0 -p smafd {song}""")
    assert [tone.key for tone in recording.tones()] == approx([WAVE_KEY] * 2, abs=0.05)


def test_two_senders_send_ma5_exclusives_at_the_same_time(vm):
    wave, voice = (" sleep=2 ".join(pieces(message, size))
                   for message, size in zip(wave_and_voice(smaf_file.MA5), (64, 5)))
    recording = vm.record(f"""
        keyboard One to=smafd {wave} & one=$!
        keyboard Two to=smafd sleep=30 {voice}
        wait $one
        keyboard Three to=smafd {select(0).hex()} {note(60, 300)}""", "[midi]", "chip = ma5")
    assert [tone.key for tone in recording.tones()] == approx([WAVE_KEY], abs=0.05)


def test_wide_events_master_volume_and_each_reset_are_heard(vm):
    # The chip glides to a new volume, so the note after one waits.
    bent = f"rpn=0,{12 << 7} e00000"
    after_resets = " ".join(f"{bent} {reset.hex()} {select(0).hex()} {note(72)}"
                            for reset in (GM_RESET, GS_RESET, XG_RESET))
    tones = vm.record(f"""keyboard Keys to=smafd {SINE} {note(72)} \\
        {bent} nrpn=0,{2 << 7} {note(72)} control14=7,{50 << 7} sleep=60 {note(72)} \\
        f07f7f04010032f7 {note(72)} {after_resets}""").tones()
    assert [round(tone.key) for tone in tones] == [72, 60, 60, 60, 72, 72, 72]
    decibels = [20 * np.log10(tone.peak / tones[0].peak) for tone in tones]
    assert decibels == approx([0, 0, -12, -24, 0, 0, 0], abs=1)


def test_a_killed_sender_loses_its_notes_and_the_other_keeps_its_own(vm):
    recording = vm.record(f"""
        keyboard Steady to=smafd {SINE} 90547f 90487f sleep=600000 & steady=$!
        await status_has '"midi_voices": ?2'
        keyboard Doomed to=smafd b0407f 903c7f 90547f sleep=600000 & doomed=$!
        await status_has '"midi_voices": ?3'
        sleep 0.1; kill -KILL $doomed
        sleep 0.3; aconnect -d Steady smafd
        await status_has '"midi_voices": ?0'""")
    (doomed,), (steady,), shared = recording.spans(60), recording.spans(72), recording.spans(84)
    assert steady.start < doomed.start and steady.end > doomed.end + 0.25
    assert shared[-1].end == approx(steady.end, abs=0.02)


def test_a_killed_aplaymidi_leaves_no_note(vm):
    song = vm.put("song.mid", midi_file((0, sine_voice()), *selection(0), (0, b"\x90\x45\x7F"),
                                        (600000, b"\x80\x45\x00")))
    vm.run(f"""start_daemon
        aplaymidi -p smafd {song} &
        await status_has '"midi_voices": ?1'
        kill -KILL $!
        await status_has '"midi": ?"idle"'""")


def test_an_overflow_is_logged_and_leaves_no_note(vm):
    flood = vm.put("flood.syx", b"\xB0\x01\x00" * 2500 + b"\x80\x45\x00")
    recording = vm.record(f"""
        aconnect 'Virtual Raw MIDI 1-0' smafd
        amidi -p hw:1,0 -S {SINE}90457f
        await status_has '"midi_voices": ?1'
        kill -STOP $daemon; amidi -p hw:1,0 -s {flood}; kill -CONT $daemon
        await status_has '"midi_voices": ?0'
        status_has '"midi_overflows": ?1'
        sleep 0.1; amidi -p hw:1,0 -S 90487f; sleep 0.1; amidi -p hw:1,0 -S 804800""")
    assert "overflowed" in vm.log()
    assert recording.keys()[-1] == 72


def test_an_exclusive_past_the_limit_is_refused_and_play_goes_on(vm):
    recording = vm.record(f"""zeros=$(printf %08000d 0)
        pieces=$(for _ in {{1..33}}; do echo piece=$zeros sleep=1; done)
        keyboard Talker to=smafd piece=f0 $pieces piece=f7 {SINE} {note(69)}""")
    assert "from Talker:keys: it is longer than 131072 bytes" in vm.log()
    assert recording.keys() == [69]


def test_panic_silences_live_notes_and_files(vm):
    tone = vm.put("tone.mmf", smaf_file.sine_tone(600000, 84))
    recording = vm.record(f"""
        keyboard Keys to=smafd {SINE} b0407f 903c7f sleep=600000 &
        smafctl play --detach {tone}
        await status_has '"voices": ?2'
        sleep 0.1; smafctl panic; sleep 0.1""")
    assert len(recording.spans(60)) == len(recording.spans(84)) == 1
    assert not recording.samples[-4800:].any()


def test_a_ringtone_during_live_play_ducks_it_and_changes_none_of_its_sounds(vm):
    ringtone = vm.put("tone.mmf", smaf_file.smaf(smaf_file.mobile_track(
        smaf_file.master_volume(60) + smaf_file.program(0, 0, bank=(smaf_file.MELODIC, 1))
        + smaf_file.note(0, 72, 75) + smaf_file.end(75),
        setup=smaf_file.exclusive(0x7F)
        + smaf_file.fm_voice(0, smaf_file.operator(tl=63, ar=0), smaf_file.operator(multi=2)))))
    recording = vm.record(f"""
        keyboard Held to=smafd {SINE} 903c7f sleep=600000 &
        await status_has '"midi_voices": ?1'
        sleep 0.1; smafctl play --role ringtone {ringtone}; sleep 0.1
        keyboard Later to=smafd {note(72)}
        status_has '"xruns": ?0'""")
    (held,), (ring,), (later,) = recording.spans(60), recording.spans(84), recording.spans(72)
    assert held.start < ring.start < ring.end < later.start < held.end
    assert ring.end - ring.start == approx(0.3, abs=0.04)
    before, during, after = recording.level(60)[[int(1000 * time) for time in (
        ring.start - 0.05, ring.start + 0.15, later.start + 0.05)]]
    assert (during, after) == approx((before / 4, before), rel=0.1)


def test_live_play_that_begins_during_a_file_leaves_no_gap_in_it(vm):
    tone = vm.put("tone.mmf", smaf_file.sine_tone(600000))
    recording = vm.record(f"""
        smafctl play --detach {tone}; sleep 0.1
        keyboard Keys to=smafd c000 sleep=600000 &
        await status_has '"midi_latency_us": ?9000'
        sleep 0.2; kill $!; sleep 0.2; smafctl stop""")
    (tone,) = recording.tones()
    assert recording.is_unbroken(tone)


def test_the_note_that_wakes_the_device_is_heard_and_the_device_closes_when_idle(vm):
    recording = vm.record(f"""
        aconnect 'Virtual Raw MIDI 1-0' smafd
        amidi -p hw:1,0 -S {SINE}
        await pcm_is RUNNING; sleep 0.4; pcm_is RUNNING
        await pcm_is closed
        amidi -p hw:1,0 -S fef8; sleep 0.1; pcm_is closed
        keyboard Keys to=smafd {note(81, length_ms=30)}
        await pcm_is closed""", "[audio]", "idle = 100ms", "[midi]", "idle = 1s")
    (tone,) = recording.tones()
    assert round(tone.key) == 81 and tone.length > 0.014


def test_onsets_keep_their_spacing_at_a_latency_of_at_most_10_ms(vm):
    notes = " ".join([note(96, length_ms=10, rest_ms=30.37)] * 16)
    # Notes that wait for the device to open are late by design, so another sender opens it first.
    status = vm.run(f"""start_daemon '[audio]' 'latency = 100ms'
        keyboard First to=smafd {SINE} {note(96)} time sleep=600000 >opened &
        await test -s opened; await pcm_is RUNNING; await status_has '"midi_voices": ?0'
        start_recording
        keyboard Keys to=smafd sleep=100 {notes} time sleep=600000 >sent &
        await test -s sent; stop_recording; smafctl --json status""")
    onsets = np.array([tone.start for tone in vm.recording().tones()])
    assert len(onsets) == 16
    assert np.ptp(1000 * onsets - 40.37 * np.arange(16)) < 1
    assert 0 < json.loads(status)["midi_latency_us"] <= 10000


def test_the_voice_mode_sets_the_polyphony_and_only_changing_it_forgets_voices(vm):
    chord = "".join(f"90{key:02x}20" for key in range(40, 80))
    recording = vm.record(f"""
        keyboard Keys to=smafd {(sine_voice(0, multiple=2) + select(0)).hex()}
        smafctl reload
        keyboard Keys to=smafd {note(60)}
        for voices in 16 32; do
            printf '[midi]\\nvoices = %s\\n' $voices >smafd.conf; smafctl reload
            keyboard Keys to=smafd {SINE} {chord} sleep=600000 &
            await status_has "\\"midi_voices\\": ?$voices"
            kill $!
        done""")
    assert recording.keys()[0] == 72


def test_a_general_midi_song_plays_with_no_xrun(vm):
    recording = vm.record(f"""aplaymidi -p smafd {SONG} &
        await pcm_is RUNNING; sleep 5; status_has '"xruns": ?0'""")
    assert 1000 < abs(recording.stereo).max() < 32767
