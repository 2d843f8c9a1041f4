"""Codes from polynomials, and new codes from old. Positions count from 0."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from qthunt_engine import linalg, polynomials
from qthunt_engine.codes import LinearCode, Shift, as_symbols, check_size
from qthunt_engine.fields import Symbols, field


def quasi_twisted(q: int, m: int, a: int, rows: Sequence[Sequence[ArrayLike]]) -> LinearCode:
    """The span of all twisted shifts of each row of polynomials modulo x^m - a."""
    field(q)
    if not 0 < a < q:
        raise ValueError(f"the shift constant a = {a} must be a nonzero symbol of GF({q})")
    if len({len(row) for row in rows}) != 1:
        raise ValueError("every generator must have the same number of polynomials")
    check_size(m * len(rows), m * len(rows[0]))
    blocks = [[polynomials.twisted_shifts(q, as_symbols(q, f), m, a, m) for f in row] for row in rows]
    return LinearCode.spanned_by(q, np.block(blocks), Shift.side_by_side(m, a, len(rows[0])))


def _check_positions(code: LinearCode, positions: Sequence[int]) -> list[int]:
    if not all(0 <= position < code.n for position in positions):
        raise ValueError(f"a position lies outside the code, whose length is {code.n}")
    return sorted(set(positions))


def _without(code: LinearCode, rows: Symbols, positions: list[int]) -> LinearCode:
    shift = code.shift if code.shift and min(positions, default=code.n) > code.shift.blocks.max() else None
    return LinearCode.spanned_by(code.q, np.delete(rows, positions, axis=1), shift)


def puncture(code: LinearCode, positions: Sequence[int]) -> LinearCode:
    return _without(code, code.matrix, _check_positions(code, positions))


def shorten(code: LinearCode, positions: Sequence[int]) -> LinearCode:
    """The words that are zero at `positions`, without those positions."""
    positions = _check_positions(code, positions)
    messages = linalg.null_space(code.q, code.matrix[:, positions].T)
    return _without(code, linalg.product(code.q, messages, code.matrix), positions)


def append(code: LinearCode, columns: Symbols) -> LinearCode:
    """Each generator row followed by the same row of `columns`."""
    if columns.ndim != 2 or len(columns) != code.k:
        raise ValueError(f"added columns must have one symbol for each of the {code.k} generator rows")
    check_size(code.k, code.n + columns.shape[1])
    return LinearCode(code.q, np.hstack([code.matrix, columns]), code.shift)


def pad(code: LinearCode, count: int) -> LinearCode:
    check_size(code.k, code.n + count)
    return append(code, np.zeros((code.k, count), np.uint8))


def extend(code: LinearCode, count: int = 1) -> LinearCode:
    """Add the symbol that makes each word sum to zero, `count` times: all but the first are zero."""
    if count < 1:
        raise ValueError("a code is extended by at least one position")
    sums = linalg.product(code.q, code.matrix, np.ones((code.n, 1), np.uint8))
    return pad(append(code, field(code.q).neg[sums]), count - 1)


def subcode(code: LinearCode, k: int) -> LinearCode:
    """The span of the first k rows of the echelon form."""
    if not 0 <= k <= code.k:
        raise ValueError(f"a code of dimension {code.k} has no subcode of dimension {k}")
    return LinearCode(code.q, linalg.echelon(code.q, code.matrix)[0][:k])


def construction_x(code: LinearCode, inner: LinearCode, tail: LinearCode) -> LinearCode:
    """Give each coset of the subcode `inner` its own word of `tail`: d >= min(d(inner), d(code) + d(tail))."""
    if inner.n != code.n or not code.contains(inner.matrix):
        raise ValueError("Construction X needs a subcode of its first code")
    extra = code.k - inner.k
    if tail.k < extra:
        raise ValueError(f"Construction X needs a tail of dimension {extra}, not {tail.k}")
    nested = LinearCode.spanned_by(code.q, np.vstack([inner.matrix, code.matrix]), code.shift)
    return append(nested, np.vstack([np.zeros((inner.k, tail.n), np.uint8), tail.matrix[:extra]]))
