"""The command line of `smaf frames`."""
import os
import subprocess

import numpy as np
import pytest
from PIL import Image

import graphics as g
from programs import BUILD, SMAF, SOURCE
from smaf_file import sine_tone, smaf

PICTURE = "rgb wc."


@pytest.fixture(name="tone")
def tone_of_one_second(tmp_path):
    path = tmp_path / "tone.mmf"
    path.write_bytes(smaf(g.track((5, g.show(g.image(0))), images=[g.png(PICTURE)], size=(3, 2))))
    return path


def frames(*arguments):
    return subprocess.run([SMAF, "frames", *arguments], capture_output=True)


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
