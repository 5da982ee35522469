"""Recordings to SMAF, with FFmpeg at the other end."""
import subprocess

import numpy as np
import pytest

from conversion import check, convert, convert_with_remarks, info, render, run
from smaf_reader import Score, chunks, top_chunks


def ffmpeg(*arguments, data=None):
    return subprocess.run(["ffmpeg", "-v", "error", *arguments], input=data, check=True,
                          stdout=subprocess.PIPE).stdout


def tone(hz, rate, seconds=1.0):
    return 0.5 * np.sin(2 * np.pi * hz * np.arange(int(rate * seconds)) / rate)


@pytest.fixture
def record(tmp_path):
    def encode(channels, rate, name="sound.wav", *options):
        ffmpeg("-f", "f32le", "-ar", str(rate), "-ac", str(len(channels)), "-i", "-", *options,
               "-y", tmp_path / name, data=np.array(channels, "<f4").T.tobytes())
        return (tmp_path / name).read_bytes()
    return encode


def level(sound, hz, rate=48000):
    """The amplitude of one frequency."""
    return abs(2 * np.mean(sound * np.exp(2j * np.pi * hz * np.arange(len(sound)) / rate)))


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.ogg", "a.mp3", "a.aiff"])
def test_a_stereo_recording_becomes_a_stream_of_both_sides(record, name):
    ringtone = convert(record([tone(440, 44100), tone(700, 44100)], 44100, name))
    sound = render(ringtone)[:, 0]
    assert check(ringtone)[0] and abs(len(sound) - 48000) <= 48 * 4
    assert min(level(sound, 440), level(sound, 700)) > 0.14


def test_the_layout_is_that_of_real_files(record):
    made = Score(convert(record([tone(440, 48000)], 48000)))
    assert list(made.parts) == [b"Mtsu", b"MspI", b"Mtsq", b"Mtsp"]
    assert made.setup == [b"\x7F", b"\x07\x01"] and made.master_volumes() == [127]
    assert made.programs() == [(125, 0, 0)] and made.notes == [(0, 0, 0, 127, 1000)]
    stream = chunks(made.parts[b"Mtsp"])[b"Mwa\1"]
    assert stream[:3] == b"\x20\x3E\x80" and len(stream) == 3 + 8000


@pytest.mark.parametrize("rate", [4000, 8000])
def test_ffmpeg_reads_the_ma2_form_in_time_and_without_aliases(record, rate):
    source = record([(tone(300, 44100) + tone(5000, 44100)) * 0.8], 44100)
    ringtone = convert(source, "--chip=ma2", f"--rate={rate}", "--title=a, b")
    assert list(top_chunks(ringtone)) == [b"CNTI", b"ATR\0"] and check(ringtone)[0]
    decoded = np.frombuffer(ffmpeg("-i", "-", "-f", "f32le", "-", data=ringtone), "<f4")
    noise = (decoded - 0.8 * tone(300, rate))[50:-50]
    assert 20 * np.log10(0.4 / np.sqrt(2) / noise.std()) > 24
    assert (info(ringtone)["title"], info(ringtone)["length_ms"]) == ("a, b", 1000)
    assert level(render(ringtone)[:, 0], 300) > 0.2


@pytest.mark.parametrize("rate, sides", [(4000, [300]), (8000, [440]), (11025, [440]),
                                         (22050, [440, 700]), (44100, [440, 700])])
def test_ffmpegs_files_play(record, rate, sides):
    sound = render(record([tone(hz, rate) for hz in sides], rate, "a.mmf", "-strict", "-2"))[:40000]
    assert level(sound[:, 0], sides[0]) > 0.2 and level(sound[:, 1], sides[-1]) > 0.2
    assert len(sides) == 1 or level(sound[:, 0], sides[1]) < 0.02


def test_a_long_recording_is_fitted_to_a_handset_or_the_reason_is_given(record):
    ringtone, remarks = convert_with_remarks(record([tone(440, 16000, 40)], 16000))
    assert check(ringtone)[0] and "to 12500 Hz" in remarks
    source = record([tone(440, 8000, 70)], 8000)
    ringtone, remarks = convert_with_remarks(source, "--chip=ma2")
    assert info(ringtone)["length_ms"] == 70000 and "not fit for a handset: size" in remarks
    assert info(convert(source, "--max-seconds=2.5"))["length_ms"] == 2500


def test_a_recordings_tags_carry_over(record):
    source = record([tone(440, 8000)], 8000, "a.flac", "-metadata", "title=Été", "-metadata",
                    "artist=Them")
    assert info(convert(source, "--artist=Me"))["tags"] == {"ST": "Été", "AN": "Me"}


def test_an_empty_recording_and_a_rate_that_the_ma2_lacks_are_refused(record):
    assert b"is empty" in run("convert", "-", "-", data=record([[]], 8000)).stderr
    result = run("convert", "--chip=ma2", "--rate=6000", "-", "-", data=record([[0.5]], 8000))
    assert result.returncode == 1 and b"only 4000 and 8000" in result.stderr
