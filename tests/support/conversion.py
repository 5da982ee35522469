"""Runs smaf convert, check, info and render on bytes, through pipes."""
import json
import subprocess

import numpy as np

from listening import rendered
from midi_file import notes_of
from programs import SMAF


def run(*arguments, data=b""):
    return subprocess.run([SMAF, *arguments], input=data, capture_output=True)


def convert_with_remarks(data, *options):
    result = run("convert", *options, "-", "-", data=data)
    assert result.returncode == 0, result.stderr
    return result.stdout, result.stderr.decode()


def convert(data, *options):
    return convert_with_remarks(data, *options)[0]


def check(data):
    """Whether it passes, and what was said."""
    result = run("check", "-", data=data)
    assert result.returncode in (0, 1) and not result.stderr
    return result.returncode == 0, result.stdout.decode()


def info(data):
    return json.loads(run("info", "--json", "-", data=data).stdout)


def render(data, *options):
    """Stereo frames at 48 kHz, whose full scale is 1."""
    return rendered(data, *options) / 32768


def peak_db(sound):
    return 20 * np.log10(max(np.abs(sound).max(), 1e-9))


def onset_error_ms(song, score):
    """The farthest that a note has moved. Each note of the one must be in the other."""
    before, after = (sorted((n.channel, n.key, n.time_ms) for n in notes)
                     for notes in (notes_of(song), score.notes))
    assert [note[:2] for note in before] == [note[:2] for note in after]
    return max(abs(a[2] - b[2]) for a, b in zip(before, after))
