"""Text: layout with the file's own glyphs, and each encoding with the system's fonts."""
import os

import numpy as np
import pytest

import graphics as g
from frames import Film, draw
from graphics import GREEN, at, show

# Two pixels square: "a" is inked at its upper left, "b" at its lower right.
GLYPHS = {b"a": g.plain_bitmap("#. .."), b"b": g.plain_bitmap(".. .#")}
SMALL = {"defaults": {"font_size": 2}, "fonts": [g.font(GLYPHS, size=2, unicode=True)]}
VERTICAL = g.override(direction=1)


def test_text_is_one_line_of_cells_on_its_back_colour(tmp_path):
    film = draw(tmp_path, show(g.text(b"a b"), position=at(1, 0)), size=(7, 3), **SMALL)
    assert film[0] == ".wbbbb. .bbbbw. ......."


def test_text_ends_at_a_zero_byte_and_an_empty_one_is_ignored(tmp_path):
    film = draw(tmp_path, show(g.text(b"a\0b")), show(g.text(b"")), size=(4, 2), **SMALL)
    assert film[0] == "wb.. bb.."


def test_vertical_text_runs_down(tmp_path):
    film = draw(tmp_path, show(g.text(b"ab"), VERTICAL), size=(3, 4), **SMALL)
    assert film[0] == "wb. bb. bb. bw."


@pytest.mark.parametrize("text, width, expected", [
    (b"a\nb", 3, "wbg... bbg... bbg... bwg... ...... ......"),
    (b"a\r\n\nb", 2, "wb.... bb.... gg.... gg.... bb.... bw...."),
    (b"aab", 5, "wbwbg. bbbbg. bbggg. bwggg. ...... ......"),
    (b"aa\nb", 4, "wbwb.. bbbb.. bbgg.. bwgg.. ...... ......"),
    (b"a bb", 6, "wbbggg bbbggg bbbbgg bwbwgg ...... ......"),
    (b"\ta\n\t\ta\na", 0, "ggwbgg ggbbgg ggggwb ggggbb wbgggg bbgggg"),
    (b"\t\taab", -1, "gwbwb. gbbbb. gggbb. gggbw. ...... ......"),
    (b"a", 1, "...... ...... ...... ...... ...... ......"),
    (b"aa  b", 4, "wbwb.. bbbb.. bbgg.. bwgg.. ...... ......"),
    (b"aa \nb", 4, "wbwb.. bbbb.. bbgg.. bwgg.. ...... ......"),
    (b"aa ", 4, "wbwb.. bbbb.. ...... ...... ...... ......"),
    (b"a\n b", 4, "wbgg.. bbgg.. bbbg.. bbwg.. ...... ......"),
], ids=["line feed", "empty line", "wrap", "full line and line feed", "wrap at a word",
        "alignment at the screen's width", "narrower than the screen", "narrower than the font",
        "spaces at a wrap", "space and line feed at a wrap", "space at the end", "indent"])
def test_text_block(tmp_path, text, width, expected):
    film = draw(tmp_path, show(g.text_block(text, width, color=GREEN)), size=(6, 6), **SMALL)
    assert film[0] == expected


def test_text_block_has_its_line_space_after_each_line(tmp_path):
    film = draw(tmp_path, show(g.text_block(b"a\nb", 2, 1, GREEN)), size=(2, 7), **SMALL)
    assert film[0] == "wb bb gg bb bw gg .."


def test_vertical_text_block_has_columns_from_right_to_left(tmp_path):
    film = draw(tmp_path, show(g.text_block(b"ab\n\t\ta", 0, 1, GREEN), VERTICAL), size=(7, 5),
                **SMALL)
    assert film[0] == "ggggwb. ggggbb. ggggbb. gwbgbw. gbbggg."


@pytest.mark.parametrize("encoding, text, code, unicode", [
    (g.SHIFT_JIS, b"\x87\x9f", b"\x87\x9f", False), (g.SHIFT_JIS, b"\x88\x9e", b"\x88\x9e", False),
    (g.UTF_8, b"\xee\x80\x81", b"\xe0\x01", False), (g.UTF_8, b"\xee\x80\x81", b"\xe0\x01", True),
    (g.UTF_8, b"\xee\x80\x81", b"\xee\x80\x81", True),
    (0x24, b"\xe0\x01", b"\xff\xfe\x01\xe0", True)])
def test_own_glyph_is_found_by_code_and_keeps_its_width(tmp_path, encoding, text, code, unicode):
    font = g.font({code: g.plain_bitmap("#.# .#.")}, size=2, unicode=unicode)
    film = draw(tmp_path, show(g.text(text * 2)), encoding=encoding, fonts=[font],
                defaults={"font_size": 2}, size=(7, 2))
    assert film[0] == "wbwwbw. bwbbwb."


@pytest.mark.parametrize("font_type, size, expected", [(1, 1, "w.."), (0, 1, "b.."), (1, 2, "bb.")])
def test_own_glyph_of_another_type_or_size_is_a_space(tmp_path, font_type, size, expected):
    font = g.font({b"\x88\x40": g.plain_bitmap("#")}, size=1, font_type=1)
    film = draw(tmp_path, show(g.text(b"\x88\x40")), encoding=g.SHIFT_JIS, fonts=[font],
                defaults={"font_size": size, "font_type": font_type}, size=(3, 1))
    assert film[0] == expected


