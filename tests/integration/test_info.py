"""smaf's command line, and smaf info on files as people really have them."""
import json
import os
import subprocess

import numpy as np
import pytest

import graphics as g
import smaf_file as f
from conversion import info
from listening import pitch_hz, rendered
from programs import SMAF, SOURCE

TONE = f.sine_tone(400, 69, f.tags(ST="着信", AN="Someone"))


def smaf(*arguments, **options):
    return subprocess.run([SMAF, *arguments], capture_output=True, timeout=60, **options)


def ffmpeg(*output, source="sine=1000:d=0.5:r=8000"):
    return subprocess.check_output(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", source,
                                    "-strict", "-2", *output])


def test_json_describes_the_file():
    sequence = f.note(5) + f.note(95) + f.end(100)
    track = f.mobile_track(sequence, f.points(start=5, PA=(5, 10)), setup=f.fm_voice(0),
                           streams=[f.stream(1, b"\1\2")])
    assert info(f.smaf(f.tags(ST="着信"), track)) == {
        "file": "-", "title": "着信", "artist": None, "length_ms": 780, "duration_ms": 780,
        "copy_status": {"transfer": True, "save": True, "edit": True, "count": 0},
        "start_ms": 20,
        "chip": "MA-3", "notes": 2, "voices": 1, "waves": 0, "streams": 1, "graphics": False,
        "tags": {"ST": "着信"}, "phrases": [{"name": "PA", "start_ms": 20, "stop_ms": 400}],
        "not_played": [], "warnings": []}


@pytest.mark.parametrize("name", ["RING.MMF", "着信 音.mmf", "ring.mp3", "-ring", b"caf\xE9.mmf"])
def test_any_name_will_do(tmp_path, name):
    (tmp_path / os.fsdecode(name)).write_bytes(TONE)
    text = smaf("info", "--", name, cwd=tmp_path, check=True).stdout.decode()
    assert "Title:       着信\n" in text and "Length:      0:00.400\n" in text
    assert json.loads(smaf("info", "-j", "--", name, cwd=tmp_path).stdout)["length_ms"] == 400


def test_the_copy_status_the_vcard_and_the_whole_duration_are_shown():
    picture = g.track(plane0=[g.backdrop(g.RED)], length=30)
    data = bytearray(f.sine_tone(400, 69, f.tags(VC="BEGIN:VCARD"), picture))
    data[19:21] = 0b101, 2
    assert info(bytes(data)).items() >= {
        "length_ms": 400, "duration_ms": 3000,
        "copy_status": {"transfer": False, "save": True, "edit": False, "count": 2}}.items()
    text = smaf("info", "-", input=data).stdout.decode()
    for line in ("Copy status: forbidden to transfer, edit; copy count 2", "Duration:    0:03.000",
                 "vCard:       BEGIN:VCARD"):
        assert f"  {line}\n" in text


def test_the_encoding_decides_the_title_in_every_command(tmp_path):
    data = f.sine_tone(400, 69, f.tags(1, ST="Река".encode("koi8-r")))
    assert "Река".encode() in smaf("info", "--encoding", "koi8-r", "-", input=data).stdout
    smaf("render", "--encoding", "koi8-r", "-", "-o", tmp_path / "a.wav", input=data)
    assert "Река".encode() in (tmp_path / "a.wav").read_bytes()


def complete(*words):
    script = (f'. "{SOURCE}/conf/completions/smaf"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
              '_smaf; printf "%s\\n" "${COMPREPLY[@]}"')
    return subprocess.check_output(["bash", "-c", script, "-", SMAF, *words], text=True).split()


def test_bash_completes_commands_options_and_values():
    assert {"play", "info", "install-tone", "--version"} <= set(complete(""))
    assert complete("render", "--n") == ["--normalize"]
    assert complete("render", "--format", "=", "o") == ["ogg", "opus"]
    assert complete("install-tone", "ph") == ["phone-incoming-call"]


def test_every_command_with_titles_takes_an_encoding_and_all_options_are_in_the_manual():
    manual = (SOURCE / "docs/smaf.1").read_text().replace("\\-", "-")
    for command in (word for word in complete("") if word[0] != "-"):
        options = complete(command, "--")
        shows_titles = options and command != "voices"
        assert ("--encoding" in options) == bool(shows_titles), command
        assert [option for option in options if option not in manual] == [], command


