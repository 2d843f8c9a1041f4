"""Cutting the patterns of one window into parts, each a product of prefixes and suffixes.

The *positions* of a window of length s are its first s places, and any later pivots. A codeword is known from its
symbols there, and those are a pattern under the ceilings. The other places among the s give its parity checks.

The patterns are cut as in `kernels.patterns`, with all cuts among the first k places. Those are positions for every
s, so whether a word's prefix belongs to a part does not depend on s, and each part may take the s that suits it.
A part joins the prefixes of one weight that end in a stretch of positions to all suffixes of the first of them. That
adds some pairs that overlap. They are codewords too, and do no harm.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qthunt_engine import costs
from qthunt_engine.distance.plans.times import HOPELESS, WIDEST, binomial_tails, grow, part_seconds
from qthunt_engine.fields import Floats, Integers
from qthunt_engine.kernels.compiling import helper, hot, inline, int64, kernel
from qthunt_engine.kernels.join.comparing import MOST_COLUMNS
from qthunt_engine.kernels.join.rows import BITS, FIRST_BIT, MOST_WORDS, PAIRED_BITS
from qthunt_engine.kernels.join.tiles import HALF
from qthunt_engine.kernels.patterns import Box, count_completions, count_left_halves, place_cuts
from qthunt_engine.kernels.vectors import LANES

MOST_LENGTHS = 48
SAME_STRETCH = 0.6  # prefixes share a part while they have this share of its suffixes
WORTH_REFINING = 0.05  # seconds
PREFIXES_PER_TILE = 120  # a typical figure, for choosing the early exit before the parts are known


class Part(NamedTuple):
    weight: int  # of its prefixes
    first: int  # they end just before one of the positions first..last, both included
    last: int
    length: int
    upper: int  # checks
    lower: int
    words: int
    columns: int  # compared on the tile
    prefixes: float
    suffixes: float
    seconds: float


class Plan(NamedTuple):
    seconds: float
    cuts: Integers
    parts: list[Part]


class _Lengths(NamedTuple):
    """By length of the window, from k on."""

    ways: Floats  # the completions
    checks: Integers
    words: Integers
    columns: Integers
    prices: Floats  # of a tile, a comparison and a pair


@kernel
def earliest_under(ceilings: Integers) -> Integers:
    """The first position at which each nonzero symbol of a pattern may stand."""
    earliest, count = np.empty(ceilings.size, np.int64), 0
    for j in range(ceilings.size):
        if count < ceilings[j]:
            earliest[count], count = j, count + 1
    return earliest[:count]


@helper
def _position_ceilings(ceilings: Integers, pivots: Integers, length: int) -> Integers:
    own, count = np.empty(length + pivots.size, np.int64), length
    for place in range(length):
        own[place] = ceilings[place]
    for pivot in pivots:
        if pivot >= length:
            own[count], count = ceilings[pivot], count + 1
    return own[:count]


@hot
def _surviving(shares: Floats, tails: Floats, columns: int, ceiling: int) -> float:
    """The chance that a pattern keeps under `ceiling` on so many more random columns."""
    chance = 0.0
    for weight in range(min(shares.size, ceiling + 1)):
        chance += shares[weight] * tails[columns, min(WIDEST, ceiling - weight)]
    return chance


@hot
def _choose_exit(q: int, shares: Floats, tails: Floats, limits: Integers, lengths: _Lengths, s: int) -> None:
    """Choose the words of a row and the columns of the tile. limits[c] is the ceiling after c more columns."""
    least, room = np.inf, limits.size - 1
    for words in range(1, MOST_WORDS + 1):
        stored = (64 * words - FIRST_BIT) // BITS[q]
        far = _surviving(shares, tails, min(stored, room), limits[min(stored, room)])
        for columns in range(min(stored, MOST_COLUMNS, room + 1) & ~1, -1, -2):
            near = _surviving(shares, tails, min(columns, room), limits[min(columns, room)])
            tile = costs.SLICE * ((FIRST_BIT + BITS[q] * columns + 63) // 64)
            tile += costs.TILE_ENTRY * (q * q if BITS[q] <= PAIRED_BITS else q) * columns / 2
            comparison = costs.COMPARISON + costs.COLUMN * columns
            pair = near * costs.SURVIVOR + min(near, far) * costs.OFFER
            seconds = tile + PREFIXES_PER_TILE * (comparison + HALF * pair)
            seconds += (HALF + PREFIXES_PER_TILE / 2) * costs.ENTRY_WORD * words
            if seconds < least:
                least, lengths.words[s], lengths.columns[s] = seconds, words, columns
                lengths.prices[s, 0], lengths.prices[s, 1], lengths.prices[s, 2] = tile, comparison, pair
            if PREFIXES_PER_TILE * HALF * near * costs.SURVIVOR > least:
                break


@kernel
def limits_after(ceilings: Integers, pivots: Integers, length: int) -> Integers:
    """[c]: the most that a word may weigh on the positions and on the first c columns that are none."""
    limits, count, pivot = np.empty(ceilings.size - length + 1, np.int64), 1, 0
    limits[0] = ceilings[max(length - 1, pivots[-1])]
    for place in range(length, ceilings.size):
        while pivot < pivots.size and pivots[pivot] < place:
            pivot += 1
        if pivot == pivots.size or pivots[pivot] != place:
            limits[count], count = max(limits[0], ceilings[place]), count + 1
    return limits[:count]


@helper
def _count_lengths(q: int, ceilings: Integers, pivots: Integers, tails: Floats) -> tuple[_Lengths, Floats]:
    """The lengths up to that at which buckets hold only a few patterns, and the patterns of each."""
    k, count = pivots.size, 0
    size = min(MOST_LENGTHS, ceilings.size - k + 1)
    by_weight, totals = np.zeros(min(ceilings[-1], k + size) + 1), np.zeros(size)
    by_weight[0] = 1
    for place in range(k - 1):
        if grow(q, by_weight, min(place + 1, ceilings[place])) >= HOPELESS:
            size = 0
            break
    most = earliest_under(_position_ceilings(ceilings, pivots, k + size - 1)).size if size else 0
    integers = np.zeros((3, size), np.int64)
    lengths = _Lengths(np.empty((size, most + 1, k + 1)), integers[0], integers[1], integers[2], np.empty((size, 3)))
    while count < size:
        shares = by_weight / grow(q, by_weight, min(k + count, ceilings[k + count - 1]))
        own = _position_ceilings(ceilings, pivots, k + count)
        earliest = earliest_under(own)
        ways = np.ones((most + 1, own.size + 1))
        count_completions(q, Box(earliest, np.full(earliest.size, own.size), int64(0)), own.size, ways)
        for i in range(most + 1):
            for j in range(k + 1):
                lengths.ways[count, i, j] = ways[i, j]
        lengths.checks[count], totals[count] = own.size - k, ways[0, 0]
        _choose_exit(q, shares, tails, limits_after(ceilings, pivots, k + count), lengths, count)
        count += 1
        if math.sqrt(ways[0, 0]) < 20 * float(q) ** (own.size - k):
            break
    return lengths, totals[:count]


@hot
def _best_part(
    q: int, lengths: _Lengths, count: int, cuts: Integers, weight: int, first: int, last: int, prefixes: float
) -> Part:
    """The cheapest length and buckets for these prefixes."""
    best = Part(weight, first, last, int64(0), int64(0), int64(0), int64(0), int64(0), prefixes, 0.0, np.inf)
    for s in range(count):
        suffixes, checks, words = lengths.ways[s, weight, max(first, cuts[weight])], lengths.checks[s], lengths.words[s]
        most = min(checks, 9 if q == 2 else 5 if q == 3 else 4 if q == 4 else 3 if q <= 8 else 2)  # up to 512 buckets
        for lower in range(max(0, most - (4 if q == 2 else 2)), most + 1):
            tile, comparison, pair = lengths.prices[s, 0], lengths.prices[s, 1], lengths.prices[s, 2]
            seconds = part_seconds(q, prefixes, suffixes, checks - lower, lower, words, tile, comparison, pair)
            if seconds < best.seconds:
                length, columns = lengths.ways.shape[2] - 1 + s, lengths.columns[s]
                best = Part(
                    weight, first, last, length, checks - lower, lower, words, columns, prefixes, suffixes, seconds
                )
    return best


@inline
def _stretch(halves: Floats, ways: Floats, cut: int, first: int) -> tuple[int, float]:
    """Where the stretch that begins at `first` ends, and its prefixes."""
    last, prefixes = first, halves[first]
    for j in range(first + 1, halves.size):
        if ways[max(j, cut)] < SAME_STRETCH * ways[max(first, cut)]:
            break
        if halves[j]:
            last, prefixes = j, prefixes + halves[j]
    return last, prefixes


@helper
def _parts(q: int, lengths: _Lengths, count: int, ways: Floats, cuts: Integers, halves: Floats) -> list[Part]:
    """A part for each stretch of prefixes, merged with the one before where that is cheaper."""
    parts = [_best_part(q, lengths, count, cuts, int64(0), int64(0), int64(0), 1.0)]
    for weight in range(1, cuts.size):
        last = 0
        for first in range(halves.shape[1]):
            if first > last and halves[weight, first]:
                last, prefixes = _stretch(halves[weight], ways[weight], cuts[weight], first)
                part, before = _best_part(q, lengths, count, cuts, weight, first, last, prefixes), parts[-1]
                if before.weight == weight:
                    both = _best_part(q, lengths, count, cuts, weight, before.first, last, before.prefixes + prefixes)
                    if both.seconds <= before.seconds + part.seconds:
                        parts[-1] = both
                        continue
                parts.append(part)
    return parts


@helper
def _seconds(q: int, lengths: _Lengths, count: int, box: Box, ways: Floats, cuts: Integers, halves: Floats) -> float:
    count_left_halves(q, box, cuts, ways, halves)
    seconds = 0.0
    for part in _parts(q, lengths, count, ways, cuts, halves):
        seconds += part.seconds
    return seconds


@helper
def _best_cuts(q: int, lengths: _Lengths, count: int, box: Box, ways: Floats, halves: Floats) -> Integers:
    """Try cuts that leave all parts equally many suffixes. For a long proof, then move one cut at a time."""
    k, least, best = halves.shape[1] - 1, np.inf, np.zeros(halves.shape[0], np.int64)
    for step in range(-4, 8):
        cuts = np.empty_like(best)
        place_cuts(ways, k, max(1.0, math.sqrt(ways[0, 0]) * 1.5**step), cuts)
        seconds = _seconds(q, lengths, count, box, ways, cuts, halves)
        if seconds < least:
            least, best = seconds, cuts
    before = np.inf
    while WORTH_REFINING < least < 0.98 * before:
        before = least
        for i in range(best.size - 1):
            for move in (k // 8 + 3, k // 32 + 2, 1, -1):
                while 0 <= best[i] + move <= k:
                    best[i] += move
                    seconds = _seconds(q, lengths, count, box, ways, best, halves)
                    if seconds >= least:
                        best[i] -= move
                        break
                    least = seconds
    return best


@kernel
def _plan(q: int, ceilings: Integers, pivots: Integers, tails: Floats) -> tuple[Integers, list[Part]] | None:
    lengths, totals = _count_lengths(q, ceilings, pivots, tails)
    if not totals.size:
        return None
    k, s = pivots.size, 0
    while s + 1 < totals.size and math.sqrt(totals[s]) > 2 * LANES * float(q) ** lengths.checks[s]:
        s += 1
    earliest, ways = earliest_under(ceilings[:k]), lengths.ways[s]
    box, halves = Box(earliest, np.full(earliest.size, k), int64(0)), np.empty((earliest.size + 1, k + 1))
    cuts = _best_cuts(q, lengths, totals.size, box, ways, halves)
    count_left_halves(q, box, cuts, ways, halves)
    return cuts, _parts(q, lengths, totals.size, ways, cuts, halves)


@lru_cache(maxsize=512)
def _remembered_plan(q: int, ceilings: tuple[int, ...], pivots: tuple[int, ...]) -> Plan:
    found = _plan(q, np.array(ceilings), np.array(pivots), binomial_tails(q))
    if found is None:
        return Plan(math.inf, np.zeros(0, np.int64), [])
    cuts, parts = found
    return Plan(sum(part.seconds for part in parts), cuts, parts)


def plan_window(q: int, ceilings: Integers, pivots: Integers) -> Plan:
    """The cheapest join on a window. Its time may be infinite."""
    return _remembered_plan(q, tuple(ceilings.tolist()), tuple(pivots.tolist()))
