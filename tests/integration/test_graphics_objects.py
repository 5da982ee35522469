"""Planes, coordinates, parameters and objects. Each picture is worked out from the specification.

A picture is written as rows of letters: "." is black, and the others are in graphics.LETTERS.
"""
import numpy as np
import pytest
from PIL import Image

import graphics as g
from frames import draw
from graphics import (BLUE, CYAN, GREEN, LAYOUT, MIRRORED, RED, STANDARD, UNSPECIFIED, WHITE, at,
                      rectangle, show)
from smaf_file import end, mobile_track, note, points

DOT = rectangle(1, 1, RED)


def corner(film, number=0):
    """Where the one object on a black screen starts."""
    y, x = np.argwhere(film.pixels(number).any(axis=2))[0]
    return x, y


def test_colours_are_three_three_and_two_bits(tmp_path):
    film = draw(tmp_path, show(rectangle(1, 1, 0b001_010_01)),
                show(rectangle(1, 1, 0b110_100_10), position=at(1, 0)), size=(2, 1))
    assert film.pixels().tolist() == [[[36, 73, 85], [219, 146, 170]]]


def test_backdrop_starts_as_the_default_and_changes_on_plane_0_only(tmp_path):
    film = draw(tmp_path, (1, g.backdrop(RED)), plane0=[(2, g.backdrop(GREEN))],
                defaults={"backdrop": BLUE}, types={0x40: {"backdrop": RED}}, size=(1, 1))
    assert film[:4] == ["b", "b", "g", "g"]


def test_object_lives_from_its_event_for_its_lifetime(tmp_path):
    film = draw(tmp_path, (1, g.NOP), (2, show(DOT, life=3)), size=(1, 1))
    assert film[:6] == [".", ".", "r", "r", "r", "."]


def test_objects_end_with_the_longest_sequence_and_the_backdrop_stays(tmp_path):
    longer = g.chunk(b"Gsq\x00", g.sequence([g.backdrop(BLUE)], 3))
    film = draw(tmp_path, show(DOT), length=1, extra=longer, size=(1, 1),
                sound=mobile_track(note(0, gate=125) + end(125)))
    assert film[:5] == ["r", "r", "r", "b", "b"]


def test_time_counts_from_the_score_s_start_point(tmp_path):
    before = note(0) + note(250)
    sound = mobile_track(before + note(0) + end(250), points(start=len(before)))
    film = draw(tmp_path, (1, show(DOT, life=1)), sound=sound, size=(1, 1))
    assert film[:3] == [".", "r", "."]


def test_later_objects_and_higher_planes_are_in_front(tmp_path):
    film = draw(tmp_path, show(rectangle(4, 1, RED)), (1, show(rectangle(3, 1, GREEN), life=1)),
                plane2=[show(rectangle(2, 1, BLUE)), show(rectangle(1, 1, WHITE))], size=(5, 1))
    assert film[:3] == ["wbrr.", "wbgr.", "wbrr."]


@pytest.mark.parametrize("code, step_ms", [
    (0x00, 1), (0x01, 2), (0x02, 4), (0x03, 5), (0x10, 10), (0x11, 20), (0x12, 40), (0x13, 50),
    (0x14, 60), (0x15, 70), (0x16, 80), (0x17, 90), (0x18, 100)])
def test_time_base(tmp_path, code, step_ms):
    steps = 200 if step_ms < 10 else 10
    film = draw(tmp_path, (steps, show(DOT)), length=2 * steps, time_base=code, size=(1, 1))
    first = steps * step_ms // 100
    assert film[first - 1:first + 1] == [".", "r"]


# A 20 x 10 object on a screen of 274 x 137, which leaves 254 x 127 to spare.
@pytest.mark.parametrize("position, expected", [
    (at(3, 4), (3, 4)),
    (at(230, 4), (230, 4)),
    (at(3, 4, MIRRORED, MIRRORED), (251, 123)),
    (at(-5, 4, MIRRORED, STANDARD), (259, 4)),
    (at(0, 127, LAYOUT, LAYOUT), (0, 127)),
    (at(127, 0, LAYOUT, LAYOUT), (254, 0)),
    (at(64, 2, LAYOUT, MIRRORED), (128, 125)),
])
def test_coordinate_systems(tmp_path, position, expected):
    film = draw(tmp_path, show(rectangle(20, 10, RED), position=position), size=(274, 137))
    assert corner(film) == expected


