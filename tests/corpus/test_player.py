"""The library's player on 100 real files, taken evenly from $SMAF_CORPUS."""
import ctypes
from contextlib import contextmanager

import numpy
import pytest

from programs import BUILD
from test_corpus import GROUPS, files_of

LIBRARY = ctypes.CDLL(str(BUILD / "lib/.libs/libsmaf.so"))
LIBRARY.smaf_player_length.restype = ctypes.c_uint64
LIBRARY.smaf_player_render_float.restype = ctypes.c_size_t

ALL = sorted(path for group in GROUPS for path in files_of(group))
FILES = [ALL[i * len(ALL) // 100] for i in range(100)]
FRAMES_PER_MS = 48
FLOOR_DB = -70  # what is quieter than this counts as silence


@contextmanager
def player_of(path, rate=48000):
    """Gives the player and the length of a pass in milliseconds."""
    document, player, data = ctypes.c_void_p(), ctypes.c_void_p(), path.read_bytes()
    assert LIBRARY.smaf_document_load(ctypes.byref(document), data, ctypes.c_size_t(len(data)),
                                      None) == 0
    assert LIBRARY.smaf_player_new(ctypes.byref(player), document, None) == 0
    assert LIBRARY.smaf_player_set_rate(player, rate) == 0
    yield player, LIBRARY.smaf_document_length_ms(document)
    LIBRARY.smaf_player_free(player)
    LIBRARY.smaf_document_free(document)


def render(player, frames):
    samples = numpy.empty((frames, 2), numpy.float32)
    return samples[:LIBRARY.smaf_player_render_float(player, samples.ctypes,
                                                     ctypes.c_size_t(frames))]


def level_db(samples):
    return 10 * numpy.log10(numpy.mean(samples.astype(float) ** 2) + 10 ** (FLOOR_DB / 10))


def seek_error_db(path):
    with player_of(path) as (played, length_ms), player_of(path) as (sought, _):
        render(played, length_ms // 2 * FRAMES_PER_MS)
        assert LIBRARY.smaf_player_seek(sought, length_ms // 2) == 0
        return abs(level_db(render(sought, 250 * FRAMES_PER_MS))
                   - level_db(render(played, 250 * FRAMES_PER_MS)))


def test_a_seek_to_the_middle_resumes_at_the_level_of_the_music():
    errors = sorted((seek_error_db(path), path.name) for path in FILES)
    print(f"within 1 dB: {sum(error <= 1 for error, _ in errors)}; worst: {errors[-3:]}")
    assert errors[-1][0] < 3


@pytest.mark.parametrize("path", FILES[::10], ids=lambda path: path.name)
def test_the_length_and_a_seek_to_a_frame_are_exact_at_another_rate(path):
    with player_of(path, 44100) as (player, _):
        length = LIBRARY.smaf_player_length(player)
        whole, frame = render(player, length + 1000), min(length // 2, 60 * 44100)
        assert len(whole) == length
        assert LIBRARY.smaf_player_seek_frame(player, ctypes.c_uint64(frame)) == 0
        assert numpy.array_equal(render(player, 44100), whole[frame:frame + 44100])
