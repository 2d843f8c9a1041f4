"""A pattern's sum, packed into one to four 64-bit words so that one short vector operation adds two of them.

    bits 0-7     the start of the pattern's counter (see `comparing`); 0 until the last moment
    bits 8-19    the lower part of the syndrome, which names the pattern's bucket
    the rest     the codeword's symbols on the columns after the window

A symbol takes 1, 2 or 4 bits. Over GF(9) it is two ternary digits of 2 bits. Outside the buckets a row is read and
written as four words, so an array of rows has three words to spare at its end, and is filled in rising order. Where
rows are looked up, each is followed by one more word, its *tag*, which says what pattern it belongs to.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy.typing import NDArray

from qthunt_engine.fields import ORDERS, Integers, Symbols, field
from qthunt_engine.kernels.compiling import inline, int64
from qthunt_engine.kernels.vectors import I8, I16, I32, I64, VECTOR, Emitter, count_bits, operation

Rows = NDArray[np.uint64]

MOST_WORDS = 4
MOST_CODES = 13  # bit patterns of a symbol, up to the last that any field uses
PAIRED_BITS = 2  # symbols of up to so many bits are compared two columns at a time (see `tiles`)
KEY_BITS = 12
FIRST_BIT = 8 + KEY_BITS  # of the first column
ROW, HALVES = ir.VectorType(I64, MOST_WORDS), ir.VectorType(I16, 4 * MOST_WORDS)
_ONES = {2: 0x5555555555555555, 4: 0x1111111111111111}  # a 1 in every digit of that many bits


def _tables() -> tuple[Integers, Integers, Symbols, NDArray[np.int16]]:
    """By q: the characteristic, a symbol's bits, each symbol's bit pattern, and the value in base q of 12 bits."""
    primes, bits = np.zeros((2, 16), np.int64)
    codes, values = np.zeros((16, 16), np.uint8), np.zeros((16, 1 << KEY_BITS), np.int16)
    for q in ORDERS:
        primes[q], bits[q] = field(q).p, 1 if q == 2 else 2 if q <= 4 else 4
        codes[q, :q] = [symbol % 3 + symbol // 3 * 4 if q == 9 else symbol for symbol in range(q)]
        places, numbers = np.arange(KEY_BITS // bits[q]), np.arange(q ** (KEY_BITS // bits[q]))
        values[q, (codes[q, numbers[:, None] // q**places % q] << bits[q] * places).sum(axis=1)] = numbers
    return primes, bits, codes, values


PRIME, BITS, CODE, KEY_VALUE = _tables()


def _narrow(e: Emitter, vector: Any) -> Any:
    return e.shuffle(vector, vector, [*range(MOST_WORDS)])


def _widen(e: Emitter, row: Any) -> Any:
    return e.shuffle(row, ROW(ir.Undefined), [*range(2 * MOST_WORDS)])


@operation(VECTOR)
def load_row(e: Emitter, rows: Any, at: Any) -> Any:
    return _widen(e, e.load(rows, at, ROW))


@operation(types.void)
def store_row(e: Emitter, rows: Any, at: Any, row: Any) -> None:
    e.store(rows, at, _narrow(e, row))


@operation(types.void)
def store_tagged(e: Emitter, rows: Any, at: Any, row: Any, tag: Any, words: Any) -> None:
    """A row of so many words, a constant, and its tag. A wider store would often reach into the next cache line."""
    build = e.builder
    for count in range(1, MOST_WORDS + 1):
        with build.if_then(build.icmp_signed("==", words, I64(count))):
            e.store(rows, at, build.insert_element(e.shuffle(row, row, [*range(count + 1)]), tag, I32(count)))


@operation(types.int64)
def key_of(e: Emitter, row: Any) -> Any:
    first = e.builder.extract_element(row, I32(0))
    return e.builder.and_(e.builder.lshr(first, I64(8)), I64((1 << KEY_BITS) - 1))


@operation(types.void)
def prefetch(e: Emitter, array: Any, at: Any) -> None:
    e.call("llvm.prefetch.p0", ir.VoidType(), e.pointer(array, at, I8), I32(0), I32(3), I32(1))


def _add_digits(e: Emitter, a: Any, b: Any, p: Any, ones: Any, top: Any) -> Any:
    """a + b - p in each digit where a + b >= p, which is where adding 2^bits - p as well carries out of the digit."""
    build = e.builder
    a, b, ones = (build.bitcast(value, HALVES) for value in (a, b, ones))
    p, top = (e.splat(build.trunc(value, I16), HALVES) for value in (p, top))
    high = build.shl(ones, top)
    biased = build.add(a, build.sub(build.add(high, high), build.mul(ones, p)))
    low = build.add(build.and_(biased, build.not_(high)), build.and_(b, build.not_(high)))
    carries = build.and_(high, build.or_(build.and_(biased, b), build.and_(low, build.or_(biased, b))))
    return build.bitcast(build.sub(build.add(a, b), build.mul(build.lshr(carries, top), p)), ROW)


@operation(VECTOR)
def add_rows(e: Emitter, p: Any, a: Any, b: Any) -> Any:
    """The sum in characteristic p. Byte 0 of `a` must be 0, and that of `b` is kept."""
    build = e.builder
    a, b = _narrow(e, a), _narrow(e, b)
    before, even = build.block, build.xor(a, b)
    ternary = build.icmp_signed("==", p, I64(3))
    ones = build.select(ternary, *(ROW([_ONES[bits] & ~0xFF] + [_ONES[bits]] * 3) for bits in (2, 4)))
    with build.if_then(build.icmp_signed("!=", p, I64(2))):
        odd, inside = _add_digits(e, a, b, p, ones, build.select(ternary, I64(1), I64(3))), build.block
    total = build.phi(ROW)
    total.add_incoming(even, before)
    total.add_incoming(odd, inside)
    return _widen(e, total)


@inline
def add_packed(p: int, a: int, b: int) -> int:
    """The same sum for up to 56 bits of packed symbols."""
    if p == 2:
        return a ^ b
    ones, top = (0x55555555555555, 1) if p == 3 else (0x11111111111111, 3)
    high = ones << top
    biased = a + 2 * high - ones * p
    carries = high & (biased & b | (biased | b) & (biased & ~high) + (b & ~high))
    return a + b - (carries >> top) * p


@inline
def unpacked(q: int, symbols: int) -> int:
    """The number whose digits in base q are up to 36 bits of packed symbols."""
    if q == 2 or q == 4:
        return symbols
    number, base = 0, 729 if q == 3 else q * q * q
    for shift in (2 * KEY_BITS, KEY_BITS, 0):
        number = number * base + KEY_VALUE[np.uint64(q), np.uint64(symbols >> shift & (1 << KEY_BITS) - 1)]
    return number


@inline
def packed(q: int, number: int) -> int:
    """The digits of a number in base q, as packed symbols."""
    symbols, shift = 0, 0
    while number:
        symbols, shift, number = symbols | int64(CODE[q, number % q]) << shift, shift + BITS[q], number // q
    return symbols


@inline
def differences(bits: int, a: Rows, at: int, b: Rows, other: int, words: int) -> int:
    """In how many columns two rows of one bucket differ. Each symbol's bits are gathered in its lowest."""
    count, lowest = 0, -1 if bits == 1 else 0x5555555555555555 if bits == 2 else 0x1111111111111111
    for word in range(MOST_WORDS):
        if word < words:
            differing = np.int64(a[np.uint64(at + word)] ^ b[np.uint64(other + word)])
            differing |= differing >> (bits >> 1)
            count += count_bits((differing | differing >> (bits >> 2)) & lowest & (-1 if word else ~0xFF))
    return count
