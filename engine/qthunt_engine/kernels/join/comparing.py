"""Comparing packed prefixes with a tile of suffixes, on the first few columns after the window.

A prefix picks two planes of the tile for each two columns. Each lane has a 7-bit counter of matches, which starts at
byte 0 of its row. A lane *survives* if its counter reaches 128.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from qthunt_engine.fields import Integers
from qthunt_engine.kernels.compiling import helper, hot, inline, int64
from qthunt_engine.kernels.counting import PLANE, full_adder
from qthunt_engine.kernels.join.rows import BITS, FIRST_BIT, MOST_CODES, PAIRED_BITS, Rows
from qthunt_engine.kernels.join.tiles import HALF, HALF_WORDS, Tile, cases, planes_of, register_of, repeat
from qthunt_engine.kernels.tiles import Planes, new_planes
from qthunt_engine.kernels.vectors import I8, I16, I64, Emitter, operation

COUNTER_BITS = 7
SURVIVING = 1 << COUNTER_BITS
MOST_COLUMNS = SURVIVING - 4
CHUNK_BITS = 5
CHUNK = 1 << CHUNK_BITS  # columns in one tree of adders
PICKS = CHUNK // 2  # entries that a prefix picks in a chunk


class Comparison(NamedTuple):
    picks: NDArray[np.uint16]  # by prefix and chunk: where an entry is in the chunk, or two planes in their columns
    owners: Integers  # the prefixes with which some lane survives
    hits: Planes  # and those lanes
    waiting: Integers  # the words of `hits` that have a lane left to look at


@inline
def _chunks(columns: int) -> int:
    return max(1, (columns + CHUNK - 1) >> CHUNK_BITS)


@helper
def new_comparison(prefixes: int, columns: int) -> Comparison:
    picks = np.empty(prefixes * _chunks(columns) * PICKS, np.uint16)
    return Comparison(picks, np.empty(prefixes, np.int64), new_planes(prefixes), np.empty(prefixes * PLANE, np.int64))


def _codes(e: Emitter, chunk: Any, bits: int, side: int) -> Any:
    """The first or second symbol of each two columns of a chunk, which begins at FIRST_BIT of these bytes."""
    build, kind = e.builder, ir.VectorType(I16, PICKS)
    places = [FIRST_BIT + bits * (2 * pick + side) for pick in range(PICKS)]
    packed = e.load(chunk, I64(places[0] // 8), ir.VectorType(I8, PICKS))
    twice = e.shuffle(packed, packed, [place // 8 - places[0] // 8 for place in places for _ in range(2)])
    at_the_top = build.mul(build.bitcast(twice, kind), kind([1 << 8 - bits - place % 8 for place in places]))
    return build.lshr(at_the_top, kind(16 - bits))


@operation(types.void)
def _write_picks(
    e: Emitter, picks: Any, rows: Any, at: Any, step: Any, count: Any, chunks: Any, bits: Any, q: Any
) -> None:
    build, kind = e.builder, ir.VectorType(I16, PICKS)
    factor, words = e.splat(build.trunc(q, I16), kind), register_of(e).count
    tables = build.mul(kind([*range(PICKS)]), factor)
    for size in cases(e, bits, (1, 2, 4)):
        with repeat(e, chunks) as chunk, repeat(e, count) as prefix:
            row = e.pointer(rows, build.add(at, build.mul(prefix, step)), I8)
            source = build.gep(row, [build.mul(chunk, I64(CHUNK * size // 8))])
            first, second = (_codes(e, source, size, side) for side in (0, 1))
            if size <= PAIRED_BITS:
                pick = build.shl(build.add(build.mul(build.add(tables, second), factor), first), kind(1))
            else:
                pick = build.add(build.shl(second, kind(8)), first)
            place = build.mul(build.add(build.mul(prefix, chunks), chunk), I64(PICKS))
            e.store(picks, place, build.mul(pick, kind(words)))


@hot
def pick_entries(q: int, comparison: Comparison, rows: Rows, at: int, step: int, count: int, columns: int) -> None:
    """For one or more prefixes from rows[at] on, `step` words apart. Up to three words past the last may be read."""
    _write_picks(comparison.picks, rows, at, step, count, _chunks(columns), BITS[q], q)


class _Counters:
    """Emits the counters of a tile, for one prefix."""

    def __init__(self, e: Emitter, starts: list[Any], paired: bool) -> None:
        self.e, self.planes, self.paired = e, list(starts), paired

    def _add(self, level: int, odd: Any, both: Any = None) -> Any:
        """Add two planes, given as their sum and carry, or only one, to a plane of the counters. Returns the carry."""
        build, old = self.e.builder, self.planes[level]
        self.planes[level], carry = build.xor(old, odd), build.and_(old, odd)
        return build.or_(carry, both) if both else carry

    def add_entries(self, entries: Any, picks: Any, chosen: range, level: int = CHUNK_BITS) -> Any:
        """Add the chosen picks, 2^(level - 1) at most, to the planes below `level`, and return the carry out."""
        e, build, register = self.e, self.e.builder, self.planes[0].type
        if level > 1:
            halves = chosen[: 1 << level - 2], chosen[1 << level - 2 :]
            terms = [self.add_entries(entries, picks, half, level - 1) for half in halves if half]
        elif self.paired:
            entry = build.gep(entries, [build.zext(e.load(picks, I64(chosen[0]), I16), I64)])
            return self._add(0, e.load(entry, I64(0), register), e.load(entry, I64(register.count), register))
        else:
            terms = []
            for column in (2 * chosen[0], 2 * chosen[0] + 1):
                code = build.zext(e.load(e.pointer(picks, I64(0), I8), I64(column), I8), I64)
                terms.append(e.load(build.gep(entries, [code]), I64(column * MOST_CODES * register.count), register))
        if len(terms) == 1:
            return self._add(level - 1, terms[0])
        self.planes[level - 1], carry = full_adder(e, terms[0], self.planes[level - 1], terms[1])
        return carry

    def add_chunks(self, entries: Any, picks: Any, chunks: Any, chunk_words: Any) -> None:
        """One or more whole chunks. The top plane, once set, stays so."""
        e, build = self.e, self.e.builder
        kept = [cgutils.alloca_once_value(build, plane) for plane in self.planes]
        with repeat(e, chunks) as chunk:
            self.planes = [build.load(plane) for plane in kept]
            own_entries = build.gep(entries, [build.mul(chunk, chunk_words)])
            carry = self.add_entries(own_entries, build.gep(picks, [build.mul(chunk, I64(PICKS))]), range(PICKS))
            for level in range(CHUNK_BITS, COUNTER_BITS):
                carry = self._add(level, carry)
            self.planes[-1] = build.or_(self.planes[-1], carry)
            for plane, place in zip(self.planes, kept, strict=True):
                build.store(plane, place)

    def survivors(self, entries: Any, picks: Any, count: int) -> Any:
        """After the last `count` picks, of which only the carry matters."""
        build = self.e.builder
        if not count:
            return self.planes[-1]
        level = count.bit_length() + 1 if count & count - 1 else count.bit_length()
        high = self.planes[level]
        for plane in self.planes[level + 1 : -1]:
            high = build.and_(high, plane)
        return build.or_(self.planes[-1], build.and_(high, self.add_entries(entries, picks, range(count), level)))


def _first_lanes(e: Emitter, lanes: Any) -> Any:
    """The mask of so many suffixes, in the order of `tiles.suffix_at`."""
    build, kind = e.builder, register_of(e)
    firsts = [word // HALF_WORDS * HALF + word % HALF_WORDS for word in range(kind.count)]
    beyond = build.sub(e.splat(lanes, kind), kind([first + 1 - HALF_WORDS for first in firsts]))
    in_use = build.lshr(e.call(f"llvm.smax.v{kind.count}i64", kind, beyond, kind(0)), kind(2))
    in_use = e.smaller(in_use, kind(64))
    half = build.lshr(in_use, kind(1))  # a word has up to 64 of them, so the shift comes in two halves
    return build.not_(build.shl(build.shl(kind(-1), half), build.sub(in_use, half)))


@operation(types.int64)
def _list_survivors(
    e: Emitter, entries: Any, starts: Any, paired: Any, chunk_planes: Any, columns: Any, chunks: Any, lanes: Any,
    picks: Any, prefixes: Any, owners: Any, hits: Any,
) -> Any:  # fmt: skip
    """Every result is written, and the next one overwrites it unless a lane survived. So no branch depends on that."""
    build, register = e.builder, register_of(e)
    found, in_use = cgutils.alloca_once_value(build, I64(0)), _first_lanes(e, lanes)
    planes = [e.load(starts, I64(bit * register.count), register) for bit in range(COUNTER_BITS + 1)]
    planes[-2:] = [build.and_(plane, in_use) for plane in planes[-2:]]
    chunk_words, whole = build.mul(chunk_planes, I64(register.count)), build.sub(chunks, I64(1))
    last_entries = build.gep(entries, [build.mul(whole, chunk_words)])
    last_picks = build.lshr(build.sub(columns, build.mul(whole, I64(CHUNK))), I64(1))

    def note(prefix: Any, survivors: Any) -> None:
        either = e.call(f"llvm.vector.reduce.or.v{register.count}i64", I64, survivors)
        count = build.load(found)
        e.store(hits, build.mul(count, I64(PLANE)), survivors)
        e.store(owners, count, prefix)
        build.store(build.add(count, build.zext(build.icmp_unsigned("!=", either, I64(0)), I64)), found)

    for kind in map(bool, cases(e, paired, (0, 1))):
        with build.if_else(build.icmp_signed("==", whole, I64(0))) as (short, long):
            with short:  # a loop for each length, with nothing else in it
                for count in cases(e, last_picks, range(PICKS + 1)):
                    with repeat(e, prefixes) as prefix:
                        own = build.gep(picks, [build.mul(prefix, I64(PICKS))])
                        note(prefix, _Counters(e, planes, kind).survivors(entries, own, count))
            with long, repeat(e, prefixes) as prefix:
                own = build.gep(picks, [build.mul(build.mul(prefix, chunks), I64(PICKS))])
                counters = _Counters(e, planes, kind)
                counters.add_chunks(entries, own, whole, chunk_words)
                own = build.gep(own, [build.mul(whole, I64(PICKS))])
                for count in cases(e, last_picks, range(1, PICKS + 1)):
                    survivors = _Counters(e, counters.planes, kind).survivors(last_entries, own, count)
                    note(prefix, build.and_(in_use, survivors))
    return build.load(found)


@hot
def list_survivors(q: int, tile: Tile, lanes: int, comparison: Comparison, prefixes: int, columns: int) -> int:
    """List the prefixes with which one of the tile's first `lanes` lanes survives, and return their number.

    `pick_entries` has seen the prefixes. `columns` is even, and at most MOST_COLUMNS.
    """
    picks, owners, hits, _ = comparison
    layout = BITS[q] <= PAIRED_BITS, planes_of(q, CHUNK), columns, _chunks(columns)
    return int64(_list_survivors(tile.entries, tile.bits, *layout, lanes, picks, prefixes, owners, hits))


@inline
def list_waiting(comparison: Comparison, found: int, first: int) -> int:
    """List the nonzero words in the half from word `first` on of so many `hits`, and return their number."""
    count = np.uint64(0)
    for hit in range(found):
        for word in range(HALF_WORDS):
            comparison.waiting[count] = at = hit * PLANE + first + word
            count += np.uint64(comparison.hits[np.uint64(at)] != 0)
    return int64(count)
