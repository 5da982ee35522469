"""A sound card that is busy, missing or unplugged, and a handset's LED and motor."""
import json

import numpy as np
from pytest import approx

import smaf_file
from messages import SINE, note

SHORT_WAIT = ("[audio]", "device-wait = 300ms")
OCCUPY = """
    aplay -q -D hw:Loopback,0 -f dat /dev/zero & occupier=$!
    await pcm_is RUNNING
"""


def test_a_tone_waits_for_a_busy_card(vm):
    tone = vm.put("tone.mmf", smaf_file.sine_tone(200))
    (heard,) = vm.record(f"""{OCCUPY}
        smafctl play {tone} & player=$!
        await status_has 'busy'
        kill $occupier; wait $player""", "[audio]", "device-wait = 60s").tones()
    assert heard.length == approx(0.2, abs=0.02)


def test_a_card_that_stays_busy_is_reported_and_live_play_keeps_its_voices(vm):
    tone = vm.put("tone.mmf", smaf_file.sine_tone(200))
    recording = vm.record(f"""{OCCUPY}
        smafctl play {tone} 2>error && exit 1
        file_has error busy
        keyboard Keys to=smafd {SINE} {note(60)}
        await status_has '"midi": ?"idle"'
        kill $occupier; await pcm_is closed
        keyboard Keys to=smafd {note(72, length_ms=300)}""", *SHORT_WAIT)
    (heard,) = recording.tones()
    assert round(heard.key) == 72 and recording.is_unbroken(heard)


def test_a_card_that_is_missing_at_the_start_is_used_once_it_comes(vm):
    tone = vm.put("tone.mmf", smaf_file.sine_tone(200))
    error = vm.run(f"""card unbind aloop
        start_daemon '[audio]' 'device-wait = 300ms'
        smafctl play {tone} 2>&1 && exit 1
        card bind aloop
        start_recording; smafctl play {tone}; stop_recording; stop_daemon""")
    assert 'cannot open the sound device "hw:Loopback,0"' in error
    assert vm.recording().keys() == [69]


def test_a_ring_outlasts_a_short_unplugging_and_a_long_one_ends_it(vm):
    tone = vm.put("tone.mmf", smaf_file.sine_tone(600000))
    events = vm.run(f"""start_daemon '[audio]' 'device-wait = 60s'
        smafctl --json watch >events &
        await status_has '"clients": ?2'
        smafctl play {tone} 2>/dev/null & player=$!
        await pcm_is RUNNING
        card unbind aloop; await file_has events device-lost
        card bind aloop; await pcm_is RUNNING
        start_recording; sleep 1; stop_recording
        printf '[audio]\\ndevice-wait = 300ms\\n' >smafd.conf; smafctl reload >/dev/null
        card unbind aloop; wait $player || echo '{{"type": "player failed"}}'
        card bind aloop; await file_has events ended; cat events; stop_daemon""")
    events = [json.loads(line) for line in events.splitlines()]
    assert [event["type"] for event in events] == [
        "player failed", "started", "device-lost", "device-restored", "device-lost", "ended"]
    assert events[-1]["reason"] == "no-device"
    assert vm.recording().keys() == [69]


def test_an_xrun_is_counted_and_the_sound_goes_on(vm):
    tone = vm.put("tone.mmf", smaf_file.sine_tone(600000))
    recording = vm.record(f"""smafctl play --detach {tone}; sleep 0.1
        kill -STOP $daemon; sleep 0.5; kill -CONT $daemon
        await status_has '"xruns": ?1'""")
    assert recording.keys() == [69, 69]
    assert recording.is_unbroken(recording.tones()[1])


def test_live_notes_are_in_tune_on_a_card_at_44100_hz(vm):
    vm.run(f"""start_daemon; RATE=44100 start_recording
        keyboard Keys to=smafd {SINE} {note(69, length_ms=300)}
        status_has '"rate": ?44100'; stop_recording; stop_daemon""")
    (heard,) = vm.recording().tones()
    assert heard.key + 12 * np.log2(44100 / 48000) == approx(69, abs=0.05)


HANDSET = """
    handset >handset & await file_has handset input
    read -r input <handset
    event=$(cd /sys/class/input/$input; echo event*)
    start_daemon '[feedback]' "led = $input::mail" "rumble = /dev/input/$event"
"""
LED_AND_VIBRATION = b"\x30"


def switchings(output, name):
    """The kernel tells of a motor's stop more than once."""
    states = [line.split()[1] for line in output.splitlines() if line.startswith(name)]
    return [state for state, last in zip(states, ["off"] + states) if state != last]


def test_the_led_and_the_motor_follow_the_notes_of_their_channels(vm):
    tone = vm.put("tone.mmf", smaf_file.smaf(smaf_file.mobile_track(
        smaf_file.note(0, gate=50) + smaf_file.note(100, gate=50)
        + smaf_file.note(100, gate=50, channel=1) + smaf_file.end(100), status=b"\x30\x10")))
    output = vm.run(f"{HANDSET} smafctl play {tone}; stop_daemon; cat handset")
    assert switchings(output, "led") == ["on", "off"] * 3
    assert switchings(output, "rumble") == ["on", "off"] * 2


def test_both_are_switched_off_however_a_tone_ends(vm):
    tone = vm.put("tone.mmf", smaf_file.sine_tone(600000, status=LED_AND_VIBRATION))
    output = vm.run(f"""{HANDSET}
        both_are() {{
            local last=$(grep ^led handset | tail -n 1; grep ^rumble handset | tail -n 1)
            [ "$last" = "led $1"$'\\n'"rumble $1" ]
        }}
        ring() {{
            smafctl play {tone} 2>/dev/null & player=$!
            await both_are on
        }}
        ring; smafctl stop; await both_are off
        ring; kill -KILL $player; await both_are off
        ring; kill -KILL $daemon; wait $daemon || true
        start_daemon "$(<smafd.conf)"; await both_are off
        ring; stop_daemon; await both_are off
        cat handset""")
    assert switchings(output, "led") == switchings(output, "rumble") == ["on", "off"] * 4
