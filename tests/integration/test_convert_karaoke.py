"""Lyrics to a graphics track, as `smaf frames` draws it."""
import pytest

from conversion import check, convert, convert_with_remarks, info
from frames import Film
from midi_file import meta, midi, note
from smaf_file import chunk
from smaf_reader import top_chunks


def karaoke(events, length=3000):
    ringtone = convert(midi(events + note(length=length)), "--karaoke", "--volume=90")
    assert check(ringtone)[0] and info(ringtone)["warnings"] == []
    return ringtone


def ink(film, frame):
    """The columns that have white, and those that have the colour of sung words."""
    red, _, blue = film.pixels(frame).transpose(2, 0, 1)[:3] > 200
    return [set(found.nonzero()[1]) for found in (red & blue, red & ~blue)]


def test_words_are_wiped_as_they_are_sung_counting_from_the_start_point(tmp_path):
    words = meta(5, b"Hel", 1500) + meta(5, b"lo\r", 2500)
    ringtone = karaoke(meta(7, b"START", 500) + words, 4000)
    film = Film(tmp_path, *(chunk(*item) for item in list(top_chunks(ringtone).items())[1:]))
    (waiting, none), (rest, sung), (gone, all_sung) = (ink(film, frame) for frame in (9, 19, 25))
    assert waiting and not none and not gone and all_sung == waiting
    assert sung | rest == waiting and max(sung) < min(rest)
    assert abs(min(waiting) + max(waiting) - 120) < 6
    assert film.warnings == "" and info(ringtone)["length_ms"] == 3500


@pytest.mark.parametrize("events, rows", [
    (meta(5, b"one two three four five six"), ["one two three four", "five six"]),
    (meta(1, b"@KMIDI") + meta(1, b"\\Caf") + meta(1, b"\xE9") + meta(1, b"/noir"),
     ["Café", "noir"]),
    (meta(7, b"$Lyrc:1:0:JP") + meta(5, "表あいうえおかきくけこ".encode("sjis")),
     ["表あいうえおかきく", "けこ"]),
    (meta(5, b"soon ") + meta(5, b"late", 3600), ["soon", "late"]),
])
def test_rows_break_at_marks_spaces_and_rests(events, rows):
    track = top_chunks(karaoke(events, 4000))[b"GTR\0"]
    for row in rows:
        assert bytes([1, len(row.encode())]) + row.encode() + b"\x82" in track


def test_a_song_without_lyrics_says_so():
    ringtone, remarks = convert_with_remarks(midi(meta(1, b"by me") + note()), "--karaoke")
    assert not info(ringtone)["graphics"] and "no lyrics" in remarks


def test_lyrics_are_named_when_they_are_left_out():
    ringtone, remarks = convert_with_remarks(midi(meta(5, b"la") + note()))
    assert not info(ringtone)["graphics"] and "dropped the lyrics" in remarks
