"""The kernel: compare one word, the prefix, with 512 others, the suffixes, and count the equal symbols.

wt(prefix - suffix) is the length less the number of matches, in every field, so no arithmetic is needed.

A *tile* holds 512 suffixes as one bit plane for each column and symbol: bit i is set where suffix i has that
symbol in that column. The prefix's symbol picks the plane of the suffixes that match it, and a tree of full
adders sums the picked planes into 512 counters, which are stored as bit planes too. A column costs one
load and about two logic instructions for all 512 suffixes, whatever q is.

Layout of a tile, in 64-bit words: [column // 16][symbol][column % 16][8]. A prefix is stored as the offset
of each of its symbols in that layout. The number of columns is a multiple of STEP.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from qthunt_engine.kernels.vectors import I16, I32, I64, VECTOR, WIDTH, WORDS, Emitter, operation

STEP = 4
GROUP = 16  # columns in one pass through the adder tree
PLANE = 8  # 64-bit words in a plane
COUNTER_BITS = (4, 6, 8, 13)  # each width has its own code, since unused high bits cost time


def full_adder(e: Emitter, a: Any, b: Any, c: Any) -> tuple[Any, Any]:
    """The sum and carry of three planes."""
    build = e.builder
    if e.has("avx512f") and a.type == WORDS:
        name = "llvm.x86.avx512.pternlog.q.512"
        total = e.call(name, WORDS, a, b, c, I32(0x96))
        # The carry is b where b and c agree, and else the opposite of the sum. This form spares a copy.
        return total, e.call(name, WORDS, b, c, total, I32(0xD4))
    half = build.xor(b, c)
    return build.xor(a, half), build.or_(build.and_(b, c), build.and_(a, half))


class _Counters:
    """Emits 512 counters of `bits` bits, and a plane that remembers which of them overflowed."""

    def __init__(self, e: Emitter, bits: int, start: Any) -> None:
        self.e, build = e, e.builder
        self.planes = [cgutils.alloca_once(build, WORDS) for _ in range(bits)]
        self.overflow = cgutils.alloca_once_value(build, WORDS(0))
        for bit, plane in enumerate(self.planes):
            build.store(e.splat(build.ashr(build.shl(start, I64(63 - bit)), I64(63)), WORDS), plane)

    def add_matches(self, tile: Any, prefix: Any, columns: Any, q: Any) -> None:
        build = self.e.builder
        group_words = build.mul(q, I64(GROUP * PLANE))
        groups = build.lshr(columns, I64(4))
        with cgutils.for_range(build, groups) as loop:
            planes = build.gep(tile, [build.mul(loop.index, group_words)])
            self._add_columns(planes, build.gep(prefix, [build.mul(loop.index, I64(GROUP))]), 4)
        for level in (3, 2):
            with build.if_then(build.icmp_unsigned("!=", build.and_(columns, I64(1 << level)), I64(0))):
                done = build.and_(columns, I64(-2 << level))
                within = build.mul(build.and_(done, I64(GROUP - 1)), I64(PLANE))
                planes = build.gep(tile, [build.add(build.mul(groups, group_words), within)])
                self._add_columns(planes, build.gep(prefix, [done]), level)

    def _add_columns(self, tile: Any, prefix: Any, level: int) -> None:
        build = self.e.builder
        carry = self._tree(tile, prefix, 0, level)
        for plane in self.planes[level:]:
            old = build.load(plane)
            build.store(build.xor(old, carry), plane)
            carry = build.and_(old, carry)
        build.store(build.or_(build.load(self.overflow), carry), self.overflow)

    def _tree(self, tile: Any, prefix: Any, first: int, level: int) -> Any:
        """Add 2^level columns to the low `level` planes and return the carry out of them."""
        e, build = self.e, self.e.builder
        if level == 0:
            four = e.load(prefix, I64(first - first % 4), I64)  # one load serves four columns
            offset = build.and_(build.lshr(four, I64(first % 4 * 16)), I64(0xFFFF))
            return e.load(build.gep(tile, [offset]), I64(first * PLANE))
        left = self._tree(tile, prefix, first, level - 1)
        right = self._tree(tile, prefix, first + (1 << level - 1), level - 1)
        total, carry = full_adder(e, build.load(self.planes[level - 1]), left, right)
        build.store(total, self.planes[level - 1])
        return carry


@operation(VECTOR)
def matching(e: Emitter, tile: Any, prefixes: Any, at: Any, columns: Any, q: Any, least: Any) -> Any:
    """The lanes whose suffix matches the prefix at prefixes[at:] in `least` columns or more; least <= 2^13.

    The counters start at 2^bits - least, so exactly those lanes overflow.
    """
    build = e.builder
    result = cgutils.alloca_once_value(build, WORDS(-1))
    done = build.append_basic_block()
    with build.if_then(build.icmp_signed("<=", least, I64(0)), likely=False):
        build.branch(done)
    for bits in COUNTER_BITS:
        with build.if_then(build.icmp_signed("<=", least, I64(1 << bits))):
            counters = _Counters(e, bits, build.neg(least))
            counters.add_matches(tile, build.gep(prefixes, [at]), columns, q)
            build.store(build.load(counters.overflow), result)
            build.branch(done)
    build.branch(done)
    build.position_at_end(done)
    return build.load(result)


@operation(types.void)
def count_matches(e: Emitter, tile: Any, prefixes: Any, at: Any, columns: Any, q: Any, planes: Any) -> None:
    """Write each lane's number of matches to `planes`, lowest bit first: 8 planes, or 13 from 256 columns."""
    build = e.builder
    with build.if_else(build.icmp_signed("<", columns, I64(256))) as branches:
        for branch, bits in zip(branches, COUNTER_BITS[-2:], strict=True):
            with branch:
                counters = _Counters(e, bits, I64(0))
                counters.add_matches(tile, build.gep(prefixes, [at]), columns, q)
                for bit, plane in enumerate(counters.planes):
                    e.store(planes, I64(bit * PLANE), build.load(plane))


@operation(types.void)
def store_prefix(e: Emitter, prefixes: Any, at: Any, symbols: Any) -> None:
    """Store 64 symbols of a prefix as offsets into a tile."""
    wide = ir.VectorType(I16, WIDTH)
    e.store(prefixes, at, e.builder.mul(e.builder.zext(e.symbols(symbols), wide), wide(GROUP * PLANE)))
