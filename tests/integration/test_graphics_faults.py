"""What is broken or past a limit is skipped with a warning, and the rest is drawn."""
import struct
import subprocess
import zlib

import numpy as np
import pytest

import graphics as g
from frames import Film
from graphics import GREEN, RED, at, rectangle, show
from programs import SMAF
from smaf_file import chunk, end, mobile_track, note, smaf

SURVIVOR = show(rectangle(1, 1, GREEN), position=at(1, 0))
NOISE = np.random.default_rng(1).integers(0, 256, (32, 32, 3), np.uint8)
PNG, JPEG = g.encode_image(NOISE), g.encode_image(NOISE, "JPEG")


def assert_skipped(tmp_path, event, warning, **settings):
    film = Film(tmp_path, g.track(event, SURVIVOR, size=(2, 1), length=1, **settings))
    assert warning in film.warnings
    assert film[0] == ".g"


def png_claiming(width, height):
    header = b"IHDR" + struct.pack(">II", width, height) + PNG[24:29]
    return PNG[:12] + header + struct.pack(">I", zlib.crc32(header)) + PNG[33:]


def jpeg_claiming(width, height):
    size = JPEG.index(b"\xff\xc0") + 5
    return JPEG[:size] + struct.pack(">HH", height, width) + JPEG[size + 4:]


def jpeg_of_many_scans():
    data = g.encode_image(NOISE, "JPEG", progressive=True)
    first = data.index(b"\xff\xda")
    second = data.index(b"\xff\xc4", first)
    return data[:second] + data[first:second] * 100 + data[second:]


BROKEN_IMAGES = {
    "it is neither PNG nor JPEG": b"GIF89a",
    "broken PNG: it is cut short": PNG[:200],
    "broken PNG: IHDR: CRC error": PNG[:20] + b"\1" + PNG[21:],
    "broken JPEG: Corrupt JPEG data": JPEG[:-200],
    "broken JPEG: its scans are past the limit": jpeg_of_many_scans(),
    "2049 x 1 pixels is past the limit of 2048 x 2048": png_claiming(2049, 1),
    "2000000000 x 2000000000 pixels is past the limit": png_claiming(2 * 10**9, 2 * 10**9),
    "1 x 65000 pixels is past the limit": jpeg_claiming(1, 65000),
}


@pytest.mark.parametrize("cause", BROKEN_IMAGES)
def test_broken_image(tmp_path, cause):
    assert_skipped(tmp_path, show(g.image(0)), f"image 0 is skipped: {cause}",
                   images=[BROKEN_IMAGES[cause]])


@pytest.mark.parametrize("data, cause", [
    (b"\0\0", "it is cut short"), (g.bitmap_header(0, 9, 2) + bytes(3), "it is cut short"),
    (g.bitmap_header(1, 8, 4) + b"\xfe\xff", "it is cut short"),
    (g.bitmap_header(2, 1, 1) + b"\0", "its type 0x02 is unknown"),
    (g.bitmap_header(0, 0, 1), "it has no pixels"),
    (g.bitmap_header(1, 4095, 4095), "4095 x 4095 pixels is past the limit")])
def test_broken_bitmap(tmp_path, data, cause):
    assert_skipped(tmp_path, show(g.bitmap(0)), f"bitmap 0 is skipped: {cause}", bitmaps=[data])


@pytest.mark.parametrize("event, cause", [
    (show(g.image(7)), "its image is missing"), (show(g.bitmap_tile(7)), "its bitmap is missing"),
    (show(g.block(0x08)), "it has no known object"), (show(b"\x04\x09\x01"), "it is cut short"),
    (show(rectangle(1, 1, RED), g.block(0x85, b"\1")), "it is cut short"),
    (g.block(0x21, b"\xf0"), "it is cut short"), (b"\x02", "its type is unknown"),
    (g.block(0x80, b"abc"), "its type is unknown"), (g.user_event(1), "user events belong on")])
def test_broken_event(tmp_path, event, cause):
    offset = smaf(g.track(SURVIVOR, size=(2, 1))).index(SURVIVOR)
    assert_skipped(tmp_path, event, f"the graphics event at byte {offset} is skipped: {cause}")


@pytest.mark.parametrize("effect, warning", [
    (g.block(0x88, b"?"), "sub-block 0x88 is unknown"), (g.fill(12, 0, 5, 0, 0), "shutter 12"),
    (g.block(0x80, b"\x40\1"), "parameter 0x40 is unknown")])
def test_object_is_drawn_without_an_unknown_effect(tmp_path, effect, warning):
    film = Film(tmp_path, g.track(show(rectangle(1, 1, RED), effect), size=(1, 1), length=1))
    assert warning in film.warnings and film[0] == "r"


def test_sequence_that_is_cut_short_is_drawn_as_far_as_it_goes(tmp_path):
    events = g.sequence([SURVIVOR, (2, show(rectangle(1, 1, RED)))], 9)[:-8]
    film = Film(tmp_path, g.track(size=(2, 1), extra=chunk(b"Gsq\x10", events)))
    assert "a graphics sequence is cut short" in film.warnings and film[1] == ".g"


def test_objects_past_the_limit_on_screen(tmp_path):
    crowd = [show(rectangle(1, 1, RED), life=1)] * 256
    film = Film(tmp_path, g.track(*crowd, SURVIVOR, (1, SURVIVOR), size=(2, 1), length=2))
    assert "past the limit of 256 on the screen" in film.warnings and film[:2] == ["r.", ".g"]


def test_images_past_the_total_decoded_size(tmp_path):
    large = g.encode_image(np.ones((2048, 2048), bool))
    events = (show(g.image(number), position=at(number - 2047, 0)) for number in reversed(range(5)))
    film = Film(tmp_path, g.track(*events, images=[large] * 5, size=(5, 1), length=1))
    assert film.warnings.count("\n") == 1
    assert "image 0 is skipped: the decoded graphics would pass the limit" in film.warnings
    assert film[0] == "wwwww"


def test_text_too_large_to_decode(tmp_path):
    assert_skipped(tmp_path, show(g.text_block(b"\n" * 16000, 2047, 16511)), "limit of 64 MiB")


@pytest.mark.parametrize("track, warning", [
    (g.track(*[g.RESET_ORIGIN] * 50001, length=1), "events past the limit of 50000"),
    (g.track(*[show(g.text(b"\n" * 16000))] * 17, length=1), "text past the limit of 256 KiB"),
    (g.track(SURVIVOR, size=(65535, 1), length=1), "cut to the limit of 1024 x 1024"),
    (g.track(SURVIVOR, length=1, fonts=[g.font(
        {struct.pack(">H", code): g.plain_bitmap("#") for code in range(8193)}, 1)]),
     "glyphs past the limit of 8192"),
], ids=["events", "text", "screen", "glyphs"])
def test_other_limits(tmp_path, track, warning):
    assert warning in Film(tmp_path, track).warnings


@pytest.mark.parametrize("track", [
    chunk(b"GTR\0", b"\0\0"), g.track(SURVIVOR, time_base=0x19),
    g.track(show(g.image(0)), images=[PNG[:50]]),
    g.track(*((16000 * n, g.NOP) for n in range(1, 11)), length=160000),
], ids=["header", "time base", "image", "length"])
def test_music_is_the_same_whatever_is_wrong_with_the_graphics(track):
    def render(*tracks):
        return subprocess.run([SMAF, "render", "-", "-o", "-"], input=smaf(*tracks), check=True,
                              capture_output=True).stdout

    music = mobile_track(note(0, gate=10) + end(10))
    assert render(track, music) == render(music)
