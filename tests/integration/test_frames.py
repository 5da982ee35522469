"""The command line of `smaf frames`."""
import json
import os
import subprocess

import numpy as np
import pytest
from PIL import Image

import graphics as g
from listening import pitch_hz
from programs import BUILD, SMAF, SOURCE
from smaf_file import sine_tone, smaf, tags

PICTURE = "rgb wc."


@pytest.fixture(name="tone")
def tone_of_one_second(tmp_path):
    path = tmp_path / "tone.mmf"
    path.write_bytes(smaf(g.track((5, g.show(g.image(0))), images=[g.png(PICTURE)], size=(3, 2))))
    return path


def frames(*arguments, **options):
    return subprocess.run([SMAF, "frames", *arguments], capture_output=True, **options)


@pytest.mark.parametrize("options, count", [([], 25), (["--fps", "4"], 4), (["--fps=2.5"], 3)])
def test_pngs_are_numbered_from_zero_and_cover_the_length(tone, tmp_path, options, count):
    assert frames(tone, "-o", tmp_path / "out", *options).returncode == 0
    assert sorted(os.listdir(tmp_path / "out")) == [f"{n:06}.png" for n in range(count)]


def test_frames_left_from_a_longer_run_are_kept_and_named(tone, tmp_path):
    frames(tone, "-o", tmp_path, "--fps=3")
    assert b"000002.png and any after it" in frames(tone, "-o", tmp_path, "--fps=2").stderr
    assert (tmp_path / "000002.png").exists()


def test_ffmpeg_reads_the_y4m_stream_in_the_same_colours(tone, tmp_path):
    video = frames(tone, "-o", "-", "--fps=4").stdout
    assert video.startswith(b"YUV4MPEG2 W3 H2 F4:1 ")
    raw = subprocess.run(["ffmpeg", "-v", "error", "-i", "-", "-f", "rawvideo", "-pix_fmt", "rgb24",
                          "-"], input=video, capture_output=True, check=True).stdout
    expected = [g.from_letters("... ...")] * 2 + [g.from_letters(PICTURE)] * 2
    assert np.abs(np.frombuffer(raw, np.uint8).reshape(4, 2, 3, 3) - np.int16(expected)).max() <= 2

    frames(tone, "-o", tmp_path / "video.Y4M", "--fps=4")
    assert (tmp_path / "video.Y4M").read_bytes() == video


def decoded(path, *options):
    return subprocess.check_output(["ffmpeg", "-v", "error", "-i", f"file:{path}", *options, "-"])


@pytest.mark.parametrize("name, kinds", [
    ("-a:b %d.mp4", ["video", "audio"]), ("a.WEBM", ["video", "audio"]), ("a.gif", ["video"])])
def test_a_video_has_the_pictures_and_where_it_can_the_sound(tone, tmp_path, name, kinds):
    red = g.track(plane0=[g.backdrop(g.RED)], size=(15, 9))
    tone.write_bytes(sine_tone(1000, 69, tags(ST="夜"), red))
    result = frames(tone, "--fps=5", "-o", name, cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, b"")

    video = tmp_path / name
    probed = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-of", "json", "-show_format", "-show_streams", video]))
    assert [stream["codec_type"] for stream in probed["streams"]] == kinds
    pixels = np.frombuffer(decoded(video, "-f", "rawvideo", "-pix_fmt", "rgb24"), np.uint8)
    assert np.abs(pixels.reshape(-1, 3) - np.int16([255, 0, 0])).max() < 8
    assert float(probed["format"]["duration"]) == pytest.approx(1, abs=0.1)
    if "audio" in kinds:
        samples = np.frombuffer(decoded(video, "-f", "s16le", "-ac", "1"), "<i2")
        assert pitch_hz(samples) == 439 and probed["format"]["tags"]["title"] == "夜"


def test_a_video_is_refused_without_ffmpeg_and_when_ffmpeg_fails(tone, tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/sed").symlink_to("/bin/sed")  # for libtool's wrapper
    arguments = tone, "-o", tmp_path / "a.mp4"
    result = frames(*arguments, env={"PATH": tmp_path / "bin"})
    assert result.returncode == 1 and b"needs ffmpeg, which is not installed" in result.stderr

    (tmp_path / "bin/ffmpeg").write_text("#!/bin/sh\necho half >&3; echo no encoder >&2; exit 1")
    (tmp_path / "bin/ffmpeg").chmod(0o755)
    result = frames(*arguments, env={"PATH": tmp_path / "bin"})
    assert result.returncode == 1 and b"ffmpeg failed: no encoder" in result.stderr
    assert sorted(os.listdir(tmp_path)) == ["bin", "tone.mmf"]


@pytest.mark.parametrize("options, made", [([], "tone/000000.png"), (["-f", "y4m"], "tone.y4m")])
def test_of_a_folder_only_the_files_with_graphics_are_drawn(tone, tmp_path, options, made):
    (tmp_path / "plain.mmf").write_bytes(sine_tone())
    result = frames(tmp_path, "-o", tmp_path / "out", "--fps=1", *options)
    assert result.returncode == 0 and b"Left out 1 of 2 files" in result.stderr
    assert [p for p in (tmp_path / "out").rglob("*") if p.is_file()] == [tmp_path / "out" / made]


def test_bundled_animation_is_drawn_whole_and_its_picture_is_in_the_manual(tmp_path):
    result = frames(BUILD / "conf/tones/night-train.mmf", "-o", tmp_path, "--fps=4")
    assert (result.returncode, result.stderr) == (0, b"")
    shown = np.hstack([Image.open(tmp_path / f"{n:06}.png") for n in (2, 11, 29)])
    assert np.array_equal(shown, np.array(Image.open(SOURCE / "docs/night-train.png"))[::2, ::2])


def test_file_with_no_graphics_is_an_error_and_nothing_is_written(tmp_path):
    (tmp_path / "plain.mmf").write_bytes(sine_tone())
    result = frames(tmp_path / "plain.mmf", "-o", tmp_path / "out")
    assert result.returncode == 1 and b"plain.mmf: the file has no graphics track" in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name, output", [("a.y4m", "a.y4m"), ("000000.png", ".")])
def test_input_is_not_written_over(tone, tmp_path, name, output):
    content = tone.read_bytes()
    result = frames(tone.rename(tmp_path / name), "-o", tmp_path / output)
    assert result.returncode == 1 and (tmp_path / name).read_bytes() == content


def test_output_that_cannot_be_written_is_named(tone):
    result = frames(tone, "-o", tone / "out")
    assert result.returncode == 1 and b"tone.mmf/out: cannot make the directory" in result.stderr


@pytest.mark.parametrize("options", [
    "", "-o out --fps 0", "-o out --fps fast", "-o out --size 120", "-o out --size 0x10",
    "-o out --size 1025x10", "-o out --size 10x10x10", "-o out --size 4294967297x1",
    "-o out.y4m another.mmf", "-o out.mkv", "-o - -f mp4", "-o out -f avi"])
def test_wrong_usage(tone, options):
    result = frames(tone, *options.split())
    assert result.returncode == 2 and result.stderr.startswith(b"smaf: ")
