"""`make bench-worst`: times files that keep within the limits but are built to be slow."""
import random
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import graphics  # noqa: E402
import smaf_file  # noqa: E402
from programs import SMAF  # noqa: E402
from smaf_file import MA5, MELODIC, varint  # noqa: E402
from speed import BLOCK_US, blocks, busy_operator, cpu_seconds, report  # noqa: E402

RUNS = 9
AT_ONCE = 900  # with the ends of as many notes, it is just below the limit
FLOOD_MS = 400
VOICES = 32
STORED_PATCHES = 512
SLOWEST_SHAPE = 7


def fm_voice(number, bank=1):
    operators = [busy_operator(random.Random(number))[:-1] + bytes([SLOWEST_SHAPE << 3 | 7])] * 4
    return smaf_file.fm_voice(number, *operators, alg=2, bank=(MELODIC, bank), model=MA5)


def every_voice(gate):
    """All sound on channel 0, so that each of its events reaches them all."""
    return b"".join(smaf_file.program(0, kind, bank=(MELODIC, 1)) +
                    b"".join(smaf_file.note(0, 30 + kind * VOICES + key, gate)
                             for key in range(VOICES)) for kind in (1, 0))


def ma5_file(sequence, stored_patches=STORED_PATCHES):
    """The two voices that play are the last that a search of the chip's memory finds."""
    setup = b"".join(fm_voice(number % 128, bank=2 + number // 128)
                     for number in range(stored_patches - 2))
    setup += smaf_file.voice_wave(0, random.Random(1).randbytes(640), model=MA5)
    setup += fm_voice(0) + smaf_file.pcm_voice(1, 0, 320, 640, rate=12000, model=MA5)
    return smaf_file.smaf(smaf_file.mobile_track(sequence, setup=setup, tick_ms=1, number=6))


def flood(event):
    """`event` makes one from its wait and a number that changes."""
    instant = b"".join(event(int(i == 0), i % 128) for i in range(AT_ONCE))
    return ma5_file(every_voice(2 * FLOOD_MS) + instant * FLOOD_MS + smaf_file.end(1))


FILES = {
    "every voice": lambda: ma5_file(every_voice(FLOOD_MS) + smaf_file.end(FLOOD_MS)),
    "notes": lambda: flood(lambda wait, n: smaf_file.note(wait, n % 100, gate=50)),
    "bends": lambda: flood(lambda wait, n: smaf_file.bend(wait, n * 127)),
    "modulation": lambda: flood(lambda wait, n: smaf_file.control(wait, 1, n)),
    "volume": lambda: flood(lambda wait, n: smaf_file.control(wait, 7, n)),
    "master volume": lambda: flood(lambda wait, n: smaf_file.master_volume(n | 64, wait, MA5)),
    "voice data": lambda: flood(lambda wait, n: varint(wait) + smaf_file.fm_voice(
        n, bank=(MELODIC, 5), model=MA5)),
    "resets": lambda: flood(lambda wait, _: varint(wait) + smaf_file.exclusive(0x7F, model=MA5)),
    "shortest loop": lambda: ma5_file(every_voice(1) + smaf_file.end(1), stored_patches=2),
}


def veiled_screen():
    """The largest screen, under as many layers as it may have of one translucent pixel, tiled."""
    pixel = graphics.encode_image(np.full((1, 1, 4), 128, np.uint8))
    layers = [graphics.show(graphics.image_tile(0))] * 256
    return smaf_file.smaf(graphics.track(*layers, size=(1024, 1024), length=1, images=[pixel]))


def main():
    with tempfile.NamedTemporaryFile() as file:
        for name, build in FILES.items():
            Path(file.name).write_bytes(build())
            # The work is the same each time, so the least is the run that nothing disturbed.
            runs = [blocks("strain", file.name) for _ in range(RUNS)]
            median, _, worst = (min(times) / BLOCK_US for times in zip(*runs))
            report(name, f"of the deadline: median {median:.1%}, worst {worst:.0%}")
        Path(file.name).write_bytes(veiled_screen())
        seconds = cpu_seconds(SMAF, "frames", file.name, "--fps", "1", "-o", "-")
        report("one frame of graphics", f"{seconds:.1f} s of CPU")


if __name__ == "__main__":
    main()
