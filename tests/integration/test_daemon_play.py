"""`play` with each of its options, and steering a playback, judged by the samples that come out."""
import os

import numpy as np
import pytest

import midi_file
from listening import RATE, key_of, level, rendered
from private_daemon import wait_until
from smaf_file import (MELODIC, bank, bank_voice, control, end, fm_body, fm_voice, master_volume,
                       mobile_track, note, operator, points, program, sine_tone, smaf)

SHORT = sine_tone(100)
LONG = sine_tone(60000)
OPENING = master_volume(100) + program(0, 0, bank=(MELODIC, 1))


def two_notes():
    """Key 69 for 100 ms, then key 81 for 100 ms, which is also phrase PS."""
    first = OPENING + note(0, 69, 25) + control(25, 11, 127)
    whole = first + note(0, 81, 25) + control(25, 11, 127)
    return smaf(mobile_track(whole + end(), points(PS=(len(first), len(whole))), setup=fm_voice(0)))


def played(daemon, data, fields=""):
    assert daemon.connect().play_through(data, fields)["reason"] == "finished"
    return daemon.samples()


def test_it_plays_the_samples_that_render_writes_even_where_they_clip(daemon):
    chord = b"".join(note(0, key, 40, 127) for key in range(48, 84, 4))
    data = smaf(mobile_track(OPENING + master_volume(127) + chord + end(50), setup=fm_voice(0)))
    assert rendered(data).max() == 32767
    assert np.array_equal(played(daemon, data), rendered(data))


def test_it_plays_a_midi_file(daemon):
    data = midi_file.midi(midi_file.note(key=69))
    assert rendered(data).any()
    assert np.array_equal(played(daemon, data), rendered(data))


def test_a_descriptor_plays_from_its_start_and_keeps_its_offset(daemon):
    fd = os.memfd_create("tone")
    os.write(fd, SHORT)
    client = daemon.connect()
    client.wait_for("ended", id=client.ok("play fd=yes", fds=[fd])["id"])
    assert os.lseek(fd, 0, os.SEEK_CUR) == len(SHORT)
    os.close(fd)
    assert np.array_equal(daemon.samples(), rendered(SHORT))


def test_a_pipe_that_is_slow_holds_up_only_its_own_client(daemon):
    reader, writer = os.pipe()
    slow = daemon.connect()
    slow.send("play fd=yes", fds=[reader])
    os.write(writer, SHORT[:20])
    assert daemon.connect().play_through(SHORT)["reason"] == "finished"
    os.write(writer, SHORT[20:])
    os.close(writer)
    os.close(reader)
    assert slow.wait_for("ended", id=slow.reply()["id"])["reason"] == "finished"


def test_loops_are_gapless_and_do_not_drift(daemon):
    data = sine_tone(28)
    samples = played(daemon, data, "loops=9")
    assert len(samples) == 9 * 28 * RATE // 1000
    assert np.array_equal(samples, rendered(data, "--loops", 9))


def test_a_gap_is_silence_between_loops_only(daemon):
    samples = played(daemon, SHORT, "loops=2 gap_ms=50")
    assert len(samples) == 250 * RATE // 1000
    assert not samples[110 * 48:150 * 48].any() and samples[150 * 48:155 * 48].any()


def test_a_timeout_ends_a_loop_that_has_no_end(daemon):
    client = daemon.connect()
    reply = client.play(SHORT, "loops=forever timeout_ms=150")
    assert reply["loops"] == "forever"
    assert client.wait_for("ended")["reason"] == "timeout"
    assert client.refusal("status 1") == "no-such-id"


def test_a_file_of_no_length_cannot_loop_the_daemon_to_a_halt(daemon):
    client = daemon.connect()
    client.play_through(smaf(mobile_track(note(0, 69, 1) + end(), points(stop=0))),
                        "loops=forever timeout_ms=50")
    assert client.play_through(SHORT)["reason"] == "finished"


def test_a_fade_in_rises_evenly_to_the_full_sound(daemon):
    whole = rendered(sine_tone(200))
    ramp = np.minimum(np.arange(1, len(whole) + 1) / 4800, 1)[:, None]
    assert np.abs(played(daemon, sine_tone(200), "fade_in_ms=100") - whole * ramp).max() <= 1


def test_volume_scales_from_the_first_sample(daemon):
    assert np.abs(played(daemon, SHORT, "volume=25") - rendered(SHORT) / 4).max() <= 1


def test_pan_moves_it_to_one_side(daemon):
    samples = played(daemon, SHORT, "pan=-100")
    assert samples[:, 0].any() and not samples[:, 1].any()


