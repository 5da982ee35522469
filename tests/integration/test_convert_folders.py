"""smaf convert on folders and on several files."""
import subprocess

import pytest

import smaf_file
from conversion import info, run
from midi_file import meta, midi, note


@pytest.fixture
def collection(tmp_path):
    folder = tmp_path / "in"
    (folder / "old").mkdir(parents=True)
    (folder / "old" / "ring.mmf").write_bytes(smaf_file.sine_tone())
    (folder / "song.mid").write_bytes(midi(meta(3, b"Song") + note()))
    (folder / "notes.txt").write_text("not music")
    subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "sine=d=0.1", "-metadata",
                    "title=Bell", folder / "bell.wav"], check=True)
    return folder


def files_in(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize("options, made", [
    ([], ["bell.mmf", "old/ring.mid", "song.mmf"]), (["--to=mid"], ["old/ring.mid"]),
    (["--to=mmf", "--time-base=10", "--rate=8000"], ["bell.mmf", "song.mmf"])])
def test_a_folder_keeps_its_shape(collection, tmp_path, options, made):
    assert run("convert", *options, collection, tmp_path / "out").returncode == 0
    assert files_in(tmp_path / "out") == made


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_batch_goes_on_past_a_bad_file_and_carries_no_title_over(collection, tmp_path, jobs):
    (collection / "cut.mid").write_bytes(b"MThd\0")
    result = run("convert", "-j", jobs, collection, tmp_path / "out")
    assert result.returncode == 1 and b"cut.mid: the MIDI header is cut short" in result.stderr
    titles = [info((tmp_path / "out" / name).read_bytes())["title"]
              for name in ("bell.mmf", "song.mmf")]
    assert titles == ["Bell", "Song"]


def test_a_batch_does_not_write_over_its_inputs(collection):
    (collection / "song.mmf").write_bytes(smaf_file.sine_tone())
    before = [(collection / name).read_bytes() for name in ("song.mid", "song.mmf")]
    assert run("convert", collection / "song.mid", collection / "song.mmf",
               collection).returncode == 1
    assert [(collection / name).read_bytes() for name in ("song.mid", "song.mmf")] == before


def test_several_files_need_a_folder_and_one_may_have_one(collection, tmp_path):
    result = run("convert", collection / "song.mid", collection / "bell.wav", tmp_path / "a.mmf")
    assert result.returncode == 2 and b"must be a folder" in result.stderr
    assert run("convert", collection / "song.mid", f"{tmp_path}/new/").returncode == 0
    assert files_in(tmp_path / "new") == ["song.mmf"]


def test_a_song_in_a_batch_for_the_ma2_is_not_quietly_made_for_the_ma3(collection, tmp_path):
    result = run("convert", "--chip=ma2", "--to=mmf", collection, tmp_path / "out")
    assert result.returncode == 1 and b"song.mid: only a recording" in result.stderr
    assert files_in(tmp_path / "out") == ["bell.mmf"]
