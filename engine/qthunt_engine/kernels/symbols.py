"""Field arithmetic on rows of symbols, 64 at a time. A *padded* row has a multiple of 64 symbols."""

import numpy as np

from qthunt_engine.fields import ORDERS, Integers, Symbols, field
from qthunt_engine.kernels.compiling import helper, hot, inline, kernel
from qthunt_engine.kernels.vectors import (
    WIDTH,
    Vector,
    add_modulo,
    add_two_trits,
    count_bits,
    equal,
    load,
    look_up,
    splat,
    store,
)


def _tables() -> tuple[Symbols, Symbols, Symbols]:
    """Every field's tables, indexed by q first. numba builds them into the kernels."""
    mul = np.zeros((16, 16, 16), np.uint8)
    neg, inv = np.zeros((2, 16, 16), np.uint8)
    for q in ORDERS:
        mul[q, :q, :q], neg[q, :q], inv[q, :q] = field(q).mul, field(q).neg, field(q).inv
    return mul, neg, inv


MUL, NEG, INV = _tables()


@inline
def round_up(count: int, step: int) -> int:
    return (count + step - 1) // step * step


@inline
def add(q: int, a: Vector, b: Vector) -> Vector:
    if q & 1 == 0:
        return a ^ b
    if q == 9:
        return add_two_trits(a, b)
    return add_modulo(a, b, q)


@inline
def scale(q: int, c: int, symbols: Vector) -> Vector:
    return look_up(MUL, (q * 16 + c) * 16, symbols)


@inline
def multiples(q: int, symbol: int) -> Vector:
    """The q - 1 nonzero multiples of a symbol, followed by junk."""
    return load(MUL, (q * 16 + symbol) * 16 + 1)


@inline
def add_multiple(q: int, rows: Symbols, target: int, start: int, c: int, others: Symbols, other: int) -> None:
    """rows[target] = rows[start] + c * others[other], on padded rows."""
    width = rows.shape[1]
    for at in range(0, width, WIDTH):
        term = scale(q, c, load(others, other * others.shape[1] + at))
        store(rows, target * width + at, add(q, load(rows, start * width + at), term))


@hot
def combine(q: int, coefficients: Symbols, row: int, rows: Symbols, out: Symbols, target: int) -> None:
    """out[target] = coefficients[row] times the matrix of padded `rows`."""
    width = rows.shape[1]
    for at in range(0, width, WIDTH):
        total = splat(0)
        for i in range(rows.shape[0]):
            total = add(q, total, scale(q, coefficients[row, i], load(rows, i * width + at)))
        store(out, target * out.shape[1] + at, total)


@inline
def weight_of(row: Symbols, start: int, length: int) -> int:
    """The number of nonzero symbols in a stretch of a row, which may be read up to 63 symbols further."""
    zeros = 0
    for at in range(0, length, WIDTH):
        beyond = np.uint64(max(0, at + WIDTH - length))
        zeros += count_bits(equal(load(row, start + at), splat(0)) << beyond)
    return length - zeros


@helper
def blank(rows: int, columns: int) -> Symbols:
    """A zero matrix with padded rows."""
    return np.zeros((rows, round_up(max(columns, 1), WIDTH)), np.uint8)


@hot
def _swap_rows(rows: Symbols, a: int, b: int) -> None:
    width = rows.shape[1]
    for at in range(0, width, WIDTH):
        first, second = load(rows, a * width + at), load(rows, b * width + at)
        store(rows, a * width + at, second)
        store(rows, b * width + at, first)


@kernel
def eliminate(q: int, rows: Symbols, order: Integers, pivots: Integers) -> int:
    """Reduce padded `rows` in place, trying the columns in `order`, and return the rank.

    Row i then has a 1 in column order[pivots[i]], where every other row has 0.
    """
    rank, width = 0, rows.shape[1]
    for place in range(order.size):
        if rank == rows.shape[0]:
            break
        column, row = order[place], rank
        while row < rows.shape[0] and rows[row, column] == 0:
            row += 1
        if row == rows.shape[0]:
            continue
        _swap_rows(rows, rank, row)
        inverse = INV[q, rows[rank, column]]
        for at in range(rank * width, (rank + 1) * width, WIDTH):
            store(rows, at, scale(q, inverse, load(rows, at)))
        for other in range(rows.shape[0]):
            if other != rank and rows[other, column]:
                add_multiple(q, rows, other, other, NEG[q, rows[other, column]], rows, rank)
        pivots[rank] = place
        rank += 1
    return rank


@kernel
def multiply(q: int, left: Symbols, right: Symbols, out: Symbols) -> None:
    """out = left times right, where `right` and `out` are padded."""
    for row in range(left.shape[0]):
        combine(q, left, row, right, out, row)