def test_speed_changes_the_length_and_not_the_pitch(daemon):
    samples = played(daemon, sine_tone(200), "speed=200")
    assert (len(samples), key_of(samples)) == (RATE // 10, 69)


@pytest.mark.parametrize("status, key", [(b"\x80", 76), (b"\x40", 69)])
def test_key_control_moves_only_channels_that_allow_it(daemon, status, key):
    assert key_of(played(daemon, sine_tone(100, status=status), "key=7")) == key


@pytest.mark.parametrize("fields", ["start_ms=100", "phrase=PS", "phrase=ps"])
def test_it_starts_at_a_position_or_a_phrase(daemon, fields):
    samples = played(daemon, two_notes(), fields)
    assert (len(samples), key_of(samples)) == (RATE // 10, 81)


def test_a_start_or_a_phrase_that_the_file_lacks_is_refused(daemon):
    client = daemon.connect()
    assert client.refusal(f"play size={len(SHORT)} start_ms=101", SHORT) == "bad-value"
    assert client.refusal(f"play size={len(SHORT)} phrase=PA", SHORT) == "no-such-phrase"


def start(daemon, data=LONG):
    client = daemon.connect()
    assert client.play(data)["id"] == 1
    play_on(daemon)
    return client


def play_on(daemon, frames=RATE // 10):
    goal = daemon.status()["frames"] + frames
    wait_until(lambda: daemon.status()["frames"] >= goal)


def stop(daemon, client):
    client.ok("stop 1")
    assert client.wait_for("ended")["reason"] == "stopped"
    return daemon.samples()


def is_smooth(samples):
    """A click is a larger step between samples, or down to silence, than the sine itself takes."""
    steps = np.abs(np.diff(samples[200:, 0].astype(int), append=0))
    return steps.max() <= 1.1 * steps[:2000].max()


def test_a_stop_does_not_click(daemon):
    samples = stop(daemon, start(daemon))
    assert not samples[-1].any()
    assert is_smooth(samples)


def test_a_pause_keeps_its_place_and_does_not_click(daemon):
    client = start(daemon, sine_tone(2000))
    client.ok("pause 1")
    client.wait_for("paused")
    first = client.ok("status 1")
    assert (first["state"], daemon.status()["voices"]) == ("paused", 0)
    assert abs(first["position_ms"] - len(daemon.samples()) / 48) <= 2
    assert client.ok("status 1")["position_ms"] == first["position_ms"]

    client.ok("resume 1")
    client.wait_for("resumed")
    play_on(daemon)
    samples, whole = stop(daemon, client), rendered(sine_tone(2000))
    assert is_smooth(samples)
    assert np.array_equal(samples[-2000:-300], whole[len(samples) - 2000:len(samples) - 300])


def test_a_seek_restores_the_controllers_of_its_time(daemon):
    later = control(10000, 10, 0) + note(2500, 81, 10000)
    client = start(daemon, smaf(mobile_track(OPENING + note(0, 69, 10000) + later + end(10000),
                                             setup=fm_voice(0))))
    assert client.refusal("seek 1 100s") == "bad-value"
    client.ok("seek 1 50s")
    play_on(daemon)
    wait_until(lambda: 50000 < client.ok("status 1")["position_ms"] < 80000)
    tail = stop(daemon, client)[-2400:]
    assert key_of(tail) == 81 and not tail[:, 1].any()


def test_volume_changes_while_it_plays_without_a_click(daemon):
    client = start(daemon)
    client.ok("volume 1 50")
    play_on(daemon)
    samples = stop(daemon, client)
    assert level(samples[-2400:-400], 69) / level(samples[400:2400], 69) == pytest.approx(0.5, 0.02)
    assert is_smooth(samples)


def test_speed_and_key_change_while_it_plays(daemon):
    notes = b"".join(note(10 if i else 0, 69, 10) for i in range(1500))
    client = start(daemon, smaf(mobile_track(OPENING + notes + end(10), setup=fm_voice(0))))
    client.ok("key 1 -12")
    play_on(daemon)
    before = daemon.status()["frames"] // 1920 * 1920  # the end of a note
    client.ok("speed 1 400")
    play_on(daemon)
    client.ok("pause 1")
    client.wait_for("paused")
    status = client.ok("status 1")
    samples = stop(daemon, client)
    assert (status["speed"], status["key"]) == (400, -12)
    assert status["position_ms"] > len(samples) / 48 + 250
    assert (key_of(samples[:1920]), key_of(samples[before - 1920:before])) == (69, 57)


def test_a_playback_ends_with_its_client_unless_it_is_detached(daemon):
    watcher, client = daemon.connect(), daemon.connect()
    watcher.ok("subscribe")
    bound, detached = client.play(LONG)["id"], client.play(LONG, "detach=yes")["id"]
    client.close()
    assert watcher.wait_for("ended", id=bound)["reason"] == "disconnected"
    assert watcher.ok(f"status {detached}")["state"] == "playing"
    assert watcher.ok("stop")["stopped"] == 1


def test_the_bank_key_replaces_built_in_voices(start_daemon, tmp_path):
    path = tmp_path / "bank.vm3"
    path.write_bytes(bank(bank_voice(0, fm_body(operator(ar=0, tl=63), operator(multi=4)))))
    data = smaf(mobile_track(program(0, 0) + note(0, 69, 25) + end(25)))
    samples = played(start_daemon(f"[audio]\nbank = {path}"), data)
    assert key_of(samples) == 93
    assert np.array_equal(samples, rendered(data, "--bank", path))
