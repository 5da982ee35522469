"""smaf's commands on folders and on many files at once."""
import contextlib
import json
import os
import pty
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

import smaf_file as f
from private_daemon import PATIENCE, wait_until
from programs import BUILD, SMAF

MIDI = (b"MThd\0\0\0\6\0\0\0\1\0\x60" +
        f.chunk(b"MTrk", b"\0\x90\x45\x64\x20\x80\x45\0\0\xFF\x2F\0"))
SONGS = ["a/deep/着信 音.MMF", "a/no extension", "b.mid", "ring2.mmf", "ring10.mmf"]
RENDERED = ["a/deep/着信 音.wav", "a/no extension.wav", "b.wav", "ring10.wav", "ring2.wav"]


def write(path, data):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(data)


@pytest.fixture(autouse=True)
def collection(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for key, name in enumerate(SONGS, 60):
        write(f"in/{name}", MIDI if name.endswith("mid") else f.sine_tone(100, key))
    for name in "notes.txt", "._ring2.mmf", ".trash/old.mmf":
        write(f"in/{name}", b"not a ringtone")
    Path("in/a/up").symlink_to("..")
    os.mkfifo("in/pipe.mmf")


def smaf(*arguments, status=0):
    result = subprocess.run([SMAF, *arguments], capture_output=True, text=True, timeout=60)
    assert result.returncode == status, result.stderr
    return result


def tree(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in sorted(Path(folder).rglob("*")) if path.is_file()}


def test_a_folder_gives_its_songs_in_order_and_nothing_else():
    lines = smaf("info", "--json", "in").stdout.splitlines()
    assert [json.loads(line)["file"] for line in lines] == [f"in/{name}" for name in SONGS]


def test_info_has_a_view_of_one_line_a_file():
    write("in/ring2.mmf", f.sine_tone(61240, 69, f.tags(ST="Two\nlines", AN="Someone")))
    lines = smaf("info", "--oneline", "in").stdout.splitlines()
    assert len(lines) == len(SONGS) and "  MIDI " in lines[2]
    assert lines[3] == " 1:01.2  MA-3   -  in/ring2.mmf  Two lines - Someone"


def test_check_takes_the_smaf_files_of_a_folder():
    assert len(re.findall(r"^in/.*: (ok|fails)$", subprocess.run(
        [SMAF, "check", "in"], capture_output=True, text=True).stdout, re.M)) == len(SONGS) - 1


@pytest.mark.parametrize("folder", ["in", "in/", "./in//", "in/a/..", "in/."])
def test_the_tree_keeps_its_shape(folder):
    smaf("render", folder, "-o", "new/out")
    assert list(tree("new/out")) == RENDERED


def test_among_several_arguments_a_folder_keeps_its_name():
    os.remove("in/a/up")
    smaf("render", "in/a/", "in/b.mid", "-o", "out")
    assert list(tree("out")) == RENDERED[:3]


def test_jobs_change_neither_the_files_nor_the_messages():
    write("in/a/bad.mmf", b"MMMD")
    write("in/a/deep/long.mmf", f.sine_tone(20000))
    results = []
    for jobs in "1", "3":
        messages = smaf("render", "in", "-o", "out", "-j", jobs, status=1).stderr
        results.append((messages, tree("out")))
        os.rename("out", jobs)
    assert results[0] == results[1] and len(results[0][1]) == len(SONGS) + 1
    assert "in/a/bad.mmf: " in results[0][0] and "1 of 7 files failed" in results[0][0]


def test_two_songs_of_one_name_are_both_kept():
    write("in/b.mmf", f.sine_tone(100))
    assert "goes to out/b.mmf.wav" in smaf("render", "in", "-o", "out").stderr
    assert {"b.wav", "b.mmf.wav"} <= set(tree("out"))


def test_a_folder_with_no_songs_and_a_broken_link_are_errors():
    os.mkdir("empty")
    assert "no SMAF or MIDI files" in smaf("render", "empty", "-o", "out", status=1).stderr
    assert not os.path.exists("out")
    Path("in/gone.mmf").symlink_to("nowhere")
    assert "in/gone.mmf: No such file" in smaf("info", "in", status=1).stderr


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_terminal_shows_the_name_and_the_time_left(jobs):
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen([SMAF, "render", "in", "-o", "out", "-f", "ogg", "--loops", "100000",
                           "--jobs", jobs], stderr=theirs) as process:
        try:
            while b" left  " not in shown:
                shown += os.read(ours, 4096)
        finally:
            process.terminate()
    assert re.search(r"Rendering 1 of 5: \d+%, [\d:]+ left  in/a/deep/着信 音.MMF", shown.decode())


def has_written(pid):
    with contextlib.suppress(FileNotFoundError):  # a descriptor was closed meanwhile
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return any("/out/" in os.readlink(link) and link.stat().st_size
                   for each in (pid, *children) for link in Path(f"/proc/{each}/fd").iterdir())


def without_unnamed_files():
    """The environment in which no file system has O_TMPFILE, as FAT has not."""
    return os.environ | {"LD_PRELOAD": str(BUILD / "tests/support/.libs/no-tmpfile.so"),
                         "ASAN_OPTIONS": "verify_asan_link_order=0"}


def test_a_file_system_without_unnamed_files_gets_the_same_files():
    smaf("render", "in", "-o", "out")
    for _ in range(2):
        subprocess.check_call([SMAF, "render", "in", "-qo", "card"], env=without_unnamed_files())
        assert tree("card") == tree("out")


@pytest.mark.parametrize("is_fat", [False, True])
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("source, output", [("in/ring2.mmf", "out/ring2.flac"), ("in", "out")])
def test_a_kill_leaves_no_partial_file_and_no_process(source, output, number, is_fat):
    write("out/ring2.flac", b"old")
    with subprocess.Popen([SMAF, "render", source, "-o", output, "-f", "flac", "-l", "1000000",
                           "-j", "2"], stdout=subprocess.PIPE, start_new_session=True,
                          env=without_unnamed_files() if is_fat else None) as process:
        try:
            wait_until(lambda: has_written(process.pid), "the output to grow")
            assert any(Path("out").rglob(".smaf-*")) == is_fat
        finally:
            (os.killpg if is_fat else os.kill)(process.pid, number)
        process.communicate(timeout=PATIENCE)  # the pipe stays open while any child lives
    assert tree("out") == {"ring2.flac": b"old"}


def test_a_kill_at_any_moment_leaves_the_old_file_or_the_new():
    arguments = "render", "in/ring2.mmf", "-o", "out/", "-l", "20"
    smaf(*arguments)
    whole = tree("out")
    for wait_ms in range(0, 60, 3):
        with subprocess.Popen([SMAF, *arguments]) as process:
            time.sleep(wait_ms / 1000)
            process.terminate()
            process.terminate()
        assert tree("out") == whole
