"""The auxiliary sub-blocks. Pictures are worked out from the specification; a frame is a step."""
import numpy as np
import pytest

import graphics as g
from frames import draw
from graphics import LAYOUT, MIRRORED, RED, STANDARD, at, rectangle, show

DOT = rectangle(1, 1, RED)

# The letter "a" as an inked pixel and a clear one: "wb" before a wipe, "ry" after it.
TINY_TEXT = {"defaults": {"font_size": 1},
             "fonts": [g.font({b"a": g.plain_bitmap("#.")}, size=1, unicode=True)],
             "bitmaps": [g.plain_bitmap("#.#.")]}


@pytest.mark.parametrize("shown", [g.text(b"aa"), g.bitmap(0), g.text_block(b"aa")])
def test_wipe_changes_all_colours_at_once(tmp_path, shown):
    film = draw(tmp_path, (1, show(shown, g.wipe(2))), size=(4, 1), **TINY_TEXT)
    assert film[1:5] == ["wbwb", "wbwb", "ryry", "ryry"]


def test_wipe_leaves_a_text_block_s_own_colour(tmp_path):
    film = draw(tmp_path, show(g.text_block(b"a", line_space=1, color=g.GREEN), g.wipe(1)),
                size=(3, 2), **TINY_TEXT)
    assert film[:2] == ["wbg ggg", "ryg ggg"]


def test_wipe_sequence_changes_one_character_after_another(tmp_path):
    film = draw(tmp_path, show(g.text(b"aaaa"), g.wipe_sequence(1, 2, 0)), size=(8, 1), **TINY_TEXT)
    assert film[:5] == ["wbwbwbwb", "rywbwbwb", "rywbwbwb", "ryryrywb", "ryryrywb"]


@pytest.mark.parametrize("sequence, expected", [
    (g.wipe_sequence(1, 1, count=1), "rywb"), (g.wipe_sequence(1, count=5), "rywb"),
    (g.wipe_sequence(1, 1, 1, 1), "ryry")])
def test_wipe_sequence_ends_with_its_count_its_data_or_its_text(tmp_path, sequence, expected):
    assert draw(tmp_path, show(g.text(b"aa"), sequence), size=(4, 1), **TINY_TEXT)[9] == expected


def test_wipe_sequence_does_not_count_control_codes(tmp_path):
    film = draw(tmp_path, show(g.text_block(b"a\n\t\ta\na"), g.wipe_sequence(1, 1, 1)),
                size=(3, 3), **TINY_TEXT)
    assert film[1:4] == ["ry. .wb wb.", "ry. .ry wb.", "ry. .ry ry."]


@pytest.mark.parametrize("shown, effect", [
    (g.bitmap(0), g.wipe_sequence(0)), (g.bitmap_tile(0), g.wipe(0)),
    (g.bitmap_tile(0), g.color_blink(1, 9))])
def test_colour_effects_pass_over_objects_that_do_not_take_them(tmp_path, shown, effect):
    assert draw(tmp_path, show(shown, effect), size=(4, 1), **TINY_TEXT)[2] == "wbwb"


# The image "rgb" behind a window of 4, at a pixel a step. Cyan is where there is no image.
@pytest.mark.parametrize("settings, expected", [
    ({}, ["rgbc", "gbcc", "bccc", "cccc", "cccc"]),
    ({"after": True}, ["rgbr", "gbrg", "brgb", "rgbr", "rgbr"]),
    ({"after": True, "start": -2}, ["ccrg", "crgb", "rgbr", "gbrg", "gbrg"]),
    ({"after": True, "period": 4}, ["rgbc", "gbcr", "bcrg", "crgb", "crgb"]),
    ({"after": True, "period": 2}, ["rgbr", "gbrg", "brgb", "rgbr", "rgbr"]),
    ({"backwards": True}, ["rgbc", "crgb", "ccrg", "cccr", "cccr"]),
    ({"backwards": True, "before": True}, ["rgbc", "brgb", "gbrg", "rgbr", "rgbr"]),
    ({"backwards": True, "before": True, "period": 4}, ["rgbc", "crgb", "bcrg", "gbcr", "gbcr"]),
])
@pytest.mark.parametrize("vertical", [False, True])
def test_banner(tmp_path, settings, expected, vertical):
    def turn(row):
        return " ".join(row) if vertical else row

    banner = g.banner(4, distance=3, time=3, color=g.CYAN, vertical=vertical, **settings)
    film = draw(tmp_path, show(g.image(0), banner), images=[g.png(turn("rgb"))],
                size=(1, 5) if vertical else (5, 1))
    assert film[:5] == [turn(row + ".") for row in expected]


