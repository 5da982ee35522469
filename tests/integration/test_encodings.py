"""Titles and lyrics in the encodings that people's files have, whatever they declare."""
import json
import os
import subprocess

import pytest

import midi_file as m
import smaf_file as f
from conversion import convert, run
from programs import SMAF

TITLES = [("gbk", "春江花月夜"), ("gbk", "我的太阳 (Live)"), ("big5", "阿里山的姑娘"), ("big5", "許願"),
          ("euc_kr", "아침 이슬"), ("cp932", "ソーラン節"), ("cp932", "ﾒｰﾙﾃﾞｽ"), ("euc_jp", "春の小川"),
          ("cp1251", "Тёмная ночь"), ("cp1251", "КАТЮША"), ("koi8_r", "Вечерний звон"),
          ("cp866", "Во поле берёза"), ("cp1252", "Für Élise"), ("utf-8", "Ночь"), ("utf-8", "夜曲")]
LATIN_1, SHIFT_JIS, EUC_KR, UTF_8 = 1, 0, 2, 0x23


def described(data, *options, locale="C"):
    result = subprocess.run([SMAF, "info", "--json", *options, "-"], input=data, check=True,
                            capture_output=True, env={**os.environ, "LC_ALL": locale})
    return json.loads(result.stdout)


def titled_song(title, *more):
    return m.midi(m.meta(3, title) + m.note() + [event for part in more for event in part])


def titled_ringtone(code_type, **values):
    return f.sine_tone(400, 69, f.tags(code_type, **values))


@pytest.mark.parametrize("encoding, title", TITLES)
def test_a_title_is_read_whatever_the_file_declares(encoding, title):
    data = title.encode(encoding)
    in_option = f.smaf(f.mobile_track(f.note(0) + f.end(9)), option=b"ST:" + data + b",")
    for file in (titled_song(data), in_option,
                 *(titled_ringtone(kind, ST=data) for kind in (LATIN_1, SHIFT_JIS, EUC_KR, UTF_8))):
        assert described(file)["title"] == title


@pytest.mark.parametrize("title", ["ÜBER ÄÖ", "Ação", "Þú", "©2004", "Déjà vu", "¿Qué?"])
@pytest.mark.parametrize("locale", ["C", "ru_RU.UTF-8", "zh_CN.UTF-8"])
def test_western_titles_stay_western(title, locale):
    assert described(titled_ringtone(LATIN_1, ST=title.encode("cp1252")),
                     locale=locale)["title"] == title


def test_the_locale_breaks_a_tie():
    data = "青花瓷".encode("gbk")  # three rare syllables in Korean, too
    song = titled_song(data)
    assert described(song, locale="zh_CN.UTF-8")["title"] == data.decode("gbk")
    assert described(song, locale="ko_KR.UTF-8")["title"] == data.decode("euc_kr")


def test_a_files_other_text_tells_what_a_short_title_is_in():
    title, words = "청혼".encode("euc_kr"), "오늘 밤 그대에게 말하고 싶어요".encode("euc_kr")
    chinese = "作词和作曲都是我们的老师".encode("gbk")
    assert described(titled_song(title, m.meta(1, words)))["title"] == "청혼"
    assert described(titled_song(title, m.meta(1, chinese)))["title"] == title.decode("gbk")
    assert described(titled_ringtone(LATIN_1, ST=title, CR=chinese))["title"] == title.decode("gbk")


def test_uchardet_brings_other_languages():
    if "#define HAVE_UCHARDET 1" not in (SMAF.parent / "config.h").read_text():
        pytest.skip("built without uchardet")
    title = "Το τραγούδι της θάλασσας και του ήλιου"
    assert described(titled_song(title.encode("cp1253")))["title"] == title


def test_a_named_encoding_is_taken_at_its_word():
    data = "Žluť".encode("cp1250")
    for file in titled_song(data), titled_ringtone(SHIFT_JIS, ST=data):
        told = described(file, "--encoding", "CP1250")
        assert (told["title"], told["warnings"]) == ("Žluť", [])
    assert described(convert(titled_song(data), "--encoding", "cp1250"))["title"] == "Žluť"
    assert run("info", "--encoding", "klingon", "-", data=titled_song(data)).returncode == 2


@pytest.mark.parametrize("title", ["ÁÉÍÓÚ", "½", "강남", "ﾄﾄﾒ", "青花瓷"])
def test_a_title_that_is_written_reads_the_same_in_any_locale(title):
    ringtone = convert(titled_song(b""), "--title", title)
    for locale in "C", "ru_RU", "zh_CN", "ko_KR":
        assert described(ringtone, locale=locale)["title"] == title


@pytest.mark.parametrize("encoding, words", [("gbk", "两只老虎跑得快"), ("cp1251", "Ой, мороз"),
                                             ("euc_kr", "산토끼 토끼야"), ("big5", "妹妹背著洋娃娃")])
def test_lyrics_are_read_in_their_encoding(encoding, words):
    def karaoke(encoding):
        lyrics = [m.meta(5, letter.encode(encoding), 50 * i)[0] for i, letter in enumerate(words)]
        return convert(m.midi(m.note(length=900) + lyrics), "--karaoke")
    assert karaoke(encoding) == karaoke("utf-8")


def test_a_vcard_is_kept_though_it_is_among_the_binary_tags():
    card = "BEGIN:VCARD\r\nN:Müller;Jo\r\nEND:VCARD\r\n"
    told = described(titled_ringtone(0xFF, VC=card, ES=b"\x01\xFD"))
    assert (told["tags"], told["warnings"]) == ({"VC": card}, [])
