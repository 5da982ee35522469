"""What subscribers hear of, and the LED."""
import time

import pytest

import graphics
from private_daemon import wait_until
from smaf_file import (HANDY_END, end, handy_note, handy_track, handy_wait, master_track,
                       mobile_track, note, points, sine_tone, smaf, tags, ticks, user_event)

LED, VIBRATION = b"\x10", b"\x20"


def subscribe(daemon):
    watcher = daemon.connect()
    watcher.ok("subscribe")
    return watcher


def heard(daemon, data, fields=""):
    """The events of one playback, as their lines after the id."""
    watcher = subscribe(daemon)
    watcher.play_through(data, fields)
    return [event.line.replace(" id=1", "").removeprefix("event type=") for event in watcher.events]


def test_a_playback_starts_loops_and_ends(daemon):
    assert heard(daemon, sine_tone(20, 69, tags(ST="Ring")), "loops=3 role=alarm") == [
        'started role=alarm length_ms=20 duration_ms=20 title="Ring"',
        "looped loops_done=1", "looped loops_done=2", "ended reason=finished"]


def test_led_vibration_and_user_events_come_in_their_order(daemon):
    sequence = note(0, gate=5) + user_event(10, 7) + note(5, gate=5, channel=1) + end(10)
    assert heard(daemon, smaf(mobile_track(sequence, status=LED + VIBRATION)))[1:-1] == [
        "led on=yes", "led on=no", "user position_ms=40 number=7", "vibration on=yes",
        "vibration on=no"]


def test_an_ma2_file_lights_the_led_by_its_l2_tag(daemon):
    sequence = handy_note(0, gate=5) + handy_note(10, gate=5, channel=1) + handy_wait(10)
    data = smaf(handy_track(sequence + HANDY_END), content_type=0, option=b"L2:\x01,")
    assert heard(daemon, data)[1:-1] == ["led on=yes", "led on=no"]


def test_the_master_track_is_reported(daemon):
    events = [b"\xB8\x12", b"\xBA\x03", b"\xF0\x9E\xC2\x20", b"\x71", b"\x43", b"\x99\x08"]
    master = master_track(b"".join(ticks(1) + event for event in events))
    assert heard(daemon, sine_tone(100, 69, master))[1:-1] == [
        'key-signature position_ms=4 name="Bm"', 'time-signature position_ms=8 name="3/4"',
        'tempo position_ms=12 name="120.00" beat_us=500000', "bar position_ms=16",
        'rehearsal position_ms=20 name="A"', 'chord position_ms=24 name="Cm"']


def test_what_the_master_track_sets_before_the_start_point_is_reported_at_the_start(daemon):
    master = master_track(b"".join(ticks(1) + event
                                   for event in (b"\xBA\x03", b"\xF0\x9E\xC2\x20", b"\x71")))
    lead_in = note(0, gate=1) + note(10, gate=1)
    score = mobile_track(lead_in + note(0, gate=5) + end(5), points(start=len(lead_in)))
    assert heard(daemon, smaf(score, master))[1:-1] == [
        'tempo position_ms=0 name="120.00" beat_us=500000',
        'time-signature position_ms=0 name="3/4"']


@pytest.mark.parametrize("track, last", [
    (graphics.track(plane0=[(2, graphics.user_event(5))], length=3),
     "user position_ms=200 number=5"),
    (master_track(ticks(50) + b"\x71" + ticks(25) + b"\0"), "bar position_ms=200"),
], ids=["graphics", "master"])
def test_a_playback_lasts_until_its_longest_track_ends(daemon, track, last):
    started, *rest = heard(daemon, sine_tone(100, 69, track))
    assert "length_ms=100 duration_ms=300" in started
    assert rest == [last, "ended reason=finished"]