def test_banner_of_no_distance_moves_100_pixels_in_its_time_and_never_stops(tmp_path):
    film = draw(tmp_path, show(g.image(0), g.banner(1, distance=0, time=2, after=True)),
                images=[g.png("rgb")], size=(1, 1))
    assert film[:6] == ["rgb"[50 * step % 3] for step in range(6)]


@pytest.mark.parametrize("banner", [g.banner(0, 3, 3, start=1), g.banner(2, 3, 0, start=1)])
def test_banner_of_no_window_or_no_time_is_ignored(tmp_path, banner):
    assert draw(tmp_path, show(g.image(0), banner), images=[g.png("rgb")], size=(3, 1))[2] == "rgb"


def test_banner_fills_around_text_with_the_text_s_back_colour(tmp_path):
    film = draw(tmp_path, show(g.text(b"a"), g.banner(5, 1, 1, start=-2, color=g.CYAN)),
                size=(5, 1), **TINY_TEXT)
    assert film[0] == "bbwbb"


def test_banner_window_is_the_size_for_layout(tmp_path):
    film = draw(tmp_path, show(g.image(0), g.banner(2, 1, 1), position=at(127, 0, LAYOUT, LAYOUT)),
                images=[g.png("rgbw")], size=(5, 1))
    assert film[:2] == ["...rg", "...gb"]


def path(tmp_path, travel, position=at(0, 0), options=()):
    film = draw(tmp_path, show(DOT, travel, position=position), size=(10, 10), options=options)
    return [tuple(np.argwhere(film.pixels(step).any(axis=2))[0][::-1]) for step in range(7)]


def test_travel_goes_straight_from_point_to_point_and_waits_at_a_repeated_one(tmp_path):
    travel = g.travel((at(4, 2), 2), (at(4, 2), 1), (at(0, 8), 2))
    assert path(tmp_path, travel) == [(0, 0), (2, 1), (4, 2), (4, 2), (2, 5), (0, 8), (0, 8)]


def test_travel_with_a_step_moves_only_that_often(tmp_path):
    assert [x for x, _ in path(tmp_path, g.travel((at(6, 0), 6), step=3))] == [0, 0, 0, 3, 3, 3, 6]


def test_travel_with_no_step_moves_between_the_steps_of_the_time_base(tmp_path):
    places = path(tmp_path, g.travel((at(8, 0), 1)), options=["--fps=40"])
    assert [x for x, _ in places] == [0, 2, 4, 6, 8, 8, 8]


def test_travel_of_no_time_jumps_and_a_second_jump_is_ignored(tmp_path):
    travel = g.travel((at(2, 0), 2), (at(6, 0), 0), (at(0, 0), 0), (at(8, 0), 2))
    assert [x for x, _ in path(tmp_path, travel)] == [0, 1, 6, 7, 8, 8, 8]


@pytest.mark.parametrize("count, last", [(1, 1), (9, 2)])
def test_travel_ends_with_its_count_or_its_data(tmp_path, count, last):
    assert path(tmp_path, g.travel((at(1, 0), 1), (at(2, 0), 1), count=count))[6] == (last, 0)


