"""smafd-feedback and `smaf install-tone`, with feedbackd's own client on a private bus."""
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from listening import rendered
from private_daemon import PATIENCE, wait_until
from programs import SMAF
from session_bus import (EXPIRED, EXPLICIT, FEEDBACK, FEEDBACKD, NAME, NATURAL, NOT_FOUND, PATH,
                         TONE, SessionBus, home_with_tone, printed_commands)
from smaf_file import sine_tone

EVENTS = "[tone phone-incoming-call]\nfile = {0}\n[tone door-bell]\nfile = {0}\n"


@pytest.fixture(name="folder")
def home():
    yield from home_with_tone()


@pytest.fixture(name="daemon")
def daemon_with_tones(start_daemon, folder):
    return start_daemon(EVENTS.format(folder / "tone.mmf"))


@pytest.fixture(name="bus")
def bus_with_bridge(folder, daemon):
    with SessionBus(folder) as bus:
        bus.bridge = bus.serve(FEEDBACK, "--socket", daemon.socket)
        yield bus
        if bus.bridge.returncode is None:
            bus.bridge.terminate()
            assert bus.bridge.wait(PATIENCE) == 0


@pytest.fixture(name="watch")
def subscriber(daemon):
    client = daemon.connect()
    client.ok("subscribe")
    return client


def members(xml):
    interface = ElementTree.fromstring(xml).find(f"interface[@name='{NAME}']")
    return {(member.tag, member.get("name"), member.get("type"), member.get("access"),
             *((arg.get("name"), arg.get("type")) for arg in member.iter("arg")))
            for member in interface}


def test_the_interface_is_the_one_that_feedbackd_publishes(bus):
    ours = bus.run("gdbus", "introspect", "--session", "--xml", "-d", NAME, "-o", PATH).stdout
    assert members(ours) == members(Path(f"/usr/share/dbus-1/interfaces/{NAME}.xml").read_text())


@pytest.mark.parametrize("event", ["phone-incoming-call", "door-bell"])
def test_an_event_plays_its_tone_once_with_its_light_and_vibration(bus, daemon, watch, event):
    assert bus.fbcli(event).wait(PATIENCE) == 0
    assert bus.end_of(1) == NATURAL
    assert watch.wait_for("led", on=True) and watch.wait_for("vibration", on=True)
    watch.ok("status")
    assert not any(event["type"] == "pulse" for event in watch.events)
    daemon.stop()
    assert rendered(TONE).tobytes() in daemon.samples().tobytes()


@pytest.mark.parametrize("event, role", [
    ("message-new-sms", "notification"), ("message-new-email", "notification"),
    ("alarm-clock-elapsed", "alarm"), ("phone-incoming-call", "ringtone")])
def test_the_usual_events_need_no_settings(folder, start_daemon, event, role):
    daemon = start_daemon()
    watch = daemon.connect()
    watch.ok("subscribe")
    with SessionBus(folder) as bus:
        bus.serve(FEEDBACK, "--socket", daemon.socket)
        bus.fbcli(event)
        assert watch.wait_for("started")["role"] == role


def test_a_call_repeats_until_it_is_ended(bus, watch):
    client = bus.fbcli("phone-incoming-call", "--timeout=0")
    watch.wait_for("looped", loops_done=2)
    client.stdin.write(b"\n")
    assert bus.end_of(1) == EXPLICIT and watch.wait_for("ended")


def test_a_call_repeats_until_its_timeout(bus, watch):
    bus.fbcli("phone-incoming-call", "--timeout=1")
    assert bus.end_of(1) == EXPIRED and watch.wait_for("ended")


def test_a_call_ends_when_the_dialler_dies_and_no_other_event_does(bus, daemon, watch):
    dialler = bus.fbcli("phone-incoming-call", "--timeout=0")
    call = watch.wait_for("started", role="ringtone")
    bus.fbcli("alarm-clock-elapsed", "--timeout=0")
    watch.wait_for("started", role="alarm")
    dialler.kill()
    assert bus.end_of(1) == EXPLICIT and watch.wait_for("ended")["id"] == call["id"]
    assert daemon.status()["playbacks"] == 1


def test_callers_hear_of_the_end_when_the_bridge_stops(bus, watch):
    bus.fbcli("phone-incoming-call", "--timeout=0")
    watch.wait_for("started")
    bus.bridge.terminate()
    assert bus.end_of(1) == EXPLICIT and watch.wait_for("ended")


@pytest.mark.parametrize("event", ["nonesuch", "../../x", 'a "b"\nstop', "x" * 5000])
def test_an_unknown_event_ends_at_once(bus, event):
    bus.fbcli(event, "--timeout=0")
    assert bus.end_of(1) == NOT_FOUND


def test_bad_calls_get_errors_and_odd_hints_are_ignored(bus):
    trigger = "TriggerFeedback", "ssa{sv}i"
    assert "must not be empty" in bus.busctl("call", *trigger, "", "bell", "0", "-1").stderr
    assert "full, quiet or silent" in bus.busctl("set-property", "Profile", "s", "loud").stderr
    assert bus.busctl("call", "EndFeedback", "u", "99").returncode == 0
    hints = "2", "profile", "u", "7", "other", "as", "1", "x"
    assert bus.busctl("call", *trigger, "app", "door-bell", *hints, "-1").stdout == "u 1\n"


