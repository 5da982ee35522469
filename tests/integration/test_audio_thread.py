"""The audio thread never allocates or locks. The tests in tests/vm hold live MIDI to the same."""
import signal
import subprocess
import sys

import pytest

import smaf_file as f
from programs import AUDIO_GUARD

GUARDED = {"LD_PRELOAD": AUDIO_GUARD.name, "LD_LIBRARY_PATH": str(AUDIO_GUARD.parent),
           "ASAN_OPTIONS": "verify_asan_link_order=0"}

WAVE = bytes(range(256))
EVERY_KIND_OF_SOUND = f.smaf(f.mobile_track(
    f.program(0, 0, bank=(f.MELODIC, 1)) + f.note(0, 60, 20) + f.note(0, 64, 20, channel=1)
    + f.note(0, 38, 5, channel=9) + f.note(0, 0, 20, channel=9) + f.bend(5, 9000)
    + f.user_event(0, 1) + f.end(20),
    setup=f.exclusive(0x7F) + f.voice_wave(0, WAVE) + f.pcm_voice(0, 0, 0, 255),
    streams=[f.stream(1, WAVE)], status=b"\xB0"))

RESAMPLED = "pcm.resampled { type plug; slave { pcm null; rate 44100; format S32_LE } }"


def test_the_guard_catches_a_thread_that_breaks_the_rule():
    script = """import ctypes
libc = ctypes.CDLL(None)
libc.pthread_self.restype = ctypes.c_void_p
libc.pthread_setname_np(ctypes.c_void_p(libc.pthread_self()), b"smafd-audio")
libc.malloc(1)"""
    result = subprocess.run([sys.executable, "-c", script], env=GUARDED, capture_output=True)
    assert result.returncode == -signal.SIGABRT
    assert b"the audio thread called" in result.stderr


@pytest.mark.parametrize("device", ["null", "resampled"])
def test_no_request_makes_it_allocate_or_lock(start_daemon, tmp_path, device):
    (tmp_path / "alsa").mkdir()
    (tmp_path / "alsa" / "asoundrc").write_text(RESAMPLED)
    daemon = start_daemon("[audio]\nidle = 100", device=device,
                          env={**GUARDED, "XDG_CONFIG_HOME": str(tmp_path)})
    client = daemon.connect()
    music = client.play(EVERY_KIND_OF_SOUND, "loops=forever gap_ms=10 fade_in_ms=20")["id"]
    client.wait_for("looped", id=music)
    for request in ("pause", "seek position_ms=40", "resume", "volume volume=50",
                    "speed speed=150", "key key=2"):
        verb, _, fields = request.partition(" ")
        client.ok(f"{verb} id={music} {fields}")
    client.play_through(EVERY_KIND_OF_SOUND, "role=ringtone")
    client.ok("reload")
    client.ok("panic")
    client.wait_for("ended", id=music)
    daemon.stop()
    assert "audio-guard: watching" in daemon.log()
