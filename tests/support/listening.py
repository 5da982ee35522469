"""Measures what a daemon has played, and what it holds."""
import os
import re
import subprocess
from pathlib import Path

import numpy as np

from programs import SMAF

RATE = 48000
FFT_SIZE = 1 << 15
WAV_HEADER_BYTES = 44


def rendered(data, *options):
    """The samples that `smaf render` makes of a file."""
    result = subprocess.run([SMAF, "render", "-", "-o", "-", *map(str, options)], input=data,
                            capture_output=True)
    assert result.returncode == 0, result.stderr
    return np.frombuffer(result.stdout, "<i2", offset=WAV_HEADER_BYTES).reshape(-1, 2)


def pitch_hz(channel):
    """Of the loudest sine in up to a second."""
    return np.abs(np.fft.rfft(channel, RATE)).argmax()


def frequency(key):
    return 440 * 2 ** ((key - 69) / 12)


def spectrum(samples):
    mono = samples.astype(float).reshape(len(samples), -1).mean(axis=1)
    window = np.hanning(len(mono))
    return np.abs(np.fft.rfft(mono * window, FFT_SIZE)) * 2 / window.sum()


def key_of(samples, rate=RATE):
    """The MIDI key of the loudest sine."""
    return round(69 + 12 * np.log2(spectrum(samples).argmax() * rate / FFT_SIZE / 440))


def level(samples, key):
    """The amplitude of the sine at this key."""
    bins = np.array([0.98, 1.02]) * frequency(key) / RATE * FFT_SIZE
    return spectrum(samples)[int(bins[0]):int(bins[1])].max()


def levels(samples, key, window=1920):
    return np.array([level(samples[at:at + window], key)
                     for at in range(0, len(samples) - window + 1, window)])


def private_kib(pid):
    """Memory that no file backs, and so that is this process's own cost."""
    return int(re.search(r"^Anonymous: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(),
                         re.M)[1])


def descriptors(pid):
    return len(os.listdir(f"/proc/{pid}/fd"))


def wake_ups(pid):
    return sum(int(count) for status in Path(f"/proc/{pid}/task").glob("*/status")
               for count in re.findall(r"ctxt_switches:\s+(\d+)", status.read_text()))
