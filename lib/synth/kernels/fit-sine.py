#!/usr/bin/python3
"""Prints the coefficients in sine.h. Needs numpy.

Least squares gives them roughly. Their neighbours are then tried in the kernels' own 16-bit
arithmetic, and those that come closest to the chip's table win.
"""
import itertools
from typing import Any

import numpy as np

ONE = 1 << 15
HALF_CYCLE = 512
REACH = 8


def multiply(a: Any, b: Any) -> Any:
    return (a * b + ONE // 2) >> 15


def main() -> None:
    index = np.arange(HALF_CYCLE)
    table = np.minimum(np.floor(np.sin(np.pi * index / HALF_CYCLE) * ONE + 0.5), ONE - 1)
    u = index * (2 * ONE // HALF_CYCLE) - ONE
    z = multiply(u, np.minimum(-u, ONE - 1))

    def errors(c: Any) -> Any:
        inner = multiply(z, multiply(z, c[2]) + c[1]) + c[0]
        return np.minimum(ONE + z + multiply(z, inner), ONE - 1) - table

    powers = np.stack([(z / ONE) ** n for n in (1, 2, 3)], axis=1)
    rough = np.linalg.lstsq(powers, table - ONE - z, rcond=None)[0].round().astype(int)
    near = (rough + step for step in itertools.product(range(-REACH, REACH + 1), repeat=3))
    best = min(near, key=lambda c: float((errors(c) ** 2).sum()))
    for number, value in enumerate(best, 1):
        print(f"#define SINE_{number} {value}")
    print(f"/* The worst error is {np.abs(errors(best)).max():.0f}. */")


if __name__ == "__main__":
    main()
