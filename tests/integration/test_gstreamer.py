"""smafdec, driven by GStreamer's own tools, beside FFmpeg's demuxer as on a desktop."""
import os
import shutil
import subprocess

import numpy as np
import pytest

import graphics as g
from listening import key_of, rendered
from private_daemon import PATIENCE
from programs import BUILD, SANITIZER
from smaf_file import (bank, bank_voice, end, fm_body, mobile_track, note, operator, sine_tone,
                       smaf, tags)

pytestmark = pytest.mark.skipif(bool(SANITIZER), reason="the hosts have no sanitizer")

TUNE = smaf(tags(ST="着信 <b>", AN="Band"),
            mobile_track(note(0, 60, 200) + note(50, 67, 200) + note(50, 72, 150) + end(150)))
# Half a second of sound, with a picture that is red for 0.4 s and then green for 0.6 s.
FILM = sine_tone(500, 69, g.track(plane0=[g.backdrop(g.RED), (4, g.backdrop(g.GREEN))],
                                  size=(3, 1), length=10))
PULLED = "filesrc location=in.mmf"
PUSHED = "filesrc location=in.mmf blocksize=7 ! queue"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gstreamer")
    (folder / "plugins").mkdir()
    shutil.copy(BUILD / "plugins/gstreamer/.libs/libgstsmaf.so", folder / "plugins")
    return {"PATH": os.environ["PATH"], "HOME": str(folder), "XDG_RUNTIME_DIR": str(folder),
            "LANG": "C.UTF-8", "G_DEBUG": "fatal-warnings", "GST_PLUGIN_PATH": folder / "plugins",
            "LD_LIBRARY_PATH": BUILD / "lib/.libs"}