def test_a_stop_point_inside_the_score_ends_the_master_track_too(daemon):
    played = note(0, gate=5) + note(10, gate=1)
    score = mobile_track(played + note(0, gate=5) + end(40), points(stop=len(played)))
    started, ended = heard(daemon, smaf(score, master_track(ticks(50) + b"\x71")))
    assert "length_ms=40 duration_ms=40" in started


def test_an_event_waits_until_it_is_heard_however_early_it_is_mixed(start_daemon):
    daemon = start_daemon("[audio]\nlatency = 1000")
    watcher = subscribe(daemon)
    asked = time.monotonic()
    watcher.play(smaf(mobile_track(note(0) + user_event(50, 1) + end(25))))
    assert watcher.wait_for("user").time - asked >= 0.2
    assert watcher.wait_for("ended").time - asked >= 0.3


def test_only_subscribers_hear_of_what_others_play(daemon):
    watcher, former, stranger = subscribe(daemon), subscribe(daemon), daemon.connect()
    former.ok("unsubscribe")
    daemon.connect().play_through(sine_tone(20))
    for client in watcher, former, stranger:
        client.ok("list")
    assert [len(client.events) for client in (watcher, former, stranger)] == [2, 0, 0]


def test_a_subscriber_that_lags_loses_events_and_can_still_stop_its_sound(daemon):
    flood = smaf(mobile_track(note(0) + user_event(0, 1) * 500 + end(5)))
    lagging = subscribe(daemon)
    lagging.play(flood, "loops=forever")
    # Several times what the kernel's socket buffer holds.
    wait_until(lambda: daemon.ask("status 1")["loops_done"] >= 50)
    lagging.send("stop 1")
    wait_until(lambda: daemon.status()["playbacks"] == 0)
    assert lagging.wait_for("ended")["reason"] == "stopped"
    # Each report counts only what was lost since the one before.
    lagging.wait_for("overflow")
    wait_until(lambda: lagging.ok("status") and sum(
        event["lost"] for event in lagging.events if event["type"] == "overflow") > 1000)


@pytest.fixture
def led(tmp_path):
    (tmp_path / "max_brightness").write_text("255\n")
    (tmp_path / "brightness").write_text("255\n")
    return tmp_path


def wait_for_led(led, level):
    wait_until(lambda: (led / "brightness").read_text().strip() == str(level), "the LED")


@pytest.mark.parametrize("ending", ["stop", "pause", "disconnect", "reload", "profile", "shutdown"])
def test_the_led_is_off_at_the_start_and_after_every_end(start_daemon, led, ending):
    daemon = start_daemon(f"[feedback]\nled = {led}\n[profile silent]\nled = no")
    wait_for_led(led, 0)
    client = daemon.connect()
    client.play(sine_tone(60000, status=LED))
    wait_for_led(led, 255)
    {"stop": lambda: client.ok("stop 1"), "pause": lambda: client.ok("pause 1"),
     "disconnect": client.close, "reload": lambda: daemon.reload(""),
     "profile": lambda: client.ok("profile silent"), "shutdown": daemon.stop}[ending]()
    wait_for_led(led, 0)


def test_outputs_that_are_missing_are_logged_once_and_the_sound_plays(start_daemon):
    daemon = start_daemon("[feedback]\nled = ./none\nrumble = none")
    data = sine_tone(20, status=bytes([LED[0] | VIBRATION[0]]))
    assert daemon.connect().play_through(data, "loops=3 gap_ms=20")["reason"] == "finished"
    daemon.stop()
    assert daemon.log().count("the LED") == 1 and daemon.log().count("rumble device") <= 1
    assert daemon.samples().any()


def test_the_silent_profile_keeps_the_led_and_drops_the_vibration(start_daemon):
    daemon = start_daemon("[daemon]\nprofile = silent")
    data = sine_tone(20, status=bytes([LED[0] | VIBRATION[0]]))
    assert heard(daemon, data, "role=ringtone")[1:-1] == ["led on=yes", "led on=no"]
