"""Find the blocks that leave the fewest listed messages short of weight.

A candidate is a vector of coordinates, and its block is the same combination of basis blocks. So a
message's word on the block is linear in the candidate, and candidate = head + tail makes this a job for
the kernel in `counting`: one call tests a message against 512 candidates. A counter for each lane counts
its offenders, and a head is dropped when all its lanes have too many. The few candidates that outlive
the rest are finished one at a time, with the messages in the lanes.

Coordinates of a batch: 0 is an offset, whose coefficient is 1; then the digits of the lane number, then
those of the head number, in base q.
"""

from typing import NamedTuple

import numpy as np

from qthunt_engine.fields import Integers, Symbols
from qthunt_engine.kernels.compiling import helper, hot, inline, int64, kernel
from qthunt_engine.kernels.counting import PLANE, matching
from qthunt_engine.kernels.symbols import NEG, add, add_multiple, blank, combine, scale
from qthunt_engine.kernels.tiles import Heads, Planes, fill_tile, new_planes, new_tails, new_tile, set_head, tail_of
from qthunt_engine.kernels.vectors import (
    LANES,
    WIDTH,
    Vector,
    any_lane,
    count_bits,
    count_down,
    equal,
    load,
    lowest_bit,
    splat,
    store,
)


class Demands(NamedTuple):
    """Messages, lightest first, with the weight that each must get from the new block."""

    q: int
    messages: Symbols  # a row for each
    needs: Symbols  # padded with zeros
    multiples: Symbols  # [message // 64, position, c, message % 64]: c times the message's symbol


class _Scratch(NamedTuple):
    flat: Symbols  # one message's word on each basis block, side by side
    words: Symbols  # the same, a padded row each
    tails: Symbols
    tile: Planes
    halves: Symbols  # head h is row h % split plus row split + h // split
    head: Heads


@kernel
def fill_multiples(q: int, columns: Symbols, multiples: Symbols) -> None:
    """Fill `Demands.multiples` from the messages as padded columns."""
    k = columns.shape[0]
    for group in range(multiples.shape[0]):
        for i in range(k):
            symbols = load(columns, i * columns.shape[1] + group * WIDTH)
            for c in range(q):
                store(multiples, ((group * k + i) * q + c) * WIDTH, scale(q, c, symbols))


@inline
def _lacking(demands: Demands, block: Symbols, columns: int, group: int) -> Vector:
    """The weight that each of 64 messages still needs with a block, given as a flat k x columns matrix."""
    q, k, lacking = demands.q, demands.messages.shape[1], load(demands.needs, group * WIDTH)
    for column in range(0, columns, 4):
        a = b = c = d = splat(0)  # four sums at once hide the latency of an addition
        for i in range(k):
            at, symbols = (group * k + i) * q, np.uint64(i * columns + column)
            a = add(q, a, load(demands.multiples, (at + block[0, symbols]) * WIDTH))
            b = add(q, b, load(demands.multiples, (at + block[0, symbols + np.uint64(1)]) * WIDTH))
            c = add(q, c, load(demands.multiples, (at + block[0, symbols + np.uint64(2)]) * WIDTH))
            d = add(q, d, load(demands.multiples, (at + block[0, symbols + np.uint64(3)]) * WIDTH))
        lacking = count_down(count_down(count_down(count_down(lacking, a), b), c), d)
    return lacking


