"""What can be tested of live MIDI with no sequencer. The rest is in tests/vm."""
import subprocess

import smaf_file as f
from programs import BUILD, SONGS


def test_with_no_sequencer_it_says_so_once_and_serves(start_daemon, tmp_path):
    (tmp_path / "alsa.conf").write_text("pcm.null { type null }")
    daemon = start_daemon(device="null", env={"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")})
    client = daemon.connect()
    client.ok("reload")
    assert client.play_through(f.sine_tone(20))["reason"] == "finished"
    assert daemon.status()["midi"] == "unavailable"
    assert daemon.log().count("sequencer") == 1


def test_the_loudest_general_midi_songs_use_the_range_and_do_not_clip():
    songs = [SONGS / f"{name}_redfarn.mid" for name in ("boogi_marabi", "city_blues")]
    rows = subprocess.run([BUILD / "tests" / "bench" / "live-levels", *songs], check=True,
                          stdout=subprocess.PIPE, text=True).stdout.splitlines()[1:]
    assert [-10 < float(row.split()[0]) < -1 for row in rows] == [True, True]
