"""Tones and live MIDI through private sound servers, recorded from the sink sample by sample."""
import collections
import contextlib
import functools
import signal
import tempfile
import time

import numpy as np
import pytest

import heavy_files
import smaf_file as f
from fake_sequencer import Keyboard
from listening import RATE, descriptors, key_of, rendered
from private_daemon import Daemon, wait_until
from programs import AUDIO_GUARD
from sound_servers import PipeWire, PipeWirePlugin, PipeWirePulse, PulseAudio

ROUTES = [PipeWire, PipeWirePlugin, PipeWirePulse, PulseAudio]
SHORT, TONE, LONG = (f.sine_tone(length_ms, 70) for length_ms in (60, 600, 600000))
NOTE_FRAMES = RATE * 6 // 10
PATIENT = "[audio]\ndevice-wait = 1min\n"
MATCH_FRAMES = 128
ATTEMPTS = 5

Break = collections.namedtuple("Break", "at lost")


def from_onset(samples):
    return samples[samples.any(axis=1).argmax():]


def find(window, samples, start=0):
    at = samples[start:].tobytes().find(window.tobytes())
    return None if at < 0 else start + at // 4


def breaks(recorded, expected):
    """Where the recording leaves `expected`, until that ends, and how many frames are lost there.

    Between the breaks every sample is the same.
    """
    recorded, expected = from_onset(recorded), from_onset(expected)
    found, position = [], 0
    while True:
        count = min(len(recorded), len(expected) - position)
        differs = (recorded[:count] != expected[position:position + count]).any(axis=1)
        if not differs.any():
            assert position + count == len(expected), "the recording ends early"
            return found
        position += differs.argmax()
        recorded = from_onset(recorded[differs.argmax():])
        resumed = find(recorded[:MATCH_FRAMES], expected, position)
        assert resumed is not None, f"wrong samples at frame {position}, after {found}"
        found.append(Break(position, resumed - position))
        position = resumed


def sounding(recorded):
    return np.count_nonzero(recorded().any(axis=1))


def wait_for_sound(recorded, frames):
    wait_until(lambda: sounding(recorded) >= frames, "the sound")


@pytest.fixture(scope="module")
def held_note():
    """The first seconds of a live note, as a file gets them."""
    with tempfile.TemporaryDirectory(prefix="smafd-") as folder:
        keyboard = Keyboard(folder)
        daemon = Daemon(folder, env=keyboard.env)
        keyboard.press()
        wait_until(lambda: daemon.status()["frames"] > 3 * RATE)
        daemon.stop()
        note = from_onset(daemon.samples())
    return note


