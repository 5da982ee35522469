"""The sound device: opened on demand, of any format, and failing in every way."""
import signal
import time

import numpy as np
import pytest

from listening import key_of, rendered, wake_ups
from private_daemon import wait_until
from programs import SANITIZER
from smaf_file import sine_tone
from sound_card import MMAP_INTERLEAVED, MMAP_NONINTERLEAVED, RW_NONINTERLEAVED, Card

SHORT = sine_tone(60)
LONG = sine_tone(60000)
PATIENT = "[audio]\ndevice-wait = 1min"


@pytest.fixture
def card(tmp_path):
    return Card(tmp_path)


@pytest.fixture
def start(start_daemon, card):
    return lambda config="", on=card: start_daemon(config, "card", on.env)


def wait_for_sound(card):
    heard = len(card.samples())
    wait_until(lambda: card.samples()[heard:].any(), "more sound")


def test_the_device_opens_on_demand_and_closes_when_idle_or_paused(start, card):
    daemon = start("[audio]\nidle = 100")
    client = daemon.connect()
    assert daemon.status()["device_state"] == "closed" and not card.data()
    client.play(LONG)
    assert daemon.status()["device_state"] == "open"
    for request in "pause 1", "stop 1":
        wait_for_sound(card)
        client.ok(request)
        wait_until(lambda: daemon.status()["device_state"] == "closed")
        client.request("resume 1")
    assert client.wait_for("ended")["reason"] == "stopped"


@pytest.mark.skipif("thread" in SANITIZER, reason="ThreadSanitizer has a thread that polls")
def test_an_idle_daemon_never_wakes(start):
    daemon = start("[audio]\nidle = 100")
    daemon.connect().ok("subscribe")
    daemon.connect().play_through(SHORT)
    wait_until(lambda: daemon.status()["device_state"] == "closed")

    def sleeps_a_while():
        before = wake_ups(daemon.process.pid)
        time.sleep(0.3)
        return wake_ups(daemon.process.pid) == before
    wait_until(sleeps_a_while)
    assert all(sleeps_a_while() for _ in range(4))


def test_a_device_with_no_clock_is_paced_by_ours(start_daemon):
    daemon = start_daemon(device="null")
    asked = time.monotonic()
    assert daemon.connect().play_through(sine_tone(200)).time - asked >= 0.2
    assert daemon.status()["frames"] == 9600


@pytest.mark.parametrize("name, dtype, zero, scale, channels, access", [
    ("S16_LE", "<i2", 0, 1, 2, MMAP_INTERLEAVED), ("S32_LE", "<i4", 0, 65536, 6, RW_NONINTERLEAVED),
    ("FLOAT_LE", "<f4", 0, 1 / 32768, 2, MMAP_NONINTERLEAVED),
    ("S24_BE", ">i4", 0, 256, 4, MMAP_INTERLEAVED), ("U8", "u1", 128, 1 / 256, 1, 3)])
def test_it_takes_other_formats_and_channel_counts(start, tmp_path, name, dtype, zero, scale,
                                                   channels, access):
    card = Card(tmp_path, sample_format=name, channels=channels, access=access)
    daemon = start("[audio]\nlatency = 500", card)
    daemon.connect().play_through(SHORT, "pan=100")
    assert (daemon.status()["format"], daemon.status()["channels"]) == (name, channels)

    right = rendered(SHORT)[:, 1]
    expected = np.zeros((len(right), channels))
    expected[:, min(1, channels - 1)] = right if channels > 1 else right / 2
    samples = card.samples(dtype)[:len(right)].astype(float)
    assert np.abs(samples - zero - expected * scale).max() <= (0.5 if name == "U8" else 0)


