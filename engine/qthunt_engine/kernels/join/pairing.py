"""Pairing the prefixes and suffixes of one part of the join that have equal syndromes.

For one upper syndrome at a time, both are made from their short lists and dealt into buckets by the lower syndrome.
A bucket of suffixes is compared with its prefixes whenever it holds a tile, and the suffixes are dealt anew whenever
a bucket of prefixes is full. So the memory is fixed, however unevenly the syndromes fall.

Prefixes are stored negated: equal syndromes cancel, and a match is a zero of the codeword.
"""

from typing import NamedTuple

import numpy as np

from qthunt_engine.fields import Integers, Symbols
from qthunt_engine.kernels.compiling import helper, hot, inline, int64, kernel
from qthunt_engine.kernels.counting import PLANE
from qthunt_engine.kernels.join.comparing import (
    SURVIVING,
    Comparison,
    list_survivors,
    list_waiting,
    new_comparison,
    pick_entries,
)
from qthunt_engine.kernels.join.lists import LEADING, REACH, TABLE, Indices, Lists, Shape, overlap, terms_of
from qthunt_engine.kernels.join.rows import (
    BITS,
    MOST_WORDS,
    PRIME,
    Rows,
    add_packed,
    add_rows,
    differences,
    key_of,
    load_row,
    packed,
    prefetch,
    store_tagged,
    unpacked,
)
from qthunt_engine.kernels.join.tiles import HALF, HALF_WORDS, Tile, fill_tile, holds_both_halves, new_tile, suffix_at
from qthunt_engine.kernels.pool import Pool, Weigher, is_closed, offer
from qthunt_engine.kernels.symbols import add_multiple, blank, weight_of
from qthunt_engine.kernels.vectors import LANES, lowest_bit

SPARE_ROWS = 11  # between buckets: room for a row's overhang, and an odd stride, which spreads them over the cache
AHEAD = 6  # runs: as one is dealt, as much is fetched of the one so far ahead
LINE = 8  # words in a cache line
BUCKET_AHEAD = 12  # words: a bucket's next cache line is fetched while others are dealt to
NEXT, END = range(2)
LEFT, FIRST, LAST = range(3)
RUNS, RUN, AT = range(3)


class Pairing(NamedTuple):
    """How a part is paired. A *unit* of work is an upper syndrome, a slice of the prefixes and one of the suffixes."""

    columns: int  # compared on the tile
    later: int  # by how much the ceiling at a row's last column exceeds that at the last of those
    capacity: int  # of a bucket of prefixes
    prefix_slices: int
    suffix_slices: int


class _Buckets(NamedTuple):
    rows: Rows  # tagged with the left half, times 2^32, plus the rank of the right half
    keys: Integers  # the lower syndromes, packed
    places: Indices  # by key: where in `rows` the next row goes, and where the bucket ends
    size: int  # of a bucket, in words
    runs: Indices  # the left halves that have the upper syndrome, each with its run of right halves
    progress: Integers  # how many runs there are, and where dealing goes on


class _Scratch(NamedTuple):
    tile: Tile
    comparison: Comparison
    terms: Integers
    message: Symbols


@helper
def _new_buckets(shape: Shape, capacity: int, runs: int) -> _Buckets:
    step, keys = shape.words + 1, np.empty(shape.q**shape.lower, np.int64)
    places, stride = np.empty((1 << BITS[shape.q] * shape.lower, 2), np.int32), (capacity + SPARE_ROWS) * step
    for bucket in range(keys.size):
        keys[bucket] = key = packed(shape.q, bucket)
        places[key, NEXT], places[key, END] = bucket * stride, bucket * stride + capacity * step
    rows, found = np.empty(keys.size * stride, np.uint64), np.zeros((runs + AHEAD + 1, 3), np.int32)
    return _Buckets(rows, keys, places, capacity * step, found, np.zeros(3, np.int64))


@inline
def _first(buckets: _Buckets, key: int) -> int:
    return int64(buckets.places[key, END] - buckets.size)


@inline
def _upper_syndrome(q: int, number: int) -> int:
    """Zero, and then each vector whose last nonzero symbol is 1, packed."""
    if number == 0:
        return 0
    rest, size = number - 1, 1
    while rest >= size:
        rest, size = rest - size, size * q
    return packed(q, size + rest)