def test_travel_keeps_the_coordinate_system_that_was_last_named(tmp_path):
    travel = g.travel((at(1, 0), 1), (at(1, 0, STANDARD, MIRRORED), 1), (at(2, 1), 1))
    places = path(tmp_path, travel, position=at(0, 0, MIRRORED, STANDARD))
    assert places[:4] == [(9, 0), (8, 0), (1, 9), (2, 8)]


BLINKS = [((2, 1, 0), "++-++-++-+"), ((1, 2, 4), "+--+--++++"), ((1, 2, 3), "+--+------"),
          ((0, 2, 0), "++++++++++"), ((2, 0, 0), "++++++++++")]


@pytest.mark.parametrize("times, states", BLINKS)
def test_blink(tmp_path, times, states):
    film = draw(tmp_path, show(DOT, g.blink(*times)), size=(1, 1))
    assert film[:10] == [{"+": "r", "-": "."}[state] for state in states]


@pytest.mark.parametrize("times, states", BLINKS)
def test_colour_blink(tmp_path, times, states):
    film = draw(tmp_path, show(g.text(b"a"), g.color_blink(*times)), size=(2, 1), **TINY_TEXT)
    assert film[:10] == [{"+": "wb", "-": "ry"}[state] for state in states]


# What is open of 8 x 8 pixels a quarter of the way in, or three quarters of the way out.
START, MIDDLE, END, ALL = slice(0, 2), slice(3, 5), slice(6, 8), slice(0, 8)
SHUTTERS = {1: (START, ALL), 2: (END, ALL), 3: (MIDDLE, ALL), 4: (ALL, START), 5: (ALL, END),
            6: (ALL, MIDDLE), 7: (START, START), 8: (START, END), 9: (END, START), 10: (END, END),
            11: (MIDDLE, MIDDLE)}


@pytest.mark.parametrize("opening", SHUTTERS)
def test_shutters_uncover_and_cover_an_object_that_stays_in_place(tmp_path, opening):
    closing = 12 - opening
    picture = np.arange(1, 193, dtype=np.uint8).reshape(8, 8, 3)
    film = draw(tmp_path, show(g.image(0), g.fill(opening, closing, 4, 2, 4)),
                images=[g.encode_image(picture)], size=(8, 8), length=12)

    def only(columns, rows):
        part = np.zeros_like(picture)
        part[rows, columns] = picture[rows, columns]
        return part.tolist()

    nothing = only(slice(0), slice(0))
    assert [film.pixels(step).tolist() for step in (0, 1, 4, 6, 9, 10, 11)] == [
        nothing, only(*SHUTTERS[opening]), only(ALL, ALL), only(ALL, ALL),
        only(*SHUTTERS[closing]), nothing, nothing]


@pytest.mark.parametrize("fill, widths", [
    (g.fill(0, 1, 2, 1, 2), [2, 2, 2, 2, 1, 0, 0]), (g.fill(1, 0, 2, 1, 2), [0, 1, 2, 2, 2, 2, 2]),
    (g.fill(1, 1, 0, 1, 2), [2, 2, 1, 0, 0, 0, 0]), (g.fill(1, 1, 2, 1, 0), [0, 1, 2, 2, 2, 2, 2]),
    (g.fill(0, 0, 2, 1, 2), [2] * 7)])
def test_a_side_with_no_shutter_or_no_time_has_no_effect(tmp_path, fill, widths):
    film = draw(tmp_path, show(rectangle(2, 1, RED), fill), size=(2, 1))
    assert [frame.count("r") for frame in film[:7]] == widths


def test_effects_combine(tmp_path):
    effects = (g.banner(2, 4, 4, after=True), g.travel((at(4, 0), 4)), g.blink(3, 1),
               g.fill(2, 0, 2, 0, 0))
    film = draw(tmp_path, show(g.image(0), *effects), images=[g.png("rgb")], size=(6, 1))
    assert film[:5] == ["......", "..b...", "..br..", "......", "....gb"]
