"""Draws files with `smaf frames`."""
import subprocess

import numpy as np
from PIL import Image

import graphics
from programs import SMAF, cap
from smaf_file import smaf


class Film:
    """A file's frames, one for each 100 ms unless --fps says otherwise."""

    def __init__(self, folder, *tracks, options=(), env=None):
        self.folder = folder / f"frames-{len(list(folder.iterdir()))}"
        result = subprocess.run([SMAF, "frames", "-", "-o", self.folder, "--fps=10", *options],
                                input=smaf(*tracks), capture_output=True, env=env,
                                preexec_fn=cap)
        self.warnings = result.stderr.decode()
        assert result.returncode == 0, self.warnings

    def pixels(self, number=0):
        with Image.open(self.folder / f"{number:06}.png") as picture:
            return np.array(picture)

    def __getitem__(self, number):
        """A frame as rows of letters; a slice gives a list of frames."""
        if isinstance(number, slice):
            return [self[each] for each in range(number.start or 0, number.stop, number.step or 1)]
        return graphics.to_letters(self.pixels(number))


def draw(folder, *objects, sound=b"", options=(), **settings):
    """The film of a track that has nothing wrong with it."""
    film = Film(folder, sound, graphics.track(*objects, **settings), options=options)
    assert film.warnings == ""
    return film