@hot
def _find_runs(shape: Shape, lists: Lists, upper: int, first: int, every: int, leading: int, buckets: _Buckets) -> None:
    """Among every `every`-th left half from `first` on whose first symbol is at most `leading`."""
    q, p, step = shape.q, PRIME[shape.q], shape.words + 1
    links, runs, count = lists.left_links, buckets.runs, np.uint64(0)
    for left in range(np.uint64(first), np.uint64(links.shape[0]), np.uint64(every)):
        if links[left, REACH] and links[left, LEADING] <= leading:
            at = np.uint64(links[left, TABLE] + unpacked(q, add_packed(p, upper, lists.left_uppers[left])))
            start, stop = lists.starts[at], lists.starts[at + np.uint64(1)]
            runs[count, LEFT], runs[count, FIRST], runs[count, LAST] = left, start * step, stop * step
            count += np.uint64(start < stop)
    buckets.progress[RUNS], buckets.progress[RUN], buckets.progress[AT] = count, 0, 0


@inline
def _deal_words(p: int, words: int, lists: Lists, buckets: _Buckets) -> int:
    rows, runs, places, resumed = lists.right_rows, buckets.runs, buckets.places, buckets.progress[AT]
    for run in range(np.uint64(buckets.progress[RUN]), np.uint64(buckets.progress[RUNS])):
        later = runs[run + np.uint64(AHEAD), FIRST]
        prefetch(rows, later)
        left = np.uint64(runs[run, LEFT])
        row, reach = load_row(lists.left_rows, int64(left) * MOST_WORDS), np.uint64(lists.left_links[left, REACH])
        at, stop, resumed = max(resumed, runs[run, FIRST]), runs[run, LAST], 0
        ahead = later + LINE - runs[run, FIRST]
        while at < stop:
            prefetch(rows, at + ahead)
            rank = rows[np.uint64(at + words)]
            if rank >= reach:
                break
            total, at = add_rows(p, row, load_row(rows, at)), at + words + 1
            key = np.uint64(key_of(total))
            to = int64(places[key, NEXT])
            places[key, NEXT] = to + words + 1
            store_tagged(buckets.rows, to, total, left << np.uint64(32) | rank, words)
            prefetch(buckets.rows, to + BUCKET_AHEAD)
            if to + words + 1 == places[key, END]:
                buckets.progress[RUN], buckets.progress[AT] = run, at
                return int64(key)
    buckets.progress[RUN] = buckets.progress[AT] = 0
    return -1


@hot
def _deal(shape: Shape, lists: Lists, buckets: _Buckets) -> int:
    """Go on dealing patterns until a bucket is full, and return its key; or -1 at the end, ready to start again.

    Each width of a row gets its own loop, since with the width in a register the loop runs out of them.
    """
    p = PRIME[shape.q]
    if shape.words == 1:
        return _deal_words(p, int64(1), lists, buckets)
    if shape.words == 2:
        return _deal_words(p, int64(2), lists, buckets)
    if shape.words == 3:
        return _deal_words(p, int64(3), lists, buckets)
    return _deal_words(p, int64(MOST_WORDS), lists, buckets)


@hot
def _offer_pair(
    weigher: Weigher, pool: Pool, basis: Symbols, shape: Shape, prefixes: Lists, prefix: int, suffixes: Lists,
    suffix: int, scratch: _Scratch,
) -> None:  # fmt: skip
    if is_closed(pool) or overlap(prefixes, prefix >> 32, suffixes, suffix >> 32):
        return  # halves that overlap are mostly a pattern and its own negative
    terms, message = scratch.terms, scratch.message
    count = terms_of(prefixes, prefix >> 32, prefix & 0xFFFFFFFF, terms, 0)
    message.fill(0)
    for term in terms[: terms_of(suffixes, suffix >> 32, suffix & 0xFFFFFFFF, terms, count)]:
        position, symbol = term >> 4, term & 15
        if shape.additive:
            add_multiple(weigher.q, message, 0, 0, symbol & 1, basis, 2 * position)
            add_multiple(weigher.q, message, 0, 0, symbol >> 1, basis, 2 * position + 1)
        else:
            add_multiple(weigher.q, message, 0, 0, symbol, basis, position)
    if weight_of(message[0], 0, message.shape[1]):
        offer(weigher, pool, message)