def test_a_pipe_with_a_name_is_read():
    assert b"0:00.400" in smaf("info", "/dev/stdin", input=TONE).stdout


def test_one_bad_file_gets_one_line_and_does_not_stop_the_rest(tmp_path):
    (tmp_path / "good").write_bytes(TONE)
    (tmp_path / "zip").write_bytes(b"PK\3\4")
    result = smaf("info", "--json", "zip", "missing", "good", cwd=tmp_path, text=True)
    assert result.returncode == 1
    assert json.loads(result.stdout)["file"] == "good"
    assert result.stderr.splitlines() == [
        "smaf: zip: not a SMAF or MIDI file: byte 0 marks it as a ZIP archive",
        "smaf: missing: No such file or directory"]


def test_a_title_cannot_forge_a_field_a_line_or_an_escape():
    title = 'a", "length_ms": 1, "x": "\\\n  Length: 9\x1b[2J\x9b\u202e\u2028'
    data = f.sine_tone(400, 69, f.tags(ST=title))
    line = smaf("info", "--json", "-", input=data).stdout
    assert line.isascii() and line.count(b"\n") == 1
    assert (json.loads(line)["title"], json.loads(line)["length_ms"]) == (title, 400)
    text = smaf("info", "-", input=data).stdout.decode()
    assert all(line.isprintable() for line in text.split("\n"))
    assert text.count("\n  Length:") == 1


def test_a_file_name_cannot_send_an_escape():
    assert b"\x1b" not in smaf("info", "\x1b[2J").stderr


def test_a_file_that_is_cut_short_plays_what_is_there_with_a_warning():
    whole = f.smaf(f.mobile_track(f.note(0, gate=50) + f.note(100) + f.end(100)))
    result = smaf("render", "-", "-o", "-", input=whole[:-9])
    assert result.returncode == 0 and b"warning: standard input: the file is cut" in result.stderr
    assert np.array_equal(rendered(whole[:-9])[:9000], rendered(whole)[:9000])
    assert rendered(whole[:-9]).any()


def test_what_is_not_played_is_named_by_info_and_by_render():
    data = f.smaf(f.audio_track(f.wave_note(0) + f.HANDY_END, b"data", wave_type=b"\x21\0"))
    assert info(data)["not_played"] == ["TwinVQ waves"]
    assert b"Not played:  TwinVQ waves" in smaf("info", "-", input=data).stdout
    assert b"not played: TwinVQ waves" in smaf("render", "-", "-o", "-", input=data).stderr


@pytest.mark.parametrize("through_pipe", [False, True])
@pytest.mark.parametrize("channels", ["1", "2"])
def test_what_ffmpeg_writes_plays_whole(tmp_path, channels, through_pipe):
    target = "-" if through_pipe else tmp_path / "made.mmf"
    data = ffmpeg("-ac", channels, "-f", "mmf", target) or target.read_bytes()
    assert 500 <= info(data)["length_ms"] <= 520
    assert pitch_hz(rendered(data)[:, 0]) == pitch_hz(rendered(data)[:, 1]) == 1000


def test_an_mp3_wave_plays():
    mp3 = ffmpeg("-f", "mp3", "-", source="sine=1000:d=0.5:r=22050")
    data = f.smaf(f.audio_track(f.wave_note(0, gate=125) + f.HANDY_END, mp3, wave_type=b"\x33\0"))
    if info(data)["not_played"] == ["MP3 waves, which this build leaves out"]:
        pytest.skip("built with --disable-mp3")
    assert pitch_hz(rendered(data)[:, 0]) == 1000


@pytest.mark.parametrize("arguments", [[], ["nonsense"], ["--nonsense"], ["info"],
                                       ["info", "--nonsense", "file"]])
def test_wrong_usage_exits_with_2(arguments):
    result = smaf(*arguments)
    assert (result.returncode, result.stdout) == (2, b"")
    assert b"--help" in result.stderr


def test_help_and_version_succeed():
    assert b"\n  info " in smaf("--help", check=True).stdout
    assert b"--json" in smaf("info", "--help", check=True).stdout
    assert smaf("--version", check=True).stdout.startswith(b"smaf 0.")


def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        result = subprocess.run([SMAF, "info", "-"], input=TONE, stdout=full,
                                stderr=subprocess.PIPE)
    assert result.returncode == 1 and b"No space left" in result.stderr