def test_objects_are_cut_at_the_edges_and_layout_lets_a_large_one_overhang(tmp_path):
    places = [at(-1, 0), at(0, 0, LAYOUT, LAYOUT), at(64, 0, LAYOUT, LAYOUT),
              at(127, 0, LAYOUT, LAYOUT)]
    film = draw(tmp_path, *((time, show(g.image(0), position=place, life=1))
                            for time, place in enumerate(places)),
                images=[g.png("rgbw")], size=(2, 1))
    assert film[:4] == ["gb", "rg", "gb", "bw"]


def test_offset_origin_moves_standard_and_mirrored_but_not_layout(tmp_path):
    film = draw(tmp_path,
                show(rectangle(1, 1, CYAN), position=at(1, 0)),
                g.origin(at(64, 64, LAYOUT, LAYOUT), 3, 2),
                show(DOT),
                show(rectangle(1, 1, GREEN), position=at(0, 0, MIRRORED, MIRRORED)),
                show(rectangle(1, 1, BLUE), position=at(127, 127, LAYOUT, LAYOUT)),
                g.RESET_ORIGIN,
                show(rectangle(1, 1, WHITE)),
                g.origin(at(2, 2, STANDARD, STANDARD), 1, 1),
                plane2=[show(rectangle(1, 1, g.YELLOW), position=at(2, 0))], size=(7, 4))
    assert film[0] == "wcy.... ..r.... ....g.. ......b"


def test_offset_origin_of_no_size_is_one_pixel(tmp_path):
    film = draw(tmp_path, g.origin(at(1, 0, STANDARD, STANDARD), 0, 0),
                show(DOT, position=at(0, 0, MIRRORED, MIRRORED)), size=(3, 1))
    assert film[0] == ".r."


def test_parameters_come_from_the_default_then_the_type_then_the_override(tmp_path):
    film = draw(tmp_path,
                show(g.bitmap(0)),
                show(g.bitmap(0), position=at(2, 0), kind=0x7F),
                show(g.bitmap(0), g.override(back=CYAN), position=at(4, 0), kind=0x7F),
                show(g.bitmap(0), position=at(6, 0), kind=0x7F),
                types={0x7F: {"color": GREEN}}, bitmaps=[g.plain_bitmap("#.")], size=(8, 1))
    assert film[0] == "wbgbgcgb"


def test_coordinate_system_comes_from_the_parameters_unless_it_is_named(tmp_path):
    events = [show(DOT, life=1),
              show(DOT, life=1, kind=0x41),
              show(DOT, g.override(coordinates=g.systems(STANDARD, STANDARD)), life=1),
              show(DOT, position=at(0, 0, UNSPECIFIED, MIRRORED), life=1)]
    film = draw(tmp_path, *enumerate(events), size=(5, 5),
                defaults={"coordinates": g.systems(MIRRORED, STANDARD)},
                types={0x41: {"coordinates": g.systems(STANDARD, MIRRORED)}})
    assert [corner(film, time) for time in range(4)] == [(4, 0), (0, 4), (0, 0), (4, 4)]


@pytest.mark.parametrize("enabled, expected", [(0, "rbrbrbwbb"), (1, "rgrgrgwgg")])
def test_transparent_colour_shows_what_is_behind(tmp_path, enabled, expected):
    film = draw(tmp_path, show(g.image(0)), show(g.bitmap(0), position=at(6, 0)),
                show(rectangle(1, 1, BLUE), position=at(8, 0)),
                defaults={"backdrop": GREEN, "key": BLUE, "transparent": enabled},
                images=[g.png("rbrbrb")], bitmaps=[g.plain_bitmap("#.")], size=(9, 1))
    assert film[0] == expected


def test_transparent_colour_is_matched_among_the_256(tmp_path):
    picture = g.encode_image(np.array([[[31, 31, 192], [32, 31, 192]]], np.uint8))
    film = draw(tmp_path, show(g.image(0), g.override(key=BLUE, transparent=1)), images=[picture],
                size=(2, 1))
    assert film.pixels().tolist() == [[[0, 0, 0], [32, 31, 192]]]


def test_rectangle(tmp_path):
    film = draw(tmp_path, show(rectangle(2, 2, RED), position=at(1, 0)),
                show(rectangle(0, 3, GREEN)), show(rectangle(3, 0, GREEN)), size=(4, 3))
    assert film[0] == ".rr. .rr. ...."