@pytest.fixture
def run(environment, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run_tool(data, *command, status=0):
        (tmp_path / "in.mmf").write_bytes(data)
        result = subprocess.run(command, env=environment, capture_output=True, timeout=2 * PATIENCE,
                                stdin=subprocess.DEVNULL)
        assert (result.returncode != 0) == (status != 0), result.stderr
        return result
    return run_tool


def samples_of(data):
    return np.frombuffer(data, "<i2").reshape(-1, 2)


def launch(run, data, pipeline, **options):
    """
    The live branch keeps gst-launch from pausing first. If it does, GStreamer 1.22 can lose the end
    of any file with two streams, Ogg too, when decodebin's pause crosses the change to playing.
    """
    live = "fakesrc is-live=true num-buffers=0 ! fakesink"
    return run(data, "gst-launch-1.0", "-q", *pipeline.split(), *live.split(), **options)


def seek(run, data, pipeline, start_ms, stop_ms=-1, passes=1, **options):
    return run(data, BUILD / "tests/support/gstreamer-seek", pipeline,
               *map(str, (start_ms, stop_ms, passes)), **options)


def error_of(run, data, pipeline):
    """Not through gst-launch 1.22, which can hang on any error that comes before its main loop."""
    return seek(run, data, pipeline, 0, status=1).stderr.decode()


def colors_of(data):
    pictures = np.frombuffer(data, np.uint8).reshape(-1, 1, 3, 4)[..., 2::-1]
    return "".join(g.to_letters(picture)[0] for picture in pictures)


@pytest.mark.parametrize("data", [TUNE, FILM], ids=["tune", "film"])
@pytest.mark.parametrize("source", [PULLED, PUSHED], ids=["pull", "push"])
@pytest.mark.parametrize("decoder", ["smafdec", "decodebin ! audio/x-raw"])
def test_its_samples_are_those_of_smaf_render(run, data, source, decoder):
    sound = launch(run, data, f"{source} ! {decoder} ! fdsink").stdout
    assert any(sound) and sound == rendered(data).tobytes()


@pytest.mark.parametrize("player", ["playbin", "playbin3"])
def test_a_player_picks_it(run, tmp_path, player):
    sound = launch(run, TUNE, f"{player} uri=file://{tmp_path}/in.mmf audio-sink=fdsink").stdout
    assert sound == rendered(TUNE).tobytes()


def test_gst_play_goes_from_file_to_file(run):
    output = run(FILM, "gst-play-1.0", "--no-interactive", "--videosink=fakesink",
                 "--audiosink=filesink location=out.raw append=true", "in.mmf", "in.mmf")
    assert b"ERROR" not in output.stdout + output.stderr
    assert np.fromfile("out.raw", "<i2").tobytes() == 2 * rendered(FILM).tobytes()


def test_the_discoverer_shows_the_duration_and_the_tags(run):
    report = run(TUNE, "gst-discoverer-1.0", "-v", "in.mmf").stdout.decode()
    for line in ("Duration: 0:00:01.000000000", "Seekable: yes", "application/vnd.smaf",
                 "title: 着信 <b>", "artist: Band", "audio codec: Yamaha MA-3"):
        assert line in report


@pytest.mark.parametrize("rate", [8000, 44100, 192000])
def test_it_plays_at_the_rate_that_the_sink_wants(run, rate):
    sound = samples_of(launch(run, sine_tone(1000),
                              f"{PULLED} ! smafdec ! audio/x-raw,rate={rate} ! fdsink").stdout)
    assert len(sound) == rate and key_of(sound[:8000], rate) == 69


@pytest.mark.parametrize("source", [PULLED, PUSHED], ids=["pull", "push"])
def test_a_seek_is_accurate_to_the_sample(run, source):
    result = seek(run, TUNE, f"{source} ! decodebin ! fdsink", 333, 777)
    assert result.stdout == rendered(TUNE)[333 * 48:777 * 48].tobytes()
    assert int(result.stderr) == 10**9


def test_a_seek_past_the_end_ends_the_stream(run):
    assert seek(run, TUNE, f"{PULLED} ! smafdec ! fdsink", 5000).stdout == b""


def test_segment_seeks_loop_with_no_gap(run):
    looped = seek(run, TUNE, f"{PULLED} ! decodebin ! fdsink", 0, passes=3).stdout
    assert looped == rendered(TUNE, "--loops", 3).tobytes()


def test_the_video_pad_shows_the_graphics_until_the_longer_track_ends(run):
    pipeline = f"{PULLED} ! smafdec name=d ! queue ! fakesink d.video ! queue ! fdsink"
    assert colors_of(launch(run, FILM, pipeline).stdout) == "r" * 10 + "g" * 15
    assert colors_of(seek(run, FILM, pipeline, 320, 700, passes=2).stdout) == ("rr" + "g" * 8) * 2


def test_the_bank_property_changes_the_voices(run, tmp_path):
    (tmp_path / "b.vm3").write_bytes(bank(bank_voice(0, fm_body(operator(tl=63), operator()))))
    sound = launch(run, TUNE, f"{PULLED} ! smafdec bank=b.vm3 ! fdsink").stdout
    assert sound == rendered(TUNE, "--bank", "b.vm3").tobytes() != rendered(TUNE).tobytes()


@pytest.mark.parametrize("source", [PULLED, PUSHED], ids=["pull", "push"])
@pytest.mark.parametrize("data, decoder, cause", [
    (b"", "smafdec", "the file is empty"), (b"PK\3\4" + bytes(40), "smafdec", "a ZIP archive"),
    (TUNE[:30], "decodebin", "Cannot play this SMAF file"),
    (TUNE, "smafdec bank=missing.vm3", "Cannot load the bank missing.vm3")],
    ids=["empty", "zip", "cut short", "no bank"])
def test_a_bad_file_gives_an_error_that_names_the_cause(run, source, data, decoder, cause):
    assert cause in error_of(run, data, f"{source} ! {decoder} ! fakesink")


def test_an_endless_source_is_refused(run):
    pipeline = "fakesrc sizetype=fixed sizemax=1000000 ! smafdec ! fakesink"
    assert "larger than 16 MiB" in error_of(run, b"", pipeline)
