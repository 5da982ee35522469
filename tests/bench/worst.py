"""`make bench-worst`: times files that keep within the limits but are built to be slow."""
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import graphics  # noqa: E402
import smaf_file  # noqa: E402
from heavy_files import FILES  # noqa: E402
from programs import SMAF  # noqa: E402
from speed import BLOCK_US, blocks, cpu_seconds, report  # noqa: E402

RUNS = 9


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
