"""The fitter and the measure, on a reference folder that our own synthesiser has played."""
import subprocess

import numpy as np
import pytest

import smaf_file as f
from listening import rendered
from programs import BUILD, SMAF, SOURCE

PIANO, TRUMPET = 0, 56


def one_note(program):
    events = f.master_volume(76) + f.program(10, program) + f.note(10, 60, 50, 127) + f.end(100)
    return f.smaf(f.mobile_track(events))


def band_levels(samples):
    """As docs/chip.md defines the arrays of reference.npz."""
    padded = np.pad(samples / 32768, ((1024, 1024), (0, 0)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2048, axis=0)[::1920]
    power = np.abs(np.fft.rfft(windows * np.hanning(2048)) / 512) ** 2
    corners = np.geomspace(80 + 150, 16000 + 150, 50) - 150
    bands = [np.interp(np.fft.rfftfreq(2048, 1 / 48000), corners[band:band + 3], [0, 1, 0])
             for band in range(48)]
    levels_db = 10 * np.log10(power @ np.transpose(bands) + 1e-12)
    return np.ascontiguousarray(np.clip(np.round(-2 * levels_db), 0, 255), np.uint8)


def make_reference(folder, heard):
    """Its files ask for the piano, and its recordings are of the program `heard`."""
    probe = folder / "probes/bank-programs-000.mmf"
    etude = folder / "etudes/programs/program-000.mmf"
    for file in probe, etude:
        file.parent.mkdir(parents=True)
        file.write_bytes(one_note(PIANO))
    subprocess.run([SMAF, "render", "-", "-o", probe.with_suffix(".flac")], input=one_note(heard),
                   check=True)
    probe.with_suffix(".txt").write_text("40\t440\tprogram=0\n")
    levels = band_levels(rendered(one_note(heard)))
    np.savez(folder / "etudes/reference.npz", **{etude.stem: levels})


def voicefit(*arguments):
    return subprocess.check_output([BUILD / "voicefit", *arguments], text=True)


@pytest.mark.parametrize("heard, least_db, most_db", [(PIANO, 0, 0.15), (TRUMPET, 5, 50)])
def test_it_measures_probes_and_songs(tmp_path, heard, least_db, most_db):
    make_reference(tmp_path, heard)
    lines = [line.split() for line in voicefit("measure", tmp_path).splitlines()]
    assert [words[0] for words in lines] == ["bank-programs-000", "programs"]
    assert all(least_db <= float(words[1]) <= most_db for words in lines), lines


def test_it_brings_a_voice_nearer_and_rewrites_only_its_rows(tmp_path):
    make_reference(tmp_path, TRUMPET)
    first_db, fitted_db = (
        float(voicefit("--trials", trials, "programs", tmp_path, tmp_path, "0").split()[1])
        for trials in ("0", "400"))
    assert fitted_db < 0.8 * first_db
    before, after = ((folder / "programs.def").read_text().split("\nPROGRAM(")
                     for folder in (SOURCE / "lib/synth/builtin", tmp_path))
    assert after[1] != before[1]
    assert after[:1] + after[2:] == before[:1] + before[2:]
