"""Measures smaf convert: `make bench-convert`. Exits with 1 if a figure is missed.

It takes the songs in $SMAF_MIDI_SONGS (by default Debian's openttd-openmsx) to SMAF, and the MA-3
files of $SMAF_CORPUS, if that is set, to MIDI and back.
"""
import os
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from conversion import check, convert, onset_error_ms, peak_db, render  # noqa: E402
from programs import SONGS  # noqa: E402
from smaf_reader import Score  # noqa: E402

RATE, WINDOW, HOP, BANDS = 48000, 2048, 1920, 48


def spectrogram(sound):
    """dB in 48 triangular bands from 80 Hz to 16 kHz, for each channel, every 40 ms."""
    corners = np.geomspace(230, 16150, BANDS + 2)[:, None] - 150
    hz = np.arange(WINDOW // 2 + 1) * RATE / WINDOW
    low, middle, high = corners[:-2], corners[1:-1], corners[2:]
    weights = np.clip(np.minimum((hz - low) / (middle - low), (high - hz) / (high - middle)), 0, 1)
    padded = np.pad(sound, [(WINDOW // 2,), (0,)]).T
    windows = (padded[:, at:at + WINDOW] * np.hanning(WINDOW) for at in range(0, len(sound), HOP))
    power = [np.abs(np.fft.rfft(window) * 4 / WINDOW) ** 2 @ weights.T for window in windows]
    return 10 * np.log10(np.array(power) + 1e-12)


def distance_db(original, copy):
    """The mean difference of all that is within 50 dB of the original's peak."""
    assert len(original) == len(copy)
    levels = np.array([spectrogram(original), spectrogram(copy)])
    floor = max(levels[0].max() - 50, -90)
    differences = np.ptp(levels.clip(floor), axis=0)[levels.max(axis=0) > floor]
    return differences.mean() if differences.size else 0.0


def measure_songs(folder):
    print("song                          check  onset error, ms  peak, dB  played directly, dB")
    rows = []
    for path in sorted(folder.glob("*.mid")):
        song = path.read_bytes()
        ringtone = convert(song)
        passes, verdict = check(ringtone)
        rows.append((passes, onset_error_ms(song, Score(ringtone)), peak_db(render(ringtone)),
                     peak_db(render(song))))
        print(f"{path.name:30}{'ok' if passes else 'fails':5}{rows[-1][1]:17.2f}"
              f"{rows[-1][2]:10.1f}{rows[-1][3]:21.1f}", *verdict.splitlines()[1:], sep="\n")
    passes, errors, peaks, direct = np.array(rows).T
    print(f"{len(rows)} songs, {passes.sum():.0f} pass; onsets within {errors.max():.2f} ms; "
          f"peaks {peaks.min():.1f} to {peaks.max():.1f} dB, and played directly "
          f"{direct.min():.1f} to {direct.max():.1f} dB")
    return errors.max() <= 4 and max(peaks.max(), direct.max()) < -0.01


def measure_round_trips(folder):
    results = []
    for path in sorted(folder.glob("*.mmf")):
        original = path.read_bytes()
        if b"Mtsp" not in original:
            copy = convert(convert(original, "--keep-voices"))
            sounds = [render(file, "--max-seconds=12") for file in (original, copy)]
            results.append((distance_db(*sounds), path.name))
    worst, name = max(results)
    print(f"{len(results)} MA-3 files without streams, to MIDI and back: "
          f"the farthest is {worst:.2f} dB away ({name})")
    return worst <= 1


if __name__ == "__main__":
    holds = measure_songs(Path(os.environ.get("SMAF_MIDI_SONGS", SONGS)))
    if "SMAF_CORPUS" in os.environ:
        holds &= measure_round_trips(Path(os.environ["SMAF_CORPUS"], "ma3"))
    else:
        print("no round trips: SMAF_CORPUS is not set")
    sys.exit(not holds)
