"""A second, plain way to the minimum distance, for checking the first.

It shares only the field tables with the rest of the engine. Elimination is in numpy. Words are bit planes
of their symbols, and wt(u - v) is the popcount of the OR of the planes of u XOR v. The bound is none at
all, where every word can be tried, or else Brouwer and Zimmermann's own, with no use of any symmetry.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from qthunt_engine.fields import Symbols, field

LIMB_SECONDS = 4e-10  # one word of up to 64 symbols
LIST_BYTES = 1 << 27
TILE = 1024
QUICK_SECONDS = 2


@intrinsic  # type: ignore[untyped-decorator]
def _popcount(_typing: Any, word: Any) -> Any:
    return numba.uint64(word), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


@numba.njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def least_distance(heads: NDArray[np.uint64], tails: NDArray[np.uint64]) -> int:
    """The least wt(head - tail). Both are [limb, plane, word], with four planes."""
    least, weights = np.uint64(1 << 30), np.zeros(TILE, np.uint64)
    for first in range(0, tails.shape[2], TILE):
        size = min(TILE, tails.shape[2] - first)
        for head in range(heads.shape[2]):
            weights[:size] = 0
            for limb in range(tails.shape[0]):
                h0, h1, h2, h3 = heads[limb, :, head]
                t0, t1, t2, t3 = (
                    tails[limb, 0, first:],
                    tails[limb, 1, first:],
                    tails[limb, 2, first:],
                    tails[limb, 3, first:],
                )
                for i in range(size):
                    weights[i] += _popcount(t0[i] ^ h0 | t1[i] ^ h1 | t2[i] ^ h2 | t3[i] ^ h3)
            for i in range(size):
                least = min(least, weights[i])
    return int(least)


def planes(words: Symbols) -> NDArray[np.uint64]:
    words = np.pad(words, ((0, 0), (0, -words.shape[1] % 64)))
    packed = np.array([np.packbits(words & 1 << bit, axis=1).view(np.uint64) for bit in range(4)])
    return np.ascontiguousarray(packed.transpose(2, 0, 1))


def _information_sets(q: int, matrix: Symbols) -> list[tuple[Symbols, int]]:
    """Systematic forms without their identity part, each with the number of its pivots that are new."""
    tables, (k, n), forms = field(q), matrix.shape, []
    unused = np.random.default_rng(1).permutation(np.flatnonzero(matrix.any(axis=0))).tolist()
    while unused:
        rows, pivots = matrix.copy(), list[int]()
        for column in [*unused, *sorted(set(range(n)) - set(unused))]:
            top = len(pivots)
            if top < k and len(below := np.flatnonzero(rows[top:, column])):
                rows[[top, top + below[0]]] = rows[[top + below[0], top]]
                pivot = tables.mul[tables.inv[rows[top, column]], rows[top]]
                rows = tables.add[rows, tables.mul[:, pivot][tables.neg[rows[:, column]]]]
                rows[top] = pivot
                pivots.append(column)
        forms.append((np.delete(rows, pivots, axis=1), len(set(pivots) & set(unused))))
        unused = [column for column in unused if column not in pivots]
    return forms


def _count(q: int, k: int, weight: int) -> int:
    return math.comb(k, weight) * int((q - 1) ** weight)


def _sums(q: int, rows: Symbols, weight: int, leading_one: bool) -> Iterator[Symbols]:
    """All combinations of exactly `weight` rows, in parts of bounded size."""
    tables, width = field(q), rows.shape[1]

    @lru_cache(maxsize=256)
    def whole(start: int, left: int) -> Symbols:
        return np.vstack([np.zeros((int(left == 0), width), np.uint8), *parts(start, left, q)])

    def parts(start: int, left: int, symbols: int) -> Iterator[Symbols]:
        for i in range(start, len(rows) - left + 1) if left else ():
            small = _count(q, len(rows) - i - 1, left - 1) * (width + 1) < LIST_BYTES >> 7
            for rest in [whole(i + 1, left - 1)] if small else parts(i + 1, left - 1, q):
                yield from (tables.add[tables.mul[c, rows[i]], rest] for c in range(1, symbols))

    gathered, size = list[Symbols](), 0
    for part in parts(0, weight, 2 if leading_one else q) if weight else [np.zeros((1, width), np.uint8)]:
        gathered, size = [*gathered, part], size + part.size + len(part)
        if size > LIST_BYTES >> 3:
            yield np.vstack(gathered)
            gathered, size = [], 0
    yield from [np.vstack(gathered)] if gathered else ()


def _level(q: int, rest: Symbols, weight: int) -> Iterator[tuple[int, int]]:
    """The least weight and the number of words in each part of the messages of one weight."""
    left, right = np.array_split(rest, 2)
    for share in range(max(0, weight - len(right)), min(weight, len(left)) + 1):
        for ones in map(planes, _sums(q, left, share, leading_one=True)):
            for others in map(planes, _sums(q, right, weight - share, leading_one=share == 0)):
                heads, tails = sorted((ones, others), key=lambda words: words.shape[2])
                step = max(1, 10**9 // (tails.shape[2] * max(1, len(tails))))
                for first in range(0, heads.shape[2], step):
                    some = np.ascontiguousarray(heads[:, :, first : first + step])
                    yield weight + least_distance(some, tails), some.shape[2] * tails.shape[2]


@dataclass
class Opinion:
    """bound <= d <= lightest."""

    name: str
    seconds_needed: float
    bound: int
    lightest: int
    words: int = 0


def _schedule(k: int, new_pivots: list[int], d: int) -> list[tuple[int, int, int]]:
    """(set, weight, bound reached) in order: after weight w on a set with r new pivots, it adds w + 1 - (k - r)."""
    done, steps = [0] * len(new_pivots), list[tuple[int, int, int]]()
    while not steps or steps[-1][2] < d:
        i = min(range(len(done)), key=lambda i: max(done[i] + 1, k - new_pivots[i]))
        done[i] += 1
        bound = sum(max(0, w + 1 - (k - r)) for w, r in zip(done, new_pivots, strict=True) if w or r == k)
        steps.append((i, done[i], bound if done[i] < k else 1 << 30))
    return steps


def examine(q: int, matrix: Symbols, d: int, seconds: float, may_use_bound: bool) -> Opinion:
    """Try to show that no word is lighter than d. If that would take too long, spend only a little on it."""
    (k, n), forms = matrix.shape, _information_sets(q, matrix)
    each = LIMB_SECONDS * math.ceil((n - k + 1) / 64) / (q - 1)

    def cost(steps: list[tuple[int, int, int]]) -> float:
        return float(each * min(10**60, sum(_count(q, k, weight) for _, weight, _ in steps)))

    name, steps = "enumeration of every word", _schedule(k, [k], n + 1)
    if may_use_bound and cost(steps) > min(seconds, QUICK_SECONDS):
        name, steps = "textbook Brouwer-Zimmermann without symmetry", _schedule(k, [r for _, r in forms], d)
    opinion = Opinion(name, cost(steps), 1, n + 1)
    deadline = time.monotonic() + (seconds * 2 if opinion.seconds_needed < seconds else min(seconds, QUICK_SECONDS))
    for i, weight, bound in steps:
        for least, words in _level(q, forms[i][0], weight):
            opinion.lightest, opinion.words = min(opinion.lightest, least), opinion.words + words
            if opinion.lightest < d or time.monotonic() > deadline:
                return opinion
        opinion.bound = min(bound, opinion.lightest)
    return opinion