@pytest.mark.parametrize("hint, vibrates", [("quiet", True), ("silent", False)])
def test_a_hint_lowers_the_profile_for_one_event(bus, daemon, watch, hint, vibrates):
    bus.fbcli("phone-incoming-call", "--profile", hint)
    assert watch.wait_for("ended") and watch.wait_for("led", on=True)
    assert any(event["type"] == "vibration" for event in watch.events) == vibrates
    assert daemon.status()["profile"] == "full" and not daemon.samples().any()


def test_the_profile_goes_both_ways(bus, daemon):
    assert bus.run("fbcli", "--profile", "quiet").returncode == 0
    wait_until(lambda: daemon.status()["profile"] == "quiet")
    daemon.ctl("profile", "silent")
    wait_until(lambda: "{'Profile': <'silent'>}" in bus.signals(), "PropertiesChanged")
    assert bus.busctl("get-property", "Profile").stdout == 's "silent"\n'


def test_quiet_only_vibrates_for_a_call_but_an_alarm_is_heard(bus, daemon, watch):
    assert bus.busctl("set-property", "Profile", "s", "quiet").returncode == 0
    bus.fbcli("phone-incoming-call", "--profile", "full")
    assert watch.wait_for("ended") and watch.wait_for("vibration", on=True)
    assert not daemon.samples().any()
    bus.fbcli("alarm-clock-elapsed")
    wait_until(lambda: daemon.samples().any(), "the alarm")


@pytest.mark.parametrize("has_device", [True, False])
def test_a_call_and_a_message_rumble_where_their_tone_does_not(folder, start_daemon, has_device):
    (folder / "still.mmf").write_bytes(sine_tone(100))
    tones = "".join(f"[tone {name}]\nfile = {folder}/still.mmf\n" for name in ("call", "message"))
    daemon = start_daemon(f"[daemon]\nprofile = quiet\n[audio]\ndevice-wait = 10ms\n{tones}",
                          "null" if has_device else "no-such-device")
    watch = daemon.connect()
    watch.ok("subscribe")
    with SessionBus(folder) as bus:
        bus.serve(FEEDBACK, "--socket", daemon.socket)
        bus.fbcli("message-new-sms")
        assert watch.wait_for("pulse")["vibration_ms"] == 300 and bus.end_of(1) == NATURAL
        dialler = bus.fbcli("phone-incoming-call", "--timeout=0")
        for _ in range(2):
            watch.wait_for("pulse", vibration_ms=500)
            watch.events.clear()
        dialler.stdin.write(b"\n")
        assert bus.end_of(2) == EXPLICIT


def test_a_key_press_rumbles_without_the_sound_device(bus, daemon, watch):
    bus.fbcli("button-pressed")
    assert watch.wait_for("pulse")["vibration_ms"] == 20 and bus.end_of(1) == NATURAL
    assert daemon.status()["device_state"] == "closed"


def test_a_missed_call_blinks_until_it_is_ended(bus, watch):
    client = bus.fbcli("phone-missed-call")
    for _ in range(2):
        assert watch.wait_for("pulse")["led_ms"] == 100
        watch.events.clear()
    client.stdin.write(b"\n")
    assert bus.end_of(1) == EXPLICIT


def test_it_follows_a_daemon_that_starts_again(bus, daemon, start_daemon):
    daemon.stop()
    daemon = start_daemon("[daemon]\nprofile = silent", folder=daemon.folder)
    wait_until(lambda: "{'Profile': <'silent'>}" in bus.signals(), "PropertiesChanged")
    bus.fbcli("alarm-clock-elapsed")
    wait_until(lambda: daemon.status()["playbacks"] == 1, "the alarm")


def test_it_leaves_the_name_to_a_running_feedbackd(folder, daemon):
    with SessionBus(folder) as bus:
        feedbackd = bus.serve(FEEDBACKD, stderr=subprocess.DEVNULL)
        result = bus.run(FEEDBACK, "--socket", daemon.socket)
        assert result.returncode == 1 and "such as feedbackd" in result.stderr
        assert f"PID={feedbackd.pid}\n" in bus.run("busctl", "--user", "status", NAME).stdout


def test_it_ends_with_its_bus(bus):
    bus.process.terminate()
    assert bus.bridge.wait(PATIENCE) == 1


def test_install_tone_keeps_what_the_theme_had(folder):
    theme = folder / "it's data/sounds/__custom"
    theme.mkdir(parents=True)
    (theme / "index.theme").write_text("mine")
    (folder / "system.oga").write_text("the system's")
    (theme / "bell.oga").symlink_to(folder / "system.oga")
    with SessionBus(folder, {"XDG_DATA_HOME": str(folder / "it's data")}) as bus:
        for _ in range(2):
            said = bus.run(SMAF, "install-tone", "bell", folder / "tone.mmf").stdout
        assert (theme / "bell.oga").read_bytes().startswith(b"OggS")
        assert (theme / "index.theme").read_text() == "mine"
        bus.run("sh", "-ec", printed_commands(said, "To undo this"))
        assert (theme / "bell.oga").read_text() == "the system's"


@pytest.mark.parametrize("event, name, status", [
    ("../bell", "tone.mmf", 2), ("", "tone.mmf", 2), ("bell", "missing.mmf", 1)])
def test_install_tone_writes_nothing_for_bad_arguments(folder, event, name, status):
    result = subprocess.run([SMAF, "install-tone", event, folder / name], capture_output=True,
                            env={"HOME": folder, "PATH": "/usr/bin:/bin"})
    assert result.returncode == status and not (folder / ".local").exists()