@hot
def _compare(
    weigher: Weigher, pool: Pool, basis: Symbols, shape: Shape, pairing: Pairing, key: int,
    prefixes: Lists, left: _Buckets, suffixes: Lists, right: _Buckets, scratch: _Scratch,
) -> None:  # fmt: skip
    """Compare one bucket's suffixes with its prefixes, and empty it of suffixes.

    The survivors are taken half by half on any processor, so that all find the same witness.
    """
    q, words, step, columns, comparison = shape.q, shape.words, shape.words + 1, pairing.columns, scratch.comparison
    first_prefix, first_suffix = _first(left, key), _first(right, key)
    count, lanes = (left.places[key, NEXT] - first_prefix) // step, (right.places[key, NEXT] - first_suffix) // step
    right.places[key, NEXT], found = first_suffix, 0
    if count == 0 or is_closed(pool):
        return
    pick_entries(q, comparison, left.rows, first_prefix, step, count, columns)
    for half in range(1 + (lanes > HALF)):
        first = first_suffix + half * HALF * step
        if half == 0 or not holds_both_halves():
            fill_tile(q, scratch.tile, right.rows, first, step, columns)
            found = list_survivors(q, scratch.tile, lanes - half * HALF, comparison, count, columns)
        waiting = list_waiting(comparison, found, half * HALF_WORDS if holds_both_halves() else 0)
        # Take one lane of each word at a time, so that no branch depends on the lanes.
        while waiting and not is_closed(pool):
            listed, waiting = waiting, 0
            for number in range(listed):
                word = comparison.waiting[number]
                bits = comparison.hits[np.uint64(word)]
                comparison.hits[np.uint64(word)] = rest = bits & bits - np.uint64(1)
                comparison.waiting[np.uint64(waiting)] = word
                waiting += rest != 0
                row = first_prefix + comparison.owners[np.uint64(word // PLANE)] * step
                at = first + suffix_at(word % HALF_WORDS, lowest_bit(bits)) * step
                start = int64(right.rows[np.uint64(at)]) & 255
                weight = differences(BITS[q], left.rows, row, right.rows, at, words)
                if weight <= start - SURVIVING + columns + pairing.later or start == 255:
                    tags = int64(left.rows[row + words]), int64(right.rows[at + words])
                    _offer_pair(weigher, pool, basis, shape, prefixes, tags[0], suffixes, tags[1], scratch)


@kernel
def pair(
    weigher: Weigher, pool: Pool, basis: Symbols, shape: Shape, pairing: Pairing, prefixes: Lists, suffixes: Lists,
    first: int, last: int,
) -> None:  # fmt: skip
    """Do the units first..last, and offer the words that keep under the ceilings. basis[j] is position j's message.

    A pair and its multiples give one orbit. So the upper syndrome is taken up to a scalar, and where it is zero, the
    prefix is. Paulis have no scalars, and two binary messages for each position, those of X and of Z.
    """
    q = shape.q
    left = _new_buckets(shape, pairing.capacity, prefixes.left_uppers.size // pairing.prefix_slices + 1)
    right = _new_buckets(shape, int64(LANES), suffixes.left_uppers.size // pairing.suffix_slices + 1)
    tile, terms = new_tile(q, pairing.columns), np.empty(2 * basis.shape[0], np.int64)
    scratch = _Scratch(tile, new_comparison(pairing.capacity, pairing.columns), terms, blank(1, basis.shape[1]))
    for unit in range(first, last):
        rest, suffix_slice = divmod(unit, pairing.suffix_slices)
        number, prefix_slice = divmod(rest, pairing.prefix_slices)
        upper = number if shape.additive else _upper_syndrome(q, number)
        leading = q if upper or shape.additive else 1
        _find_runs(shape, prefixes, upper, prefix_slice, pairing.prefix_slices, leading, left)
        more = left.progress[RUNS] > 0
        if more:
            _find_runs(shape, suffixes, upper, suffix_slice, pairing.suffix_slices, q, right)
        while more and not is_closed(pool):
            more = _deal(shape, prefixes, left) >= 0
            full = _deal(shape, suffixes, right)
            while full >= 0:
                _compare(weigher, pool, basis, shape, pairing, full, prefixes, left, suffixes, right, scratch)
                full = _deal(shape, suffixes, right)
            for key in right.keys:
                if right.places[key, NEXT] > _first(right, key):
                    _compare(weigher, pool, basis, shape, pairing, key, prefixes, left, suffixes, right, scratch)
                left.places[key, NEXT] = _first(left, key)
