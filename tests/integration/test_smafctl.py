"""smafctl against the real daemon."""
import json
import os
import pty
import re
import select
import signal
import subprocess

import numpy as np
import pytest

from listening import rendered
from private_daemon import PATIENCE, wait_until
from programs import SMAFCTL, SMAFD, SOURCE
from smaf_file import sine_tone, tags

SHORT = sine_tone(40)
TITLE = 'Ring" id=7\n\x1b]0;x\x07'
LONG = sine_tone(60000, 69, tags(ST=TITLE))


@pytest.fixture
def files(tmp_path):
    (tmp_path / "着信 1.MMF").write_bytes(SHORT)
    (tmp_path / "long.mmf").write_bytes(LONG)
    return tmp_path / "着信 1.MMF", tmp_path / "long.mmf"


def objects(result):
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def spawn(daemon, *arguments, **options):
    return subprocess.Popen([SMAFCTL, *arguments], env={"SMAFD_SOCKET": str(daemon.socket)},
                            **options)


def test_it_plays_files_and_pipes_in_turn_and_waits_for_the_end(daemon, files):
    result = daemon.ctl("play", files[0], "-", "--loops=2", input=SHORT, text=False)
    assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")
    assert np.array_equal(daemon.samples(), np.tile(rendered(SHORT, "--loops", 2), (2, 1)))


def test_every_option_of_play_reaches_the_daemon(daemon, files):
    reply, = objects(daemon.ctl(
        "play", "--json", "-d", "--role=alarm", "--loops=forever", "--gap=1s", "--timeout=1min",
        "--fade-in=20", "--start=1.5s", "-v", 40, "--pan", -20, "--speed=50", "--key", -3,
        files[1]))
    assert dict(role="alarm", loops="forever", position_ms=1500, volume=40, speed=50, key=-3,
                detached=True, title=TITLE).items() <= reply.items()
    assert "no phrase" in daemon.ctl("play", "--phrase=PA", files[0]).stderr


def test_it_steers_a_detached_playback(daemon, files):
    assert daemon.ctl("play", "--detach", files[1]).stdout == "1\n"
    for command in "pause 1", "seek 1 30s", "volume 1 30%", "speed 1 200", "key 1 -5":
        result = daemon.ctl(*command.split())
        assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    wanted = dict(id=1, state="paused", volume=30, speed=200, key=-5)
    assert wanted.items() <= objects(daemon.ctl("list", "--json"))[0].items()
    assert re.search(r"^1 +paused +media +0:30\.\d +1:00\.0 30 ", daemon.ctl("list").stdout, re.M)
    daemon.ctl("resume", 1)
    assert objects(daemon.ctl("--json", "status", 1))[0]["state"] == "playing"
    assert objects(daemon.ctl("stop", "-j")) == [{"kind": "ok", "stopped": 1}]


def test_it_shows_the_daemon_its_tones_and_its_profile(daemon):
    assert re.search(r"^device_state +closed$", daemon.ctl("status").stdout, re.M)
    assert re.search(r"^call +ringtone +\(bundled\)$", daemon.ctl("tones").stdout, re.M)
    daemon.ctl("profile", "silent")
    assert daemon.ctl("profile").stdout == "silent\n"
    result = daemon.ctl("play", "--tone", "call", "--timeout", 20)
    assert result.returncode == 0 and "it is silent" in result.stderr


def test_a_title_stays_text_in_every_listing(daemon, files):
    daemon.ctl("play", "-d", files[1])
    assert len(daemon.ctl("list").stdout.splitlines()) == 2
    for command in "list", "status 1", "list --json":
        assert not re.search("[\x1b\x07]", daemon.ctl(*command.split()).stdout)


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_watch_prints_each_event_as_it_comes(daemon, files, form):
    with spawn(daemon, "watch", *form, stdout=subprocess.PIPE, text=True) as watch:
        def is_subscribed():
            daemon.ctl("play", "--timeout=5", files[1])
            return select.select([watch.stdout], [], [], 0.05)[0]
        wait_until(is_subscribed)
        daemon.ctl("play", "--timeout=5", files[1])
        daemon.stop()
        started, ended = watch.stdout.read().splitlines()[-2:]
    assert watch.returncode == 1
    if form:
        assert (json.loads(started)["title"], json.loads(ended)["reason"]) == (TITLE, "timeout")
    else:
        assert started.endswith(r'title="Ring\" id=7\x0a\x1b]0;x\x07"')
        assert re.fullmatch(r"ended id=\d+ reason=timeout", ended)


