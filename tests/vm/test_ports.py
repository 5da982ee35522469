"""Connecting by pattern, and the port that files come out of."""
import re

import pytest
from pytest import approx

import smaf_file
from messages import SINE, note


def test_a_keyboard_is_connected_at_the_start_and_again_after_a_replug(vm):
    recording = vm.record(f"""
        status_has '"midi_senders": ?1'
        amidi -p hw:1,1 -S {SINE}903c7f; sleep 0.1
        card unbind virmidi
        await status_has '"midi_voices": ?0'
        card bind virmidi
        await status_has '"midi_senders": ?1'
        amidi -p hw:1,0 -S 90407f
        amidi -p hw:1,1 -S 90487f; sleep 0.1; amidi -p hw:1,1 -S 804800
        """, "[midi]", "connect = virtual raw midi ?-1")
    assert recording.keys() == [60, 72]


def test_a_client_is_connected_as_it_appears_and_a_reload_changes_the_patterns(vm):
    recording = vm.record(f"""
        keyboard Other sleep=50 {SINE} {note(50)}
        timeout 20 keyboard 'Stage Piano' wait {SINE} {note(60)}
        timeout 20 keyboard Pads wait {note(64)}
        keyboard Pads sleep=600000 &
        await status_has '"midi_senders": ?1'
        printf '[midi]\\nconnect = Virtual*\\n' >smafd.conf; smafctl reload
        status_has '"midi_senders": ?2'
        """, "[midi]", "connect = stage*", "connect = Pads:keys")
    assert recording.keys() == [60, 64]
    assert "disconnected the MIDI port Pads:keys" in vm.log()


def test_a_reload_removes_the_client_and_brings_it_back(vm):
    recording = vm.record(f"""
        keyboard Keys to=smafd {SINE} 903c7f sleep=600000 &
        await status_has '"midi_voices": ?1'; sleep 0.1
        printf '[midi]\\nenabled = no\\n' >smafd.conf; smafctl reload
        [[ $(aconnect -l) != *smafd* ]]
        sleep 0.1; : >smafd.conf; smafctl reload
        keyboard Keys to=smafd {note(72)}""")
    assert recording.keys() == [60, 72]


def test_a_daw_records_a_file_in_time_and_a_stop_ends_its_notes(vm):
    # The notes begin after 200 ms: at the very start the control thread is busy with the request.
    tune = vm.put("tune.mmf", smaf_file.smaf(smaf_file.mobile_track(
        smaf_file.program(0, 19) + smaf_file.note(50, 60, 25) + smaf_file.note(50, 64, 25)
        + smaf_file.control(25, 64, 127) + smaf_file.note(0, 67, 90000) + smaf_file.end(90000))))
    dump = vm.run(f"""start_daemon
        stdbuf -oL aseqdump -p smafd:1 >dump &
        await file_has dump Waiting
        arecordmidi -p smafd:1 -t 500 /run/share/recorded.mid & recorder=$!
        await test -e /run/share/recorded.mid; sleep 0.2
        smafctl play --detach {tune} >/dev/null
        await file_has dump 'note 67'; smafctl stop >/dev/null
        await file_has dump 'Note off.*note 67'
        kill -INT $recorder; wait $recorder; cat dump""")
    assert re.search(r"Program change +0, program 19", dump)
    assert re.findall(r"Note (o\w+) +0, note (\d+)", dump) == [
        (state, key) for key in ("60", "64", "67") for state in ("on", "off")]
    assert re.findall(r"controller 64, value (\d+)", dump)[-2:] == ["127", "0"]
    recorded = (vm.share / "recorded.mid").read_bytes()
    waits = re.search(rb"\x90\x3C.(.)\x80\x3C.(.)\x90\x40", recorded, re.DOTALL).groups()
    assert [ord(wait) for wait in waits] == approx([100, 100], abs=3)


def test_another_synthesiser_gets_the_files_own_voices_and_waves(vm):
    wave = bytes(8000 - 160) + bytes([100] * 8 + [156] * 8) * 10
    tune = vm.put("tune.mmf", smaf_file.smaf(smaf_file.mobile_track(
        smaf_file.program(0, 0, bank=(smaf_file.MELODIC, 1)) + smaf_file.note(0, 60, 100)
        + smaf_file.end(100),
        setup=smaf_file.voice_wave(0, wave) + smaf_file.pcm_voice(0, 0, 7839, 7999, rate=48000))))
    recording = vm.record(f"""
        stdbuf -oL aseqdump -p smafd:1 >dump &
        await file_has dump Waiting
        aconnect smafd:1 smafd:0
        smafctl play --volume 0 {tune}
        await file_has dump 'Note off'
        [ "$(grep -c 'System exclusive' dump)" -gt 36 ]""", "[midi]", "output = voices")
    assert recording.keys() == [102]


def test_a_reload_that_drops_a_pattern_ends_that_keyboards_notes(vm):
    vm.run(f"""start_daemon '[midi]' 'connect = Pads'
        keyboard Pads wait {SINE} b0407f 903c7f sleep=600000 &
        await status_has '"midi_voices": ?1'
        : >smafd.conf; smafctl reload
        await status_has '"midi_voices": ?0'""")
    assert "disconnected the MIDI port Pads:keys" in vm.log()


@pytest.mark.parametrize("hide, show", [
    ("mv /dev/snd/seq /dev/snd/hidden", "mv /dev/snd/hidden /dev/snd/seq"),
    ("mv /dev/snd /dev/hidden",
     "mkdir /dev/snd; sleep 0.2; mv /dev/hidden/* /dev/snd; rmdir /dev/hidden"),
], ids=["device", "folder"])
def test_a_sequencer_that_comes_later_is_picked_up(vm, hide, show):
    vm.run(f"""{hide}
        start_daemon '[midi]' 'connect = virtual raw midi ?-1'
        status_has '"midi": ?"unavailable"' && was_missing=yes
        {show}
        [ "$was_missing" ]
        await status_has '"midi_senders": ?1'""")
    assert vm.log().count("no MIDI port") == 1


def test_listeners_that_join_in_mid_song_get_the_programs_and_controllers_in_force(vm):
    fade = b"".join(smaf_file.control(1, 11, value) for value in range(127, 76, -1))
    tune = vm.put("tune.mmf", smaf_file.smaf(smaf_file.mobile_track(
        smaf_file.program(0, 5) + smaf_file.note(0, 60, 10) + smaf_file.program(10, 19) + fade
        + smaf_file.control(90000, 11, 20) + smaf_file.note(0, 60, 10) + smaf_file.end(10))))
    first, second = vm.run(f"""start_daemon
        smafctl play --detach {tune} >/dev/null
        await pcm_is RUNNING; sleep 0.6
        for dump in first second; do
            stdbuf -oL aseqdump -p smafd:1 >$dump &
            await file_has $dump 'controller 11'
        done
        cat first; echo ====; cat second""").split("====")
    for dump in first, second:
        assert re.findall(r"program (\d+)|controller 11, value (\d+)", dump) == [
            ("19", ""), ("", "77")]
        assert dump.count("System exclusive") == 1
