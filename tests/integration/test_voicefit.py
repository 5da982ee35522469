"""The fitter, on a probe that our own synthesiser has played."""
import subprocess

import smaf_file as f
from programs import BUILD, SMAF, SOURCE


def one_note(program):
    events = f.master_volume(76) + f.program(10, program) + f.note(10, 60, 50, 127) + f.end(100)
    return f.smaf(f.mobile_track(events))


def fit(folder, trials):
    """Returns the distance, which is measured on the real synthesiser."""
    report = subprocess.check_output(
        [BUILD / "voicefit", "--trials", str(trials), "programs", folder, folder, "0"], text=True)
    return float(report.split()[1])


def test_it_finds_a_voice_and_rewrites_only_its_rows(tmp_path):
    probe = tmp_path / "bank-programs-000.mmf"
    # It is recorded with the trumpet in the piano's place.
    probe.write_bytes(one_note(56))
    subprocess.check_call([SMAF, "render", probe, "-o", probe.with_suffix(".flac")])
    probe.write_bytes(one_note(0))
    probe.with_suffix(".txt").write_text("40\t440\tprogram=0\n")

    assert fit(tmp_path, 100) < 0.3
    before, after = ((folder / "programs.def").read_text().split("\nPROGRAM(")
                     for folder in (SOURCE / "lib/synth/builtin", tmp_path))
    assert after[1] != before[1]
    assert after[:1] + after[2:] == before[:1] + before[2:]