def test_plain_bitmap_has_rows_of_whole_bytes(tmp_path):
    data = g.bitmap_header(0, 9, 2) + bytes([0b10100000, 0b10000000, 0b00000001, 0])
    film = draw(tmp_path, show(g.bitmap(0)), bitmaps=[data], size=(10, 2))
    assert film[0] == "wbwbbbbbw. bbbbbbbwb."


def test_run_length_bitmap(tmp_path):
    longest_run, longest_literal = bytes([0x80, 0xAA]), bytes([0x7F, *range(128)])
    coded = bytes([0xFD, 0x0F, 0xFF, 0x80, 0x01, 0x03, 0x07]) + longest_run + longest_literal
    plain = [0x0F] * 4 + [0x80] * 2 + [0x03, 0x07] + [0xAA] * 129 + list(range(128))
    film = draw(tmp_path, show(g.bitmap(0)), bitmaps=[g.bitmap_header(1, 40, 53) + coded],
                size=(40, 53))
    assert np.packbits(film.pixels()[:, :, 0] == 255).tolist() == plain


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P", "L", "1"])
def test_png_of_each_colour_type(tmp_path, mode):
    picture = Image.fromarray(g.from_letters("w.w ..w")).convert(mode)
    film = draw(tmp_path, show(g.image(0), position=at(1, 0)), images=[g.encode_image(picture)],
                defaults={"backdrop": RED}, size=(4, 2))
    assert film[0] == "rw.w r..w"


def test_png_alpha_is_blended(tmp_path):
    picture = np.array([[[255, 0, 0, 0], [255, 0, 0, 51], [255, 0, 0, 255]]], np.uint8)
    film = draw(tmp_path, show(g.image(0)), images=[g.encode_image(picture)],
                defaults={"backdrop": BLUE}, size=(3, 1))
    assert film.pixels().tolist() == [[[0, 0, 255], [51, 0, 204], [255, 0, 0]]]


@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg(tmp_path, progressive):
    picture = np.full((16, 16, 3), (200, 100, 30), np.uint8)
    picture[8:] = (20, 60, 180)
    data = g.encode_image(picture, "JPEG", quality=95, subsampling=0, progressive=progressive)
    film = draw(tmp_path, show(g.image(0)), images=[data], size=(16, 16))
    assert np.abs(film.pixels().astype(int) - picture).max() <= 2


@pytest.mark.parametrize("options, expected", [([], [200, 100, 70]),
                                               (["--256-colors"], [219, 109, 85])])
def test_images_keep_their_colour_unless_256_are_asked_for(tmp_path, options, expected):
    picture = g.encode_image(np.array([[[200, 100, 70]]], np.uint8))
    film = draw(tmp_path, show(g.image(0)), images=[picture], size=(1, 1), options=options)
    assert film.pixels().tolist() == [[expected]]


@pytest.mark.parametrize("tile, position, expected", [
    (g.image_tile(0), at(0, 0), "rgbrg wcywc rgbrg"),
    (g.image_tile(0, phase=at(1, 1)), at(0, 0), "ywcyw brgbr ywcyw"),
    (g.image_tile(0, 4, 2), at(1, 1), "..... .rgbr .wcyw"),
    (g.image_tile(0, 4, 0, at(0, 0, MIRRORED, MIRRORED)), at(0, 0), "ywcy. brgb. ywcy."),
])
def test_image_tile(tmp_path, tile, position, expected):
    film = draw(tmp_path, show(tile, position=position), images=[g.png("rgb wcy")], size=(5, 3))
    assert film[0] == expected


def test_bitmap_tile_takes_the_text_colours(tmp_path):
    film = draw(tmp_path, show(g.bitmap_tile(0, 5, 3, at(-1, 0))),
                bitmaps=[g.plain_bitmap("#.. .#.")], size=(6, 3))
    assert film[0] == "bbwbb. wbbwb. bbwbb."


@pytest.mark.parametrize("size, options, expected", [
    ((30, 20), [], (20, 30)), (None, [], (130, 120)), (None, ["--size=7x5"], (5, 7)),
    ((30, 20), ["--size=7x5"], (5, 7))])
def test_screen_size(tmp_path, size, options, expected):
    assert draw(tmp_path, show(DOT), size=size, options=options).pixels().shape[:2] == expected
