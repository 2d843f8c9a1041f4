"""A tile of up to 512 packed suffixes, as bit planes that say how they match any symbols.

Up to GF(4), two neighbouring columns have an *entry* of two planes for each two symbols: the suffixes that match one of
them, and those that match both. That is the first adder of the count, done once for all prefixes. Over a larger field
these would not fit in the first-level cache, so each column has one plane for each symbol.

The suffixes come in two *halves* of 256. With registers of 512 bits the tile holds both, and else one at a time.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils

from qthunt_engine.fields import ORDERS
from qthunt_engine.kernels.compiling import helper, hot, inline, int64
from qthunt_engine.kernels.counting import PLANE
from qthunt_engine.kernels.join.rows import BITS, CODE, FIRST_BIT, MOST_CODES, MOST_WORDS, PAIRED_BITS, Rows
from qthunt_engine.kernels.tiles import Planes, new_planes
from qthunt_engine.kernels.vectors import I64, LANES, WORDS, Emitter, operation

HALF = LANES // 2
HALF_WORDS = PLANE // 2


class Tile(NamedTuple):
    entries: Planes  # by two columns, the second symbol, and the first; or by column and code
    bits: Planes  # a plane for each bit of the rows


def register_of(e: Emitter) -> Any:
    """The type of a plane of the tile."""
    return WORDS if e.has("avx512f") else ir.VectorType(I64, HALF_WORDS)


@operation(types.boolean)
def holds_both_halves(e: Emitter) -> Any:
    return ir.IntType(1)(register_of(e) is WORDS)


def cases(e: Emitter, value: Any, values: Any) -> Iterator[int]:
    """Yields each of the values with the builder inside its branch of a switch."""
    build = e.builder
    done = build.append_basic_block()
    switch = build.switch(value, done)
    for case in values:
        switch.add_case(I64(case), block := build.append_basic_block())
        build.position_at_end(block)
        yield case
        build.branch(done)
    build.position_at_end(done)


@contextmanager
def repeat(e: Emitter, stop: Any, step: int = 1) -> Iterator[Any]:
    """A loop from 0 that tests for `stop` at its end, and so runs once at least."""
    build = e.builder
    before, body, done = build.block, build.append_basic_block(), build.append_basic_block()
    build.branch(body)
    build.position_at_end(body)
    index = build.phi(I64)
    yield index
    following = build.add(index, I64(step))
    index.add_incoming(I64(0), before)
    index.add_incoming(following, build.block)
    build.cbranch(build.icmp_signed("<", following, stop), body, done)
    build.position_at_end(done)


def _transpose_eight(e: Emitter, vectors: list[Any], unit: int) -> list[Any]:
    """Transpose the 8 x 8 matrices whose entries are `unit` bits wide, one row in each vector."""
    build, kind = e.builder, vectors[0].type
    for step in (1, 2, 4):
        distance = step * unit
        low = kind(sum(1 << bit for bit in range(64) if not bit & distance))
        for i in (i for i in range(8) if not i & step):
            a, b = vectors[i], vectors[i + step]
            differing = build.and_(build.xor(build.lshr(a, kind(distance)), b), low)
            vectors[i], vectors[i + step] = build.xor(a, build.shl(differing, kind(distance))), build.xor(b, differing)
    return vectors


@operation(types.void)
def _slice_word(e: Emitter, rows: Any, at: Any, step: Any, planes: Any, word: Any) -> None:
    """Turn the words rows[at], rows[at + step], ... of the tile's suffixes into the 64 bit planes of this `word`."""
    build, register = e.builder, register_of(e)
    size = register.count
    planes = build.gep(planes, [build.mul(word, I64(64 * size))])
    for stride in cases(e, step, range(2, MOST_WORDS + 2)):
        with cgutils.for_range(build, I64(8)) as loop:
            source = build.gep(rows, [build.add(at, build.mul(loop.index, I64(32 * stride)))])
            picked, four = [], ir.VectorType(I64, 4 * stride)
            for i in range(8):
                halves = [e.load(source, I64((first + 4 * i) * stride), four) for first in range(0, 64 * size, HALF)]
                picked.append(e.shuffle(halves[0], halves[-1], [*range(0, size * stride, stride)]))
            for i, vector in enumerate(_transpose_eight(e, picked, 1)):
                e.store(planes, build.add(build.mul(loop.index, I64(8 * size)), I64(i * size)), vector)
    with cgutils.for_range(build, I64(8)) as loop:
        first = build.gep(planes, [build.mul(loop.index, I64(size))])
        vectors = [e.load(first, I64(8 * i * size), register) for i in range(8)]
        for i, vector in enumerate(_transpose_eight(e, vectors, 8)):
            e.store(first, I64(8 * i * size), vector)


def _matching_planes(e: Emitter, planes: Any, column: int, bits: int) -> list[Any]:
    """For each code, the suffixes that have it in a column."""
    build, register = e.builder, register_of(e)
    matches = [register(-1)]
    for bit in range(bits):
        plane = e.load(planes, I64((bits * column + bit) * register.count), register)
        matches = [build.and_(match, side) for side in (build.not_(plane), plane) for match in matches]
    return matches


@operation(types.void)
def _fill_entries(e: Emitter, entries: Any, planes: Any, q: Any, columns: Any, room: Any) -> None:
    """A column takes `room` planes."""
    build, size = e.builder, register_of(e).count
    for order in cases(e, q, ORDERS):
        bits = int(BITS[order])
        with repeat(e, columns, 2) as column:
            table = build.gep(entries, [build.mul(build.mul(column, room), I64(size))])
            source = build.gep(planes, [build.mul(build.add(build.mul(column, I64(bits)), I64(FIRST_BIT)), I64(size))])
            firsts, seconds = (_matching_planes(e, source, side, bits) for side in (0, 1))
            for code in CODE[order, :order].tolist():
                if bits > PAIRED_BITS:
                    e.store(table, I64(code * size), firsts[code])
                    e.store(table, I64((MOST_CODES + code) * size), seconds[code])
                    continue
                for other in range(order):
                    at = 2 * size * (other * order + code)
                    e.store(table, I64(at), build.xor(firsts[code], seconds[other]))
                    e.store(table, I64(at + size), build.and_(firsts[code], seconds[other]))


@inline
def planes_of(q: int, columns: int) -> int:
    """The room that so many columns take in a tile."""
    return columns * (q * q if BITS[q] <= PAIRED_BITS else MOST_CODES)


@helper
def new_tile(q: int, columns: int) -> Tile:
    return Tile(new_planes(planes_of(q, max(2, columns))), new_planes(64 * MOST_WORDS))


@hot
def fill_tile(q: int, tile: Tile, rows: Rows, at: int, step: int, columns: int) -> None:
    """Slice the rows from rows[at] on, `step` words apart. The first 8 planes of `bits` are the counters' starts."""
    for word in range((FIRST_BIT + BITS[q] * columns + 63) >> 6):
        _slice_word(rows, at + word, step, tile.bits, word)
    _fill_entries(tile.entries, tile.bits, q, columns, planes_of(q, int64(1)))


@inline
def suffix_at(word: int, bit: int) -> int:
    """The number, within its half, of the suffix at a bit of one of the half's four words."""
    return HALF_WORDS * bit + word