@pytest.mark.parametrize("rate", [8000, 44100, 192000])
def test_it_takes_other_rates(start, tmp_path, rate):
    card = Card(tmp_path, rate=rate, sample_format="S24_3LE")
    start("[audio]\nlatency = 500", card).connect().play_through(sine_tone(100))
    frames = np.frombuffer(card.data()[:rate // 5 * 6], "u1").reshape(-1, 6)
    left = frames[:, 1:3].copy().view("<i2")
    assert key_of(left[:rate // 10], rate) == 69
    assert np.flatnonzero(np.abs(left) > 500)[-1] / rate == pytest.approx(0.1, abs=0.003)


def test_it_keeps_two_periods_queued_on_a_coarse_device(start, tmp_path):
    daemon = start(on=Card(tmp_path, period=2048))
    daemon.connect().play_through(SHORT)
    assert daemon.status()["latency_us"] >= 85000


@pytest.mark.parametrize("periods", [2, 8])
def test_a_device_with_few_periods_has_room_for_the_queue_to_grow(start, tmp_path, periods):
    daemon = start(on=Card(tmp_path, periods=periods))
    daemon.connect().play_through(SHORT)
    assert daemon.status()["latency_us"] >= 40000


@pytest.mark.parametrize("path", ["missing/out.raw", "/dev/full"])
@pytest.mark.parametrize("timeout", [[], ["--timeout", "100ms"]], ids=["to the end", "timeout"])
def test_a_device_that_fails_on_write_is_no_success(start_daemon, tmp_path, path, timeout):
    daemon = start_daemon("[audio]\ndevice-wait = 100ms", f"file:FILE={tmp_path / path}")
    result = daemon.ctl("play", *timeout, "--tone", "message")
    assert result.returncode == 1 and "sound device" in result.stderr


def test_it_recovers_from_an_xrun_and_queues_more(start, card):
    daemon = start()
    client = daemon.connect()
    client.play(LONG)
    client.wait_for("started")
    daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(0.25)
    daemon.process.send_signal(signal.SIGCONT)
    wait_until(lambda: daemon.status()["xruns"] and daemon.status()["latency_us"] > 30000)
    wait_for_sound(card)


def test_it_recovers_from_a_suspend(start, card):
    daemon = start()
    client = daemon.connect()
    client.play(LONG)
    client.wait_for("started")
    card.fault("suspended")
    wait_until(lambda: not (card.folder / "suspended").exists())
    wait_for_sound(card)
    assert client.ok("status 1")["state"] == "playing" and len(client.events) == 1


@pytest.mark.parametrize("fault, cause", [("busy", "busy"), ("unplugged", "No such device")])
def test_a_client_is_told_why_it_cannot_sound_and_the_next_one_can(start, card, fault, cause):
    card.fault(fault)
    daemon = start("[audio]\ndevice-wait = 0")
    reply = daemon.connect().request("play call")
    assert reply["code"] == "no-device" and cause in reply["message"]
    assert (daemon.status()["device_state"], daemon.status()["playbacks"]) == ("failed", 0)
    assert cause in daemon.log()
    card.fault(fault, False)
    assert daemon.connect().play_through(SHORT)["reason"] == "finished"


def test_a_ring_waits_for_a_busy_device_and_loses_nothing(start, card):
    card.fault("busy")
    daemon = start(PATIENT)
    client = daemon.connect()
    client.send(f"play size={len(SHORT)}", SHORT)
    wait_until(lambda: daemon.status()["device_state"] == "failed")
    assert daemon.ask("status 1")["state"] == "waiting"
    card.fault("busy", False)
    client.wait_for("ended", id=client.reply()["id"])
    assert np.array_equal(card.samples()[:2880], rendered(SHORT))


def test_a_ring_goes_on_when_its_device_is_plugged_in_again(start, card):
    client = start(PATIENT).connect()
    client.play(LONG)
    client.wait_for("started")
    card.fault("unplugged")
    assert "No such device" in client.wait_for("device-lost")["message"]
    card.fault("unplugged", False)
    client.wait_for("device-restored")
    wait_for_sound(card)


def test_a_ring_can_be_stopped_while_its_device_is_away(start, card):
    client = start(PATIENT).connect()
    client.play(LONG)
    card.fault("unplugged")
    client.wait_for("device-lost")
    client.ok("stop 1")
    assert client.wait_for("ended")["reason"] == "stopped"


def test_a_ring_ends_with_the_cause_when_its_device_stays_away(start, card):
    client = start("[audio]\ndevice-wait = 150").connect()
    client.play(LONG)
    card.fault("unplugged")
    ended = client.wait_for("ended")
    assert ended["reason"] == "no-device" and "No such device" in ended["message"]


def test_a_device_that_stops_taking_sound_is_opened_again(start, card):
    client = start(PATIENT).connect()
    card.fault("stuck")
    client.play(LONG)
    assert "timed out" in client.wait_for("device-lost")["message"]
    card.fault("stuck", False)
    client.wait_for("device-restored")
    wait_for_sound(card)


def test_a_reload_moves_a_playback_to_another_device(start_daemon, tmp_path):
    config = "[audio]\ndevice = file:FILE=%s,FORMAT=raw"
    daemon = start_daemon(config % (tmp_path / "first"), device="")
    client = daemon.connect()
    client.play(sine_tone(3000))
    client.wait_for("started")
    daemon.reload(config % (tmp_path / "second"))
    wait_until(lambda: daemon.status()["frames"] > (tmp_path / "first").stat().st_size // 4 + 12000)
    daemon.stop()
    first, second = (np.fromfile(tmp_path / name, "<i2")[::2] for name in ("first", "second"))
    # It fades in on the new device, and goes on from where it was.
    assert np.array_equal(second[240:2000], rendered(sine_tone(3000))[len(first):, 0][240:2000])
