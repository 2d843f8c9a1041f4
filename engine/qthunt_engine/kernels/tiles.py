"""Building the tiles and heads that the kernel in `counting` compares."""

import numpy as np
from numpy.typing import NDArray

from qthunt_engine.fields import Symbols
from qthunt_engine.kernels.compiling import helper, hot, inline
from qthunt_engine.kernels.counting import GROUP, PLANE, store_head
from qthunt_engine.kernels.symbols import add, round_up
from qthunt_engine.kernels.vectors import WIDTH, equal, load, splat, store

Planes = NDArray[np.uint64]
Heads = NDArray[np.uint16]


@helper
def new_planes(count: int) -> Planes:
    """`count` empty planes, each on a cache line of its own."""
    raw = np.zeros((count + 1) * PLANE, np.uint64)
    skip = -np.int64(raw.ctypes.data) // 8 % PLANE
    return raw[skip : skip + count * PLANE]


@helper
def new_tile(q: int, columns: int) -> Planes:
    return new_planes(round_up(columns, GROUP) * q)


@hot
def fill_tile(q: int, tile: Planes, tails: Symbols, first: int, columns: int) -> None:
    """Slice 512 tails from `first` on into bit planes. `tails` has a row for each column."""
    for column in range(columns):
        start = column * tails.shape[1] + first
        planes = (column // GROUP * q * GROUP + column % GROUP) * PLANE
        for symbol in range(q):
            at = np.uint64(planes + symbol * GROUP * PLANE)
            for word in range(PLANE):
                tile[at + np.uint64(word)] = equal(load(tails, start + word * WIDTH), splat(symbol))


@inline
def extend_tails(q: int, out: Symbols, to: int, tails: Symbols, count: int, column: int, symbol: int) -> None:
    """Add `symbol` to a column of the first `count` tails and write it from place `to` on.

    Up to 63 symbols after the end are overwritten.
    """
    for at in range(0, count, WIDTH):
        total = add(q, load(tails, column * tails.shape[1] + at), splat(symbol))
        store(out, column * out.shape[1] + to + at, total)


@inline
def set_head(q: int, heads: Heads, at: int, rows: Symbols, first: int, second: int, columns: int) -> None:
    """Store the sum of two padded rows as the head at heads[at:], overwriting up to 63 places beyond it."""
    width = rows.shape[1]
    for column in range(0, columns, WIDTH):
        total = add(q, load(rows, first * width + column), load(rows, second * width + column))
        store_head(heads, at + column, total)
