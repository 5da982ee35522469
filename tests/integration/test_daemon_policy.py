"""Roles, profiles, tones, reloads, and who may do what."""
import signal

import numpy as np
import pytest

from listening import level, levels, rendered
from private_daemon import as_root, wait_until
from programs import BUILD
from smaf_file import (HANDY_END, audio_track, end, handy_note, handy_track, mobile_track,
                       sine_tone, smaf, tags, wave_note)

MUSIC = sine_tone(60000, 57)
RING = sine_tone(200, 81)
FULL = level(rendered(RING), 81)
TWINVQ = audio_track(wave_note(0, gate=10) + HANDY_END, bytes(100), wave_type=b"\x21\x00")


def music_during_ring(daemon):
    """Plays the ring over the music. Returns the music's levels under it, and the client."""
    client = daemon.connect()
    client.play(MUSIC)
    client.wait_for("started")
    client.play_through(RING, "role=ringtone")
    client.ok("stop")
    client.wait_for("ended", id=1)
    samples = daemon.samples()
    return levels(samples, 57)[levels(samples, 81) > 0.95 * FULL][1:] / FULL, client


@pytest.mark.parametrize("lower, share", [("mix", 1), ("duck", 0.4), ("pause", 0), ("stop", 0)])
def test_a_role_mixes_with_ducks_pauses_or_stops_lower_ones(start_daemon, lower, share):
    daemon = start_daemon(f"[role ringtone]\nlower = {lower}\nduck-volume = 40")
    music, client = music_during_ring(daemon)
    assert len(music) >= 2 and music == pytest.approx(share, abs=0.03)
    reason = client.wait_for("ended", id=1)["reason"]
    assert reason == ("preempted" if lower == "stop" else "stopped")


def states(client):
    client.ok("list")
    return [item["state"] for item in client.items if item["state"] != "stopping"]


def test_lower_sounds_come_back_when_the_higher_ends_or_pauses(daemon):
    client = daemon.connect()
    for role in "media", "notification", "ringtone", "alarm":
        client.play(MUSIC, f"role={role}")
    assert states(client) == ["held", "held", "ducked", "playing"]
    client.wait_for("paused", id=1)
    client.ok("pause 3")
    assert states(client) == ["ducked", "ducked", "paused", "playing"]
    client.ok("stop 4")
    client.ok("stop 2")
    assert states(client) == ["playing", "paused"]
    client.wait_for("resumed", id=1)


def test_a_sound_that_comes_during_a_ring_waits_and_then_plays_whole(daemon):
    client = daemon.connect()
    client.play(MUSIC, "role=ringtone")
    assert client.play(RING, "role=notification")["state"] == "held"
    client.ok("stop 1")
    client.wait_for("ended", id=2)
    assert np.array_equal(daemon.samples()[-9000:], rendered(RING)[-9000:])


def test_a_sound_that_would_be_stopped_at_once_is_refused(start_daemon):
    client = start_daemon("[role media]\npriority = 99\nlower = stop").connect()
    client.play(MUSIC)
    assert client.refusal("play call") == "outranked"


def test_sixteen_play_at_once_and_a_ring_still_finds_room(daemon):
    client = daemon.connect()
    keys = range(60, 108, 3)
    for key in keys:
        client.play(sine_tone(60000, key), "volume=6")
    assert client.refusal(f"play size={len(RING)}", RING) == "busy"
    client.wait_for("started", id=16)
    first = daemon.status()["frames"]
    wait_until(lambda: daemon.status()["frames"] > first + 4800)
    client.play_through(RING, "role=ringtone")
    assert client.wait_for("ended", id=1)["reason"] == "preempted"
    daemon.stop()
    chord = daemon.samples()[first:first + 4800]
    assert [level(chord, key) / FULL for key in keys] == pytest.approx([0.06] * 16, rel=0.1)


@pytest.mark.parametrize("profile, role, share", [
    ("full", "ringtone", 0.8), ("quiet", "ringtone", 0.2), ("silent", "ringtone", 0),
    ("silent", "alarm", 1)])
def test_the_role_and_the_profile_set_the_volume(start_daemon, profile, role, share):
    daemon = start_daemon("[role ringtone]\nvolume = 80")
    client = daemon.connect()
    assert client.ok(f"profile {profile}")["profile"] == profile
    client.play_through(sine_tone(40), f"role={role}")
    assert np.abs(daemon.samples() - share * rendered(sine_tone(40))).max() <= 1


def test_a_silenced_ring_leaves_the_music_alone(start_daemon):
    client = start_daemon("[daemon]\nprofile = silent").connect()
    client.play(MUSIC)
    assert client.play(MUSIC, "role=ringtone")["muted"]
    assert states(client) == ["playing", "playing"]
    client.ok("profile full")
    assert states(client) == ["held", "playing"]


def test_a_tone_has_its_file_and_options_which_a_request_may_override(start_daemon):
    daemon = start_daemon("[tone Door]\nfile = door.mmf\nloops = 3\nvolume = 10\nrole = alarm")
    (daemon.folder / "door.mmf").write_bytes(sine_tone(20))
    client = daemon.connect()
    assert client.ok("play DOOR volume=100")["role"] == "alarm"
    client.wait_for("ended")
    assert np.array_equal(daemon.samples(), rendered(sine_tone(20), "--loops", 3))
    client.ok("tones")
    assert [item["tone"] for item in client.items] == ["message", "call", "alarm", "door"]