class Studio:
    """A server, a daemon that plays through it, and a keyboard."""

    def __init__(self, server, start_daemon, config):
        self.server, self.keyboard = server, Keyboard(server.folder)
        env = server.env | self.keyboard.env
        if not server.device:
            # ALSA's plugins take locks on the audio thread. The native output may not.
            env["LD_PRELOAD"] += f" {AUDIO_GUARD}"
        self.daemon = start_daemon(server.config + config, server.device, env, server.prefix)
        self.client = self.daemon.connect()
        self.stalls = server.count_stalls()

    def start(self, live):
        self.keyboard.press() if live else self.client.play(LONG)

    def assert_whole(self, recorded, expected, changes=0):
        """ALSA's plugins may have one early xrun, and one for each change to a longer quantum."""
        found = breaks(recorded, expected)
        excused = changes + any(each.at < RATE // 5 for each in found) if self.server.device else 0
        assert len(found) <= excused, found


@pytest.fixture
def studio(start_daemon):
    with contextlib.ExitStack() as stack:
        def make(route, quantum=None, config="", **start):
            stack.close()
            server = stack.enter_context(route(quantum))
            server.start(**start)
            make.latest = Studio(server, start_daemon, config)
            stack.callback(make.latest.daemon.stop)
            return make.latest
        yield make


def repeated_after_a_stall(test):
    """While the machine stands still, any program's sound has a gap. Such a run proves nothing."""
    @functools.wraps(test)
    def run(studio, **arguments):
        for _ in range(ATTEMPTS - 1):
            try:
                return test(studio, **arguments)
            except AssertionError:
                if not studio.latest.stalls():
                    raise
        return test(studio, **arguments)
    return run


@pytest.mark.parametrize("quantum", [128, 1024, 2048])
@pytest.mark.parametrize("route", ROUTES)
@repeated_after_a_stall
def test_a_tone_and_then_a_live_note_reach_the_sink(studio, held_note, route, quantum):
    s = studio(route, quantum, "[audio]\nidle = 100")
    recorded = s.server.recorded
    assert s.client.play_through(TONE)["reason"] == "finished"
    wait_until(lambda: s.daemon.status()["device_state"] == "closed")
    wait_for_sound(recorded, len(rendered(TONE)) - 4096)
    wait_until(lambda: not recorded()[-4096:].any(), "silence")
    tone = recorded()
    s.assert_whole(tone, rendered(TONE))

    s.keyboard.press()
    wait_for_sound(lambda: recorded()[len(tone):], NOTE_FRAMES + 4096)
    s.assert_whole(recorded()[len(tone):], held_note[:NOTE_FRAMES])
    status = s.daemon.status()
    assert status["output"] == ("pipewire" if route is PipeWire else "alsa")
    assert status["latency_us"] >= quantum * 1000000 // RATE
    if route is PipeWire:
        assert status["midi_latency_us"] <= 2 * quantum * 1000000 / RATE


@repeated_after_a_stall
def test_a_live_note_reaches_pipewires_sink_within_two_quanta(studio):
    s = studio(PipeWire, 1024)
    delays = []
    for _ in range(5):
        delays.append(s.server.seconds_to_sound(s.keyboard.press))
        s.keyboard.release()
        wait_until(lambda: not s.server.recorded()[-1024:].any(), "silence")
    # The first note also opens the stream.
    assert max(delays[1:]) <= 2 * 1024 / RATE


@pytest.mark.parametrize("live", [False, True], ids=["tone", "live"])
@pytest.mark.parametrize("route", ROUTES)
@repeated_after_a_stall
def test_the_quantum_changes_in_mid_note(studio, held_note, route, live):
    first, *later = [2048, 1024, 128] if route is PulseAudio else [128, 2048, 128]
    s = studio(route, first)
    recorded = s.server.recorded
    s.start(live)
    for quantum in later:
        wait_for_sound(recorded, sounding(recorded) + RATE * 4 // 10)
        s.server.set_quantum(quantum)
    frames = sounding(recorded) + RATE * 4 // 10
    wait_for_sound(recorded, frames + 4096)
    expected = held_note if live else rendered(LONG, "--max-seconds", 10)
    s.assert_whole(recorded(), expected[:frames], changes=1)


@pytest.mark.parametrize("route", ROUTES)
@repeated_after_a_stall
def test_a_ring_and_a_live_note_outlive_a_restart_of_the_server(studio, held_note, route):
    s = studio(route, 1024, PATIENT)
    s.start(live=True)
    s.start(live=False)
    wait_for_sound(s.server.recorded, 4800)
    for silenced, expected in ("midi", rendered(LONG, "--max-seconds", 30)), ("media", held_note):
        s.daemon.reload(s.server.config + PATIENT + f"[role {silenced}]\nvolume = 0")
        s.server.kill()
        s.client.wait_for("device-lost")
        s.client.events.clear()
        s.server.start()
        s.stalls = s.server.count_stalls()
        s.client.wait_for("device-restored")
        wait_for_sound(s.server.recorded, RATE // 2)
        # It fades in, and goes on from where it was.
        recorded = from_onset(s.server.recorded())[2400:]
        start = find(recorded[:1024], expected)
        assert start is not None
        s.assert_whole(recorded, expected[start:start + RATE * 4 // 10])


@pytest.mark.parametrize("route", ROUTES)
def test_with_no_sink_a_ring_fails_with_the_cause_and_sounds_once_there_is_one(studio, route):
    s = studio(route, 1024, "[audio]\ndevice-wait = 600ms", sink=False)
    s.keyboard.press()
    (s.server.folder / "short.mmf").write_bytes(SHORT)
    for arguments in [s.server.folder / "short.mmf"], ["--timeout", "100ms", "--tone", "call"]:
        result = s.daemon.ctl("play", *arguments)
        assert result.returncode == 1 and "sound device" in result.stderr
        assert route is not PipeWire or "PipeWire has no sink" in result.stderr
    wait_until(lambda: s.daemon.status()["midi"] == "idle")
    assert s.daemon.status()["device_state"] == "failed"

    s.daemon.reload(s.server.config + PATIENT)
    s.server.add_sink("sink")
    assert s.client.play_through(TONE)["reason"] == "finished"
    wait_for_sound(s.server.recorded, RATE // 2)
    assert key_of(from_onset(s.server.recorded())) == 70


@pytest.mark.parametrize("route", ROUTES)
def test_a_frozen_server_fails_a_ring_that_is_under_way(studio, route):
    s = studio(route, 1024, "[audio]\ndevice-wait = 600ms")
    s.client.play(LONG)
    wait_for_sound(s.server.recorded, 4800)
    with s.server.frozen():
        ended = s.client.wait_for("ended")
    assert ended["reason"] == "no-device" and "takes no sound" in ended["message"]


@pytest.mark.parametrize("timeout", [[], ["--timeout", "100ms"]], ids=["to the end", "timeout"])
def test_a_suspended_sink_is_no_success(studio, timeout):
    s = studio(PulseAudio, config="[audio]\ndevice-wait = 600ms")
    s.server.answers("pactl", "suspend-sink", "sink", "1")
    result = s.daemon.ctl("play", *timeout, "--tone", "message")
    assert result.returncode == 1 and "takes no sound" in result.stderr


def test_live_play_goes_on_at_once_after_a_hiccup_on_pulseaudio(studio):
    s = studio(PulseAudio)
    s.keyboard.press()
    wait_for_sound(s.server.recorded, RATE // 2)
    s.daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(0.1)
    s.daemon.process.send_signal(signal.SIGCONT)
    start = len(s.server.recorded())
    wait_for_sound(lambda: s.server.recorded()[start:], RATE // 2)
    assert len(s.server.recorded()) - start < 3 * RATE


@pytest.mark.parametrize("route", [PipeWirePlugin, PipeWirePulse])
@repeated_after_a_stall
def test_the_queue_grows_to_the_longest_quantum(studio, route):
    s = studio(route, 8192)
    s.client.play(LONG)
    wait_for_sound(s.server.recorded, RATE * 3 // 2)
    found = breaks(s.server.recorded(), rendered(LONG, "--max-seconds", 2)[:RATE * 14 // 10])
    assert [each for each in found if each.at > RATE * 3 // 4] == []


@repeated_after_a_stall
def test_an_alarm_keeps_every_sample_when_heavy_files_start_at_once(studio):
    s = studio(PipeWire, 1024)
    heavy, alarm = heavy_files.FILES["shortest loop"](), f.sine_tone(1000, 70)
    s.client.play(LONG, "volume=0")
    wait_until(lambda: "Music" in streams(s.server))
    playback = s.client.play(alarm, "role=alarm")["id"]
    wait_for_sound(s.server.recorded, 4800)
    for _ in range(14):
        s.client.send(f"play size={len(heavy)} loops=forever volume=0", heavy)
    s.client.wait_for("ended", id=playback, reason="finished")
    wait_until(lambda: not s.server.recorded()[-4096:].any(), "silence")
    s.assert_whole(s.server.recorded(), rendered(alarm))


def test_the_pulse_plugin_names_the_role(studio):
    s = studio(PulseAudio)
    s.client.play(LONG, "role=notification")
    wait_until(lambda: 'media.role = "event"' in s.server.answers("pactl", "list", "sink-inputs"))


def streams(server):
    return {node["media.role"]: node for node in server.nodes()
            if node.get("application.name") == "smafd"}


def test_each_role_that_sounds_has_a_stream_and_an_idle_daemon_holds_nothing(studio):
    s = studio(PipeWire, config="[audio]\nidle = 100\n[role ringtone]\nlower = mix")
    idle = descriptors(s.daemon.process.pid)
    title = 'Bells "ring" { a = b }'
    s.client.play(f.sine_tone(600000, 70, f.tags(ST=title)), "role=ringtone")
    for role in "alarm", "notification", "media":
        s.client.play(LONG, f"role={role}")
    s.keyboard.press()
    roles = {"Ringtone", "Alarm", "Notification", "Music", "Production"}
    wait_until(lambda: streams(s.server).keys() == roles)
    ringtone = streams(s.server)["Ringtone"]
    assert (ringtone["media.name"], ringtone["application.icon-name"]) == (title, "audio-x-generic")

    s.client.ok("stop 1")
    s.client.ok("pause 4")
    wait_until(lambda: streams(s.server).keys() == roles - {"Ringtone", "Music"})
    s.daemon.reload("[audio]\nidle = 100\n[midi]\nidle = 100")
    s.client.ok("panic")
    wait_until(lambda: descriptors(s.daemon.process.pid) == idle)
    assert "smafd" not in s.server.answers("pw-cli", "list-objects", "Client").replace("smafd-", "")


def test_a_roles_volume_and_sink_apply_to_it_alone(studio):
    s = studio(PipeWire, config="[role ringtone]\nlower = mix")
    s.server.add_sink("speaker")
    s.server.choose_sink("sink")
    s.client.play(f.sine_tone(600000, 60))
    s.client.play(LONG, "role=ringtone")
    node = str(wait_until(lambda: streams(s.server).get("Ringtone"))["object.id"])
    s.server.answers("pw-metadata", node, "target.object", "speaker")
    s.server.answers("pw-cli", "set-param", node, "Props", "{ channelVolumes = [ 0.5 0.5 ] }")
    peak = np.abs(rendered(TONE)).max()
    for sink, level in ("speaker", pytest.approx(peak / 2, 0.01)), ("sink", peak):
        wait_until(lambda: np.abs(s.server.recorded(sink)[-4800:]).max() == level)
    assert [key_of(s.server.recorded(sink)[-4800:]) for sink in ("sink", "speaker")] == [60, 70]


def test_a_ring_follows_a_change_of_sink_and_fails_when_the_last_one_goes(studio):
    s = studio(PipeWire, 1024, "[audio]\ndevice-wait = 1500ms")
    s.server.add_sink("headphones")
    s.server.choose_sink("sink")
    s.client.play(LONG)
    wait_for_sound(s.server.recorded, 4800)
    s.server.choose_sink("headphones")
    wait_for_sound(lambda: s.server.recorded("headphones"), 9600)
    s.server.sinks["headphones"].kill()
    wait_for_sound(s.server.recorded, sounding(s.server.recorded) + 9600)
    s.server.sinks["sink"].kill()
    ended = s.client.wait_for("ended")
    assert ended["reason"] == "no-device" and "PipeWire has no sink" in ended["message"]


def test_a_stream_that_is_removed_is_made_again(studio):
    s = studio(PipeWire, 1024, PATIENT)
    s.client.play(LONG)
    first = wait_until(lambda: streams(s.server).get("Music"))
    s.server.answers("pw-cli", "destroy", str(first["object.id"]))
    serial = first["object.serial"]
    wait_until(lambda: streams(s.server).get("Music", first)["object.serial"] != serial)
    wait_for_sound(s.server.recorded, sounding(s.server.recorded) + 9600)


@repeated_after_a_stall
def test_a_tone_keeps_its_pitch_and_length_in_a_graph_at_44100_hz(studio):
    s = studio(type("CompactDisc", (PipeWire,), {"rate": 44100}), 256)
    assert s.client.play_through(TONE)["reason"] == "finished"
    wait_until(lambda: not s.server.recorded()[-4096:].any(), "silence")
    loud = np.flatnonzero(np.abs(s.server.recorded()[:, 0]) > 50)
    assert key_of(s.server.recorded()[loud[0]:loud[-1]], 44100) == 70
    assert (loud[-1] - loud[0]) / 44100 == pytest.approx(0.6, abs=0.003)


@pytest.mark.parametrize("sink", [False, True], ids=["no sink", "no server"])
def test_alsas_default_is_used_where_pipewire_cannot_play(studio, sink):
    s = studio(PipeWire, sink=sink)
    if sink:
        s.server.kill()
    with s.server.alsa_config.open("a") as file:
        file.write(f'pcm.default {{ type file slave.pcm.type null file "{s.daemon.output}" }}')
    assert s.client.play_through(SHORT)["reason"] == "finished"
    assert np.array_equal(s.daemon.samples(), rendered(SHORT))