@hot
def _count_short(demands: Demands, block: Symbols, columns: int, first: int, most: int) -> int:
    """The offenders of a block from message `first` on, a multiple of 64; stops counting beyond `most`."""
    count = 0
    for group in range(first // WIDTH, demands.multiples.shape[0]):
        count += WIDTH - count_bits(equal(_lacking(demands, block, columns, group), splat(0)))
        if count > most:
            break
    return count


@kernel
def fill_lacking(demands: Demands, blocks: Symbols, columns: int, out: Symbols) -> None:
    """out[i, u]: the weight that message u still needs with block i."""
    for i in range(blocks.shape[0]):
        for group in range(demands.multiples.shape[0]):
            store(out, i * out.shape[1] + group * WIDTH, _lacking(demands, blocks[i : i + 1], columns, group))


@hot
def _span(q: int, rows: Symbols, first: int, count: int, words: Symbols, basis: int) -> None:
    """rows[first + i] = rows[first] + the combination of words[basis:] whose coefficients are i's digits."""
    size = 1
    while size < count:
        for c in range(1, q):
            for i in range(min(size, count - c * size)):
                add_multiple(q, rows, first + c * size + i, first + i, c, words, basis)
        size, basis = size * q, basis + 1


@hot
def _lay_out(
    demands: Demands,
    message: int,
    bases: Symbols,
    digits: Symbols,
    split: int,
    split_digits: int,
    s: _Scratch,
) -> None:
    """Build one message's tile of negated tails and the two halves of its heads."""
    q, columns, lane_digits = demands.q, s.tails.shape[0], digits.shape[0]
    combine(q, demands.messages, message, bases, s.flat, 0)
    for row in range(s.words.shape[0]):
        for at in range(0, columns, WIDTH):
            store(s.words, row * s.words.shape[1] + at, load(s.flat, row * columns + at))
    for column in range(columns):
        for lane in range(0, LANES, WIDTH):
            total = splat(0)
            for digit in range(lane_digits):
                factor = NEG[q, s.words[1 + digit, column]]
                total = add(q, total, scale(q, factor, load(digits, digit * LANES + lane)))
            store(s.tails, column * s.tails.shape[1] + lane, total)
    fill_tile(q, s.tile, s.tails, int64(0), columns)
    add_multiple(q, s.halves, 0, split, 1, s.words, 0)
    _span(q, s.halves, int64(0), split, s.words, 1 + lane_digits)
    _span(q, s.halves, split, s.halves.shape[0] - split, s.words, 1 + lane_digits + split_digits)


@hot
def _strike(q: int, least: int, s: _Scratch, live: Integers, count: int, counters: Planes, bits: int) -> int:
    """Count one message against the live heads, and return how many stay live.

    A head has `bits` planes of counters, which count down, and then the plane of its live lanes.
    """
    columns, kept = s.tails.shape[0], 0
    for i in range(count):
        head, low, high = live[i, 0], live[i, 1], live[i, 2]
        set_head(q, s.head, 0, s.halves, low, high, columns)
        borrow, at = matching(s.tile, s.head, 0, columns, q, least), head * (bits + 1) * PLANE
        for _ in range(bits):
            plane = load(counters, at) ^ borrow
            store(counters, at, plane)
            borrow, at = borrow & plane, at + PLANE
        lanes = load(counters, at) & (borrow ^ splat(255))
        store(counters, at, lanes)
        live[kept, 0], live[kept, 1], live[kept, 2] = head, low, high
        kept += any_lane(lanes)
    return kept


@inline
def _live_lanes(counters: Planes, bits: int, live: Integers, count: int) -> int:
    lanes = 0
    for i in range(count):
        for word in range(PLANE):
            lanes += count_bits(counters[(live[i, 0] * (bits + 1) + bits) * PLANE + word])
    return lanes


@hot
def _coordinates(q: int, digits: Symbols, head: int, lane: int, out: Symbols) -> None:
    out[0, 0] = 1
    for digit in range(digits.shape[0]):
        out[0, 1 + digit] = digits[digit, lane]
    for digit in range(1 + digits.shape[0], out.shape[1]):
        out[0, digit], head = head % q, head // q


@helper
def _new_scratch(q: int, dimensions: int, columns: int, halves: int) -> _Scratch:
    flat, words = blank(1, dimensions * columns + WIDTH), blank(dimensions, columns)
    head = np.empty(columns + WIDTH, np.uint16)
    return _Scratch(flat, words, new_tails(columns, int64(LANES)), new_tile(q, columns), blank(halves, columns), head)


@kernel
def sieve(
    demands: Demands, bases: Symbols, blocks: Symbols, columns: int, digits: Symbols, heads: int, most: int,
    kept: Symbols, counts: Integers,
) -> tuple[int, int]:  # fmt: skip
    """Test heads * 512 candidates, and keep those with at most `most` offenders; `most` falls as they improve.

    `bases` holds the basis blocks side by side, `blocks` holds each as a flat row, and `digits` has the
    digits of the lane numbers. Writes coordinates to `kept` and offenders to `counts`. Returns how many were
    kept, and the work done, in comparisons of one column with a tile.
    """
    q, k, total = demands.q, demands.messages.shape[1], demands.messages.shape[0]
    split, split_digits, bits = 1, 0, 0
    while split * split * q <= heads:
        split, split_digits = split * q, split_digits + 1
    while most >> bits:
        bits += 1
    s = _new_scratch(q, blocks.shape[0], columns, split + (heads + split - 1) // split)
    counters, live = new_planes(heads * (bits + 1)), np.zeros((heads, 3), np.int64)
    for head in range(heads):
        live[head, 0], live[head, 1], live[head, 2] = head, head % split, split + head // split
        for bit in range(bits + 1):
            store(counters, (head * (bits + 1) + bit) * PLANE, splat(-((most + (1 << bits)) >> bit & 1)))
    count, message, work = heads, 0, 0
    while count and message < total:
        together = (count + 40) * (columns + 10)
        if message % WIDTH == 0 and _live_lanes(counters, bits, live, count) * k * columns < together * WIDTH:
            break
        least = columns + 1 - demands.needs[message]
        if least <= columns:
            _lay_out(demands, message, bases, digits, split, split_digits, s)
            count = _strike(q, least, s, live, count, counters, bits)
        message, work = message + 1, work + together
    found, allowed, block = 0, most, blank(1, blocks.shape[1])
    for i in range(count):
        at = live[i, 0] * (bits + 1) * PLANE
        for word in range(PLANE):
            lanes = counters[at + bits * PLANE + word]
            while lanes and found < counts.size:
                lane, offenders = lowest_bit(lanes), most
                lanes &= lanes - np.uint64(1)
                for bit in range(bits):
                    offenders -= int64(counters[at + bit * PLANE + word] >> np.uint64(lane) & np.uint64(1)) << bit
                if offenders > allowed:
                    continue
                _coordinates(q, digits, live[i, 0], tail_of(word, lane), kept[found : found + 1])
                if message < total:
                    combine(q, kept, found, blocks, block, 0)
                    offenders += _count_short(demands, block, columns, message, allowed - offenders)
                    work += k * columns * (1 + (total - message) // (3 * WIDTH))
                if offenders <= allowed:
                    counts[found], found, allowed = offenders, found + 1, min(allowed, offenders + 1)
    return found, work