@pytest.mark.parametrize("settings, bundled, cause", [
    ("", "alarm", None), ("file = missing.mmf", "alarm", "No such file"),
    ("file = smafd.conf", "alarm", "SMAF"), ("file = .\nrole = ringtone", "call", "regular")])
def test_a_bundled_tone_rings_in_place_of_a_bad_file(start_daemon, settings, bundled, cause):
    name = "alarm" if bundled == "alarm" else "boss"
    daemon = start_daemon(f"[tone {name}]\n{settings}")
    client = daemon.connect()
    assert client.ok(f"play {name}")["fallback"] == bool(cause)
    wait_until(lambda: daemon.status()["frames"] > 4800)
    daemon.stop()
    expected = rendered((BUILD / f"conf/tones/{bundled}.mmf").read_bytes(), "--max-seconds", 1)
    assert expected[:4800].any() and np.array_equal(daemon.samples()[:4800], expected[:4800])
    warnings = [line for line in daemon.log().splitlines() if f'warning: tone "{name}"' in line]
    assert [cause in line for line in warnings] == [True] * bool(cause)


@pytest.mark.parametrize("data, falls_back", [
    (smaf(TWINVQ), True),
    (smaf(handy_track(handy_note(0, gate=10) + HANDY_END), TWINVQ), False),
    (smaf(mobile_track(end(10))) + b"junk", False)], ids=["TwinVQ", "with notes", "silence"])
def test_a_tone_is_silent_only_if_its_file_means_to_be(start_daemon, data, falls_back):
    daemon = start_daemon("[tone call]\nfile = call.mmf")
    (daemon.folder / "call.mmf").write_bytes(data)
    assert daemon.ask("play call")["fallback"] == falls_back
    assert ("none of its sound can be played: TwinVQ" in daemon.log()) == falls_back


def test_a_client_is_warned_of_a_file_that_will_make_no_sound(daemon):
    client = daemon.connect()
    client.play(smaf(TWINVQ))
    assert [item["warning"] for item in client.items] == [
        "none of its sound can be played: TwinVQ waves"]


def test_a_reload_applies_to_what_plays_and_a_failed_one_changes_nothing(daemon):
    client = daemon.connect()
    client.play(MUSIC)
    assert daemon.reload("[role media]\nvolume = 0").kind == "ok"
    assert client.ok("status 1")["muted"]
    for text, line in [("[role media]\nvolume = 100\n\nvolum = 3", 4),
                       ("[audio]\nbank = none.vm3", 2), ("[daemon]\n\nallow = no-such-user", 3)]:
        reply = daemon.reload(text)
        assert reply["code"] == "bad-config"
        assert reply["message"].startswith(f"{daemon.config}:{line}:")
        assert reply["message"] in daemon.log()
        assert client.ok("status 1")["muted"]


def test_sighup_reloads_and_a_chosen_profile_outlasts_it(daemon):
    daemon.ask("profile quiet")
    daemon.config.write_text("[tone new]\nfile = new.mmf")
    daemon.process.send_signal(signal.SIGHUP)
    wait_until(lambda: "reloaded" in daemon.log())
    assert daemon.ask("play new")["tone"] == "new"
    assert daemon.status()["profile"] == "quiet"
    daemon.reload("[daemon]\nprofile = silent")
    assert daemon.status()["profile"] == "silent"


def test_a_wrong_configuration_stops_the_start_with_its_line(start_daemon):
    daemon = start_daemon("\ufeff[Audio]\r\nLatency = soon\r\n", wait=False)
    assert daemon.process.wait() == 1
    assert daemon.log().startswith(f"smafd: {daemon.config}:2: latency must be a time")


@as_root
def test_the_mode_and_group_of_the_socket_decide_who_reaches_it(daemon):
    with pytest.raises(PermissionError):
        daemon.connect_as(1001, [2000])
    daemon.reload("[daemon]\nsocket-mode = 660\nsocket-group = 2000")
    daemon.connect_as(1001, [2000]).ok("list")
    with pytest.raises(PermissionError):
        daemon.connect_as(1002)


@as_root
def test_the_allow_key_goes_by_the_peers_credentials(start_daemon):
    daemon = start_daemon("[daemon]\nsocket-mode = 666\nallow = 1001, @2000")
    daemon.connect_as(1001).ok("list")
    daemon.connect_as(1002, [5, 2000]).ok("list")
    assert daemon.connect_as(1003).greeting["code"] == "denied"


@as_root
def test_one_user_cannot_stop_or_overhear_anothers_sound(start_daemon):
    daemon = start_daemon("[daemon]\nsocket-mode = 666\n[role alarm]\nlower = stop")
    owner, other = daemon.connect_as(1001), daemon.connect_as(1002)
    other.ok("subscribe")
    owner.play(sine_tone(60000, 57, tags(ST="Private")))
    owner.wait_for("started")
    for line in "stop 1", "pause 1", "seek 1 59s", "volume 1 0", "profile silent", "reload":
        assert other.refusal(line) == "denied", line
    assert other.ok("stop")["stopped"] == other.ok("panic")["stopped"] == 0
    assert "title" not in other.ok("status 1") and not other.events

    other.play(MUSIC, "role=alarm")
    assert owner.ok("status 1")["state"] == "ducked"
    assert daemon.ask("panic")["stopped"] == 2
    assert owner.wait_for("ended")["reason"] == "panic"
