"""The sound card of alsa-card.c, for the daemon's tests and benchmarks."""
from pathlib import Path

import numpy as np

from programs import BUILD

MMAP_INTERLEAVED, MMAP_NONINTERLEAVED, RW_INTERLEAVED, RW_NONINTERLEAVED = 0, 1, 3, 4
RECORD = np.dtype([("written_ns", "i8"), ("heard_ns", "i8"), ("frames", "i8")])


class Card:
    """Start a daemon with device="card" and env=card.env."""

    def __init__(self, folder, rate=48000, sample_format="S16_LE", channels=2, period=32,
                 periods=1024, access=RW_INTERLEAVED):
        self.folder, self.channels = Path(folder), channels
        config = self.folder / "alsa.conf"
        config.write_text(f"""
            pcm_type.testcard.lib "{BUILD}/tests/.libs/alsa-card.so"
            pcm.card {{
                type testcard folder "{folder}" rate "{rate}" format "{sample_format}"
                channels "{channels}" period "{period}" periods "{periods}" access "{access}"
            }}""")
        self.env = {"ALSA_CONFIG_PATH": str(config)}
        for name in "sound", "writes":
            (self.folder / name).touch()

    def fault(self, name, present=True):
        if present:
            (self.folder / name).touch()
        else:
            (self.folder / name).unlink()

    def data(self):
        return (self.folder / "sound").read_bytes()

    def samples(self, dtype="<i2"):
        data = self.data()
        frames = len(data) // (np.dtype(dtype).itemsize * self.channels)
        return np.frombuffer(data, dtype, frames * self.channels).reshape(-1, self.channels)

    def writes(self):
        return np.fromfile(self.folder / "writes", RECORD)

    def times(self):
        """For each frame at 48 kHz, when it was written and when it is heard, in seconds."""
        writes = self.writes()
        firsts = np.cumsum(writes["frames"]) - writes["frames"]
        written, heard, first = (np.repeat(column, writes["frames"])
                                 for column in (writes["written_ns"], writes["heard_ns"], firsts))
        return written / 1e9, heard / 1e9 + (np.arange(len(first)) - first) / 48000