def ink(tmp_path, data, encoding=g.UTF_8, *blocks, **settings):
    """The text's box, true where it is inked. Every pixel must be of one of its two colours."""
    rows = draw(tmp_path, show(g.text(data), *blocks), encoding=encoding, size=(100, 40), length=1,
                **settings)[0].replace(".", "").split()
    assert set("".join(rows)) == {"w", "b"}
    return np.array([[letter == "w" for letter in row] for row in rows])


UNICODE = "aあ한中"


@pytest.mark.parametrize("encoding, codec, text, width", [
    (0x00, "shift_jis", "着信ｱa", 36), (0x01, "latin-1", "Éñøß", 24), (0x02, "euc-kr", "안녕a", 30),
    (0x03, "hz", "铃声a", 30), (0x04, "big5", "鈴聲a", 30), (0x05, "koi8-r", "Звон", 24),
    (0x06, None, "Đăơư", 24), (0x20, "utf-16-be", UNICODE, 42), (0x21, "utf-32-be", UNICODE, 42),
    (0x22, "utf-7", UNICODE, 42), (0x24, "utf-16", UNICODE, 42), (0x25, "utf-32", UNICODE, 42)])
def test_each_encoding_draws_the_same_as_utf_8(tmp_path, encoding, codec, text, width):
    drawn = ink(tmp_path, text.encode(codec) if codec else b"\xa7\xa8\xac\xad", encoding)
    assert drawn.shape == (12, width)
    assert drawn.tolist() == ink(tmp_path, text.encode()).tolist()


@pytest.mark.parametrize("character, strokes", [("E", 3), ("ロ", 2), ("믐", 5), ("书", 2), ("言", 6)])
def test_horizontal_strokes_are_thin_and_apart_at_12_pixels(tmp_path, character, strokes):
    drawn = ink(tmp_path, character.encode())
    rows = ["".join(".#"[int(pixel)] for pixel in row) for row in drawn]
    assert sum("####" in row for row in rows) == strokes
    assert not (drawn[1:, 1:] & drawn[:-1, 1:] & drawn[1:, :-1] & drawn[:-1, :-1]).any()


def test_alphabets_have_full_cells_in_east_asian_encodings(tmp_path):
    assert ink(tmp_path, "Я".encode("shift_jis"), g.SHIFT_JIS).shape == (12, 12)


def test_size_with_no_bitmap_font_is_drawn_from_outlines(tmp_path):
    drawn = ink(tmp_path, b"H.", defaults={"font_size": 30})
    assert drawn.shape == (30, 30)
    assert drawn[:10, :15].any() and not drawn[:15, 15:].any() and drawn[15:, 15:].any()


@pytest.mark.parametrize("size", [6, 8, 9, 20, 36])
def test_east_asian_text_is_scaled_to_a_size_that_no_bitmap_has(tmp_path, size):
    drawn = ink(tmp_path, "一着".encode(), defaults={"font_size": size})
    assert drawn.shape == (size, 2 * size)
    stroke, dense = drawn[:, :size], drawn[:, size:]
    assert stroke.sum(axis=1).max() >= 0.6 * size and stroke.any(axis=1).sum() <= size / 3
    assert dense.any(axis=1).sum() >= 0.75 * size


def test_font_option_is_preferred(tmp_path):
    chosen = ink(tmp_path, b"Ring", options=["--font", "DejaVu Serif"])
    assert chosen.shape == (12, 24) and chosen.tolist() != ink(tmp_path, b"Ring").tolist()


def test_vertical_text_turns_the_long_vowel_mark_and_raises_the_full_stop(tmp_path):
    drawn = ink(tmp_path, "ー。".encode(), g.UTF_8, VERTICAL)
    assert drawn[:12].sum(axis=0).max() >= 8
    assert drawn[12:18, 6:].sum() == drawn[12:].sum() > 0


def test_with_no_fonts_text_is_boxes_and_a_warning(tmp_path):
    config = tmp_path / "fonts.conf"
    config.write_text(f"<fontconfig><cachedir>{tmp_path}</cachedir></fontconfig>")
    track = g.track(show(g.text("語".encode())), defaults={"font_size": 5}, size=(5, 5))
    film = Film(tmp_path, track, env={**os.environ, "FONTCONFIG_FILE": str(config)})
    assert "no installed font has the character U+8A9E" in film.warnings
    assert film[0] == "bbbbb wwwwb wbbwb wwwwb bbbbb"


def test_fonts_are_not_started_for_a_file_with_no_text(tmp_path):
    broken = {**os.environ, "FONTCONFIG_FILE": str(tmp_path / "missing.conf")}
    assert "Fontconfig" in Film(tmp_path, g.track(show(g.text(b"a"))), env=broken).warnings
    assert Film(tmp_path, g.track(show(g.rectangle(1, 1, GREEN))), env=broken).warnings == ""


@pytest.mark.parametrize("encoding, words", [("gbk", "两只老虎"), ("cp1251", "Катюша")])
def test_text_in_another_encoding_than_the_declared_one_is_drawn_right(tmp_path, encoding, words):
    def film(data, code_type):
        return Film(tmp_path, g.track(show(g.text(data)), encoding=code_type, length=1))
    guessed = film(words.encode(encoding), g.LATIN_1)
    stated = film(words.encode("hz"), 0x03) if encoding == "gbk" else film(words.encode(), g.UTF_8)
    assert guessed[0] == stated[0] and "not the encoding that it declares" in guessed.warnings