def test_a_terminal_gets_a_progress_line_and_ctrl_c_stops_the_sound(daemon, files):
    terminal, other_end = pty.openpty()
    shown = b""
    with spawn(daemon, "play", files[1], stderr=other_end) as player:
        while not re.search(rb"\r0:\d\d\.[1-9] / 1:00\.0 \[#* *\] playing", shown):
            assert select.select([terminal], [], [], PATIENCE)[0]
            shown += os.read(terminal, 4096)
        player.send_signal(signal.SIGINT)
    assert player.returncode == -signal.SIGINT
    assert b"Playing 1: Ring" in shown and b"\x1b]" not in shown
    wait_until(lambda: daemon.status()["playbacks"] == 0)
    os.close(terminal)
    os.close(other_end)


@pytest.mark.parametrize("command, status", [("stop", 0), ("panic", 1)])
def test_the_exit_status_says_how_the_sound_ended(daemon, files, command, status):
    with spawn(daemon, "play", files[1], files[1]) as player:
        wait_until(lambda: daemon.status()["frames"])
        daemon.ctl(command)
    assert player.returncode == status


def test_failures_exit_with_1_and_wrong_usage_with_2(start_daemon, files):
    daemon = start_daemon("[audio]\ndevice-wait = 0", device="no-such-device")
    daemon.config.write_text("[audio]\nlatancy = 5")
    for arguments, status, text in [
            (["play", files[0]], 1, 'sound device "no-such-device"'),
            (["play", "call"], 1, "use --tone"), (["play", daemon.config], 1, "smafd.conf: "),
            (["play", "--tone", "x\nstop"], 1, "no tone"), (["pause", 9], 1, "id 9"),
            (["reload"], 1, "smafd.conf:2: "),
            (["-s", files[0].parent / "x", "list"], 1, "no smafd"),
            ([], 2, "command"), (["play"], 2, "FILE"), (["seek", 1], 2, "seek ID TIME"),
            (["play", "--speed=1", files[0]], 2, "25 to 400"), (["profile", "loud"], 2, "silent"),
            (["stop", "all"], 2, "id must"), (["list", "-x"], 2, "unknown option")]:
        result = daemon.ctl(*arguments)
        assert (result.returncode, result.stdout) == (status, "") and text in result.stderr
    assert json.loads(daemon.ctl("-j", "stop", 4).stdout)["code"] == "no-such-id"


def commands():
    text = subprocess.check_output([SMAFCTL, "--help"], text=True)
    return re.findall(r"^  (\w+)  ", text, re.M)


def test_every_command_has_help_and_both_programs_a_version():
    for command in commands():
        text = subprocess.check_output([SMAFCTL, command, "--help"], text=True)
        assert text.startswith(f"Usage: smafctl {command}")
    for program in SMAFCTL, SMAFD:
        assert subprocess.check_output([program, "--version"], text=True).startswith(program.name)


def complete(*words):
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _smafctl;'
              'printf "%s\\n" "${COMPREPLY[@]}"')
    return subprocess.check_output(["bash", "-c", script, SOURCE / "conf/completions/smafctl",
                                    SMAFCTL, *words], text=True).split()


def test_bash_completes_commands_options_tones_and_ids(daemon, files):
    daemon.ctl("play", "-d", files[1])
    usage = subprocess.check_output([SMAFCTL, "play", "--help"], text=True)
    assert set(complete("")) >= set(commands())
    assert set(complete("play", "--")) == set(re.findall(r"--[a-z-]+", usage))
    assert complete("-s", daemon.socket, "play", "--tone", "c") == ["call"]
    assert complete("--socket", "=", daemon.socket, "stop", "") == ["1"]


def test_smafd_checks_a_configuration_and_its_tones(tmp_path):
    config = tmp_path / "smafd/smafd.conf"
    config.parent.mkdir()
    config.write_text("[tone door]\nfile = door.mmf")

    def check():
        return subprocess.run([SMAFD, "--check"], env={"XDG_CONFIG_HOME": str(tmp_path)},
                              capture_output=True, text=True)
    assert check().returncode == 1 and "door.mmf: " in check().stderr
    os.mkfifo(config.parent / "door.mmf")
    assert check().returncode == 1 and "not a regular file" in check().stderr
    (config.parent / "door.mmf").unlink()
    (config.parent / "door.mmf").write_bytes(SHORT)
    assert (check().returncode, check().stdout) == (0, f"{config}: ok\n")
    config.write_bytes("[tone door]\nfile = café.mmf".encode("cp1252"))
    assert "not saved as UTF-8" in subprocess.run([SMAFD, "--check", "--config", config],
                                                  capture_output=True).stderr.decode("cp1252")
