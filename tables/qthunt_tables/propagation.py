"""What one code implies for the cells around it."""

import numpy as np
from numpy.typing import NDArray

SIZE = 288  # grids hold every n and k below this: the longest table, and room to puncture back into it
Grid = NDArray[np.int16]


def empty_grid() -> Grid:
    """A distance for each [n, k]; 0 stands for no code."""
    return np.zeros((SIZE, SIZE), np.int16)


def implied(q: int, n: int, k: int, d: int) -> Grid:
    """The distance that an [n, k, d] code guarantees in every cell.

    Shortening takes one from n and k, a subcode one from k, puncturing one from n and d, and padding adds
    to n. Over GF(2) a parity bit also makes an odd d even.
    """
    grid = empty_grid()
    if q == 2 and d % 2:
        n, d = n + 1, d + 1
    lengths, dimensions = np.ogrid[:SIZE, 1 : min(k + 1, SIZE)]
    punctured = np.maximum(0, n - (k - dimensions) - lengths)
    grid[:, 1 : k + 1] = np.maximum(0, d - punctured)
    return grid
