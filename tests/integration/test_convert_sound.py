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


@pytest.mark.parametrize("version", ["3", "4"])
def test_an_mp3s_tags_carry_over(record, version):
    source = record([tone(440, 44100)], 44100, "a.mp3", "-id3v2_version", version, "-metadata",
                    "title=Лунная река", "-metadata", "artist=Them", "-metadata", "copyright=Us")
    assert info(convert(source))["tags"] == {"ST": "Лунная река", "AN": "Them", "CR": "Us"}


def test_an_mp3s_old_tag_is_read_in_the_encoding_that_is_given(record):
    old_tag = (b"TAG" + "Ζορμπάς".encode("cp1253").ljust(30)).ljust(128, b"\0")
    source = record([tone(440, 44100)], 44100, "a.mp3") + old_tag
    ringtone, remarks = convert_with_remarks(source, "--encoding=CP1253")
    assert (info(ringtone)["tags"], remarks) == ({"ST": "Ζορμπάς"}, "")


def test_an_empty_recording_and_a_rate_that_the_ma2_lacks_are_refused(record):
    assert b"is empty" in run("convert", "-", "-", data=record([[]], 8000)).stderr
    result = run("convert", "--chip=ma2", "--rate=6000", "-", "-", data=record([[0.5]], 8000))
    assert result.returncode == 1 and b"only 4000 and 8000" in result.stderr


def length_and_remarks(source, *options):
    ringtone, remarks = convert_with_remarks(source, *options)
    return info(ringtone)["length_ms"], remarks


def test_an_mp3_of_variable_rate_with_no_header_is_read_to_its_end(record):
    noise = np.random.default_rng(1).uniform(-0.02, 0.02, 22050)
    source = record([np.r_[noise, tone(440, 44100, 3.5)]], 44100, "a.mp3", "-q:a", "0",
                    "-write_xing", "0")
    assert length_and_remarks(source) == (pytest.approx(4000, abs=80), "")


@pytest.mark.parametrize("name", ["a.ogg", "a.opus", "a.mp3", "a.flac"])
def test_joined_files_are_read_to_the_end(record, name):
    first, second = (record([tone(hz, 48000)] * sides, 48000, name)
                     for hz, sides in ((440, 1), (700, 2)))
    ringtone, remarks = convert_with_remarks(first + second)
    sound = render(ringtone)[:, 0]
    assert remarks == "" and len(sound) == pytest.approx(96000, abs=4800)
    assert min(level(sound[:40000], 440), level(sound[-40000:], 700)) > 0.25


@pytest.mark.parametrize("name", ["a.ogg", "a.mp3"])
def test_a_part_at_another_rate_is_named(record, name):
    first, second = (record([tone(440, rate)], rate, name) for rate in (44100, 22050))
    assert "where its rate changes from 44100 to 22050 Hz" in length_and_remarks(first + second)[1]


@pytest.mark.parametrize("name, options", [
    ("a.wav", ()), ("a.aiff", ()), ("a.au", ()), ("a.w64", ()), ("a.flac", ()), ("a.ogg", ()),
    ("a.mp3", ()), ("a.wav", ("-c:a", "adpcm_yamaha")), ("a.wav", ("-rf64", "always")),
    ("a.wav", ("-c:a", "libmp3lame")), ("a.mp3", ("-write_xing", "0"))])
def test_a_file_that_is_cut_short_is_named_unless_the_rest_was_not_wanted(record, name, options):
    source = record([tone(440, 16000, 6)], 16000, name, *options)
    cut = source[:len(source) * 4 // 5]
    length, remarks = length_and_remarks(cut)
    assert 1000 < length < 5500 and remarks.count("cut short") == 1
    assert length_and_remarks(cut, "--max-seconds=0.5") == (500, "")
    assert length_and_remarks(source)[1] == ""


def test_a_wave_file_from_a_pipe_is_not_taken_for_cut_short():
    source = ffmpeg("-f", "lavfi", "-i", "sine=d=1", "-f", "wav", "-")
    assert length_and_remarks(source) == (1000, "")


@pytest.mark.parametrize("codec", ["pcm_s16le", "adpcm_yamaha"])
@pytest.mark.parametrize("size", [0, 1024])
def test_the_wave_file_of_an_interrupted_recorder_is_read_to_its_end(record, codec, size):
    source = record([tone(440, 8192, 2)], 8192, "a.wav", "-c:a", codec)
    head, sound = source.split(b"data", 1)
    stale = head + b"data" + size.to_bytes(4, "little") + sound[4:]
    length, remarks = length_and_remarks(stale)
    assert length == pytest.approx(2000, abs=4) and "too small a size" in remarks


@pytest.mark.parametrize("trailer", [b"TAG" + b"x" * 125, bytes(4000), b"ID3\3" + b"x" * 999,
                                     b"cue \0\4\0\0" + b"x" * 1024], ids=range(4))
def test_what_follows_a_wave_files_sound_is_not_taken_for_more(record, trailer):
    assert length_and_remarks(record([tone(440, 8000)], 8000) + trailer) == (1000, "")


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.ogg", "a.opus", "a.aiff"])
@pytest.mark.parametrize("speaker, db", [(0, -3), (2, 0), (4, -6)])
def test_surround_sound_is_mixed_by_its_speakers(record, name, speaker, db):
    def loudness(channels):
        return 20 * np.log10(level(render(convert(record(channels, 48000, name)))[:, 0], 440))
    channels = [tone(440, 48000, 0.5) * (i == speaker) for i in range(6)]
    assert loudness(channels) - loudness(channels[speaker:][:1]) == pytest.approx(db, abs=0.5)


def test_sides_that_cancel_are_not_mixed(record):
    ringtone, remarks = convert_with_remarks(record([tone(440, 8000), -tone(440, 8000)], 8000))
    assert level(render(ringtone)[:, 0], 440) > 0.25 and "took only channel 1" in remarks


@pytest.mark.parametrize("channels, words", [
    ([tone(440, 48000) * 0, tone(440, 48000)], "6.0 dB softer than its channel 2"),
    ([tone(440, 48000) * 0], "is silent"), ([tone(12000, 48000)], "nothing above 8000 Hz"),
    ([tone(440, 48000) * 4], "down by 6.0 dB")])
def test_what_makes_a_recording_quieter_is_named(record, channels, words):
    assert words in length_and_remarks(record(channels, 48000, "a.wav", "-c:a", "pcm_f32le"))[1]


@pytest.mark.parametrize("sides", [[300], [300, 700]])
def test_a_wave_file_of_yamahas_adpcm_is_read(record, sides):
    source = record([tone(hz, 8000) for hz in sides], 8000, "a.wav", "-c:a", "adpcm_yamaha",
                    "-metadata", "title=Bell")
    sound = render(convert(source))[:48000, 0]
    assert all(level(sound, hz) > 0.28 / len(sides) for hz in sides)
    assert info(convert(source))["title"] == "Bell"


def test_an_excerpt_of_a_recording(record):
    source = record([np.r_[tone(440, 8000), tone(700, 8000, 2)]], 8000)
    sound = render(convert(source, "--start=1s", "--max-seconds=500ms"))[:, 0]
    assert len(sound) == 24000 and level(sound, 700) > 0.3
    assert b"ends at 3.0 s" in run("convert", "--start=1:00", "-", "-", data=source).stderr
