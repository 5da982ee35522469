"""What can be heard in a recording. Times are in seconds, and pitches are MIDI keys."""
from collections import namedtuple

import numpy as np

RATE = 48000
AUDIBLE = 20

Tone = namedtuple("Tone", "start length key peak")
Span = namedtuple("Span", "start end")


def frequency(key):
    return 440 * 2 ** ((key - 69) / 12)


def runs(indices, gap):
    """The first and last of each group of indices that are no more than `gap` apart."""
    groups = np.split(indices, np.flatnonzero(np.diff(indices) > gap) + 1)
    return [(group[0], group[-1]) for group in groups if len(group)]


class Recording:
    def __init__(self, path):
        data = path.read_bytes()
        self.stereo = np.frombuffer(data[:len(data) // 4 * 4], "<i2").reshape(-1, 2).astype(float)
        self.samples = self.stereo[:, 0]

    def tones(self):
        """Each sound between two silences, with its strongest pitch."""
        found = []
        for first, last in runs(np.flatnonzero(abs(self.samples) > AUDIBLE), RATE // 50):
            sound = self.samples[first:last + 1]
            size = max(len(sound), 4 * RATE)
            spectrum = abs(np.fft.rfft(sound * np.hanning(len(sound)), size))
            hertz = (1 + spectrum[1:].argmax()) * RATE / size
            found.append(Tone(first / RATE, len(sound) / RATE, 69 + 12 * np.log2(hertz / 440),
                              abs(sound).max()))
        return found

    def keys(self):
        return [round(tone.key) for tone in self.tones()]

    def level(self, key):
        """The amplitude of one pitch, for each millisecond."""
        window = np.hanning(RATE // 25)
        turns = np.exp(-2j * np.pi * frequency(key) / RATE * np.arange(len(window)))
        pieces = np.lib.stride_tricks.sliding_window_view(
            np.pad(self.samples, len(window) // 2), len(window))[::RATE // 1000]
        return 2 * abs(pieces @ (window * turns)) / window.sum()

    def spans(self, key):
        """When one pitch sounds, whatever else does."""
        level = self.level(key)
        loud = np.flatnonzero(level > max(level.max() / 8, 10 * AUDIBLE))
        return [Span(first / 1000, last / 1000) for first, last in runs(loud, 1)
                if last - first > 40]

    def is_unbroken(self, tone):
        """Whether a sine has no gap or click: each sample follows from the two before it."""
        first = int((tone.start + 0.03) * RATE)
        x = self.samples[first:first + int((tone.length - 0.08) * RATE)]
        step = 2 * np.cos(2 * np.pi * frequency(tone.key) / RATE)
        return abs(x[2:] - step * x[1:-1] + x[:-2]).max() < tone.peak / 30
