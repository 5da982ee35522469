"""A release's smafctl, JSON, configuration and files, with today's programs."""
import json
import re
import subprocess
import wave

import numpy as np
import pytest

import midi_file as midi
from private_daemon import PATIENCE
from programs import SMAF, SMAFCTL, SMAFD
from smaf_file import bank, bank_voice, fm_body, operator, sine_tone, tags
from viewer import plain

SONG = midi.midi(midi.meta(3, b"Song") + midi.program(5) + midi.meta(5, b"la ", 100)
                 + midi.note(100, 60, 400) + midi.meta(5, b"di", 600) + midi.note(600, 64, 400))


def output_of(*command):
    run = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert run.returncode == 0, run.stderr
    return run.stdout


def json_of(*command):
    return [json.loads(line) for line in output_of(*command).splitlines()]


def assert_keeps_values(then, now):
    assert then and len(then) <= len(now)
    for old in then:
        assert any(old.items() <= new.items() for new in now), old


def assert_keeps_keys(then, now):
    assert then and len(then) == len(now)
    for old, new in zip(then, now):
        assert {key: type(new.get(key)) for key in old} == {key: type(old[key]) for key in old}


def options_of(*command):
    return set(re.findall(r"(?<![\w-])--?[a-zA-Z0-9][\w-]*", output_of(*command, "--help")))


@pytest.mark.parametrize("today", [SMAF, SMAFCTL, SMAFD], ids=lambda program: program.name)
def test_every_command_and_option_remains(release, today):
    then = release.prefix / "bin" / today.name
    for command in [[], *map(str.split, re.findall(r"^  ([a-z]+)  ", output_of(then, "-h"), re.M))]:
        assert options_of(then, *command) <= options_of(today, *command), command


def test_its_smafctl_drives_the_daemon(release, daemon, tmp_path):
    smafctl = [release.prefix / "bin/smafctl", "--socket", daemon.socket, "--json"]
    (tmp_path / "tone.mmf").write_bytes(sine_tone())
    (tmp_path / "long.mmf").write_bytes(plain(1))
    assert json_of(*smafctl, "play", tmp_path / "tone.mmf")[-1]["reason"] == "finished"
    assert daemon.samples().any()

    playback = str(json_of(*smafctl, "play", "--detach", tmp_path / "long.mmf")[0]["id"])
    for command, *values in ["pause"], ["seek", "2s"], ["volume", "50"], ["speed", "200"]:
        output_of(*smafctl, command, playback, *values)
    status, = json_of(*smafctl, "status", playback)
    assert (status["state"], status["volume"], status["speed"]) == ("paused", 50, 200)
    output_of(*smafctl, "screenshot", tmp_path / "shot.png")
    assert (tmp_path / "shot.png").read_bytes().startswith(b"\x89PNG")
    for command in ["resume", playback], ["stop", playback], ["reload"], ["panic"]:
        output_of(*smafctl, *command)


def test_smafctl_keeps_its_json_keys(release, start_daemon, tmp_path):
    (tmp_path / "tone.mmf").write_bytes(sine_tone(400, 69, tags(ST="Ring", AN="Nobody")))

    def replies(smafd, smafctl):
        daemon = start_daemon(program=smafd)
        ask = [smafctl, "--socket", daemon.socket, "--json"]
        played = json_of(*ask, "play", tmp_path / "tone.mmf")
        daemon.connect().play(plain(1))
        return played + json_of(*ask, "status") + json_of(*ask, "list") + json_of(*ask, "profile")

    assert_keeps_keys(replies(release.prefix / "bin/smafd", release.prefix / "bin/smafctl"),
                      replies(SMAFD, SMAFCTL))


@pytest.mark.parametrize("uncomment", [False, True], ids=["as shipped", "every key set"])
def test_its_configuration_gives_the_same_tones(release, start_daemon, tmp_path, uncomment):
    config = (release.prefix / "share/smafd/smafd.conf").read_text()
    if uncomment:
        config = re.sub(r"^#([a-z-]+ =)", r"\1", config, flags=re.M)
    config += "[tone mine]\nfile = %s\nrole = alarm\nloops = 3\ngap = 250\n" % (tmp_path / "a.mmf")
    (tmp_path / "a.mmf").write_bytes(sine_tone())
    (tmp_path / "smafd.conf").write_text(config)
    assert output_of(SMAFD, "--check", "--config", tmp_path / "smafd.conf").endswith(": ok\n")
    then, now = (json_of(SMAFCTL, "--socket", start_daemon(config, program=smafd).socket, "--json",
                         "tones") for smafd in (release.prefix / "bin/smafd", SMAFD))
    assert_keeps_values(then, now)


@pytest.fixture
def sources(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "song.mid").write_bytes(SONG)
    (tmp_path / "tone.mmf").write_bytes(sine_tone(400, 69, tags(ST="着信")))
    (tmp_path / "bank.vm3").write_bytes(bank(bank_voice(5, fm_body(operator(tl=63), operator()))))
    with wave.open("sound.wav", "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes((8000 * np.sin(np.arange(4000) / 3)).astype("<i2").tobytes())


@pytest.mark.parametrize("arguments", [
    "song.mid out.mmf", "--compress song.mid out.mmf", "--voices=32 song.mid out.mmf",
    "--time-base=20 --volume=90 song.mid out.mmf", "--karaoke song.mid out.mmf",
    "--bank=bank.vm3 --title=Лунная --artist=A,B song.mid out.mmf", "sound.wav out.mmf",
    "--chip=ma2 --rate=4000 --title=A,B sound.wav out.mmf", "--compress tone.mmf out.mmf",
    "tone.mmf out.mid", "--keep-voices tone.mmf out.mid"])
def test_a_file_that_it_wrote_opens_whole(release, sources, arguments):
    smaf, file = release.prefix / "bin/smaf", arguments.split()[-1]
    output_of(smaf, "convert", *arguments.split())
    assert_keeps_values(*(json_of(program, "info", "--json", file) for program in (smaf, SMAF)))
    if file.endswith(".mmf"):
        output_of(SMAF, "check", file)

    then, now = (np.frombuffer(subprocess.check_output([program, "render", file, "-o", "-"]),
                               "<i2").astype(float) for program in (smaf, SMAF))
    assert len(now) >= len(then)
    assert abs(20 * np.log10(now[:len(then)].std() / then.std())) < 3
