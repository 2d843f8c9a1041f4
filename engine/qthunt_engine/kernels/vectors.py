"""A 512-bit vector type for numba, read either as 64 symbols or as 512 one-bit lanes.

Everything is written in LLVM's generic vectors, which compile for any processor. Where one x86 instruction
does much better than what LLVM would choose, it is used if the target has it.

Loads and stores take a C-contiguous array and a flat index in elements. They check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 64  # symbols in a vector
LANES = 512  # bits in a vector

Vector = Any
I8, I16, I32, I64 = (ir.IntType(bits) for bits in (8, 16, 32, 64))
BYTES, WORDS = ir.VectorType(I8, WIDTH), ir.VectorType(I64, LANES // 64)


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Vector512")


VECTOR = VectorType()
register_model(VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, WORDS))


class Emitter:
    """An LLVM builder with the few idioms that the vector operations share."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder

    def has(self, feature: str) -> bool:
        return f"+{feature}" in self.context.codegen().magic_tuple()[2].split(",")

    def call(self, name: str, result: Any, *arguments: Any) -> Any:
        signature = ir.FunctionType(result, [argument.type for argument in arguments])
        return self.builder.call(cgutils.get_or_insert_function(self.builder.module, signature, name), arguments)

    def pointer(self, data: Any, index: Any, kind: Any) -> Any:
        return self.builder.bitcast(self.builder.gep(data, [index]), kind.as_pointer())

    def load(self, data: Any, index: Any, kind: Any = WORDS) -> Any:
        return self.builder.load(self.pointer(data, index, kind), align=1)

    def store(self, data: Any, index: Any, value: Any) -> None:
        self.builder.store(value, self.pointer(data, index, value.type), align=1)

    def shuffle(self, a: Any, b: Any, picks: list[int]) -> Any:
        return self.builder.shuffle_vector(a, b, ir.VectorType(I32, len(picks))(picks))

    def splat(self, value: Any, kind: Any) -> Any:
        first = self.builder.insert_element(kind(ir.Undefined), value, I32(0))
        return self.shuffle(first, first, [0] * kind.count)

    def symbols(self, vector: Any) -> Any:
        return self.builder.bitcast(vector, BYTES)

    def smaller(self, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.icmp_unsigned("<", a, b), a, b)


def operation(result: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Turn `emit(emitter, *values)` into a function that kernels can call.

    Arrays reach `emit` as pointers to their data, and integers as 64-bit values.
    """

    def decorate(emit: Callable[..., Any]) -> Callable[..., Any]:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = []
            for kind, value in zip(signature.args[0], cgutils.unpack_tuple(builder, arguments[0]), strict=True):
                if isinstance(kind, types.Array):
                    value = context.make_array(kind)(context, builder, value).data
                elif kind != VECTOR:
                    value = context.cast(builder, value, kind, types.int64)
                values.append(value)
            value = emit(Emitter(context, builder), *values)
            if result == types.void:
                return context.get_dummy_value()
            return builder.bitcast(value, WORDS) if result == VECTOR else value

        def resolve(_typing: Any, *kinds: Any) -> Any:
            if any(isinstance(kind, types.Array) and kind.layout != "C" for kind in kinds):
                return None
            return result(types.StarArgTuple.from_types(kinds)), generate

        resolve.__name__ = emit.__name__
        return cast(Callable[..., Any], intrinsic(resolve))

    return decorate


@operation(VECTOR)
def load(e: Emitter, array: Any, index: Any) -> Any:
    return e.load(array, index)


@operation(types.void)
def store(e: Emitter, array: Any, index: Any, vector: Any) -> None:
    e.store(array, index, vector)


@operation(VECTOR)
def splat(e: Emitter, byte: Any) -> Any:
    """64 copies of a byte."""
    return e.splat(e.builder.trunc(byte, I8), BYTES)


@operation(VECTOR)
def shift_up(e: Emitter, vector: Any, bits: Any) -> Any:
    """Shift each 64-bit word."""
    return e.builder.shl(vector, e.splat(bits, WORDS))


@operation(VECTOR)
def shift_down(e: Emitter, vector: Any, bits: Any) -> Any:
    return e.builder.lshr(vector, e.splat(bits, WORDS))


@operation(types.boolean)
def any_lane(e: Emitter, vector: Any) -> Any:
    return e.builder.icmp_unsigned("!=", e.call("llvm.vector.reduce.or.v8i64", I64, vector), I64(0))


@operation(types.uint64)
def equal(e: Emitter, a: Any, b: Any) -> Any:
    """Bit i is set where byte i of the two vectors is the same."""
    return e.builder.bitcast(e.builder.icmp_unsigned("==", e.symbols(a), e.symbols(b)), I64)


@operation(types.int64)
def count_bits(e: Emitter, word: Any) -> Any:
    return e.builder.ctpop(word)


@operation(types.int64)
def lowest_bit(e: Emitter, word: Any) -> Any:
    return e.builder.cttz(word, ir.IntType(1)(0))


@operation(VECTOR)
def add_lane_counts(e: Emitter, totals: Any, vector: Any) -> Any:
    """Add the set bits of each 64-bit word of `vector` to the same word of `totals`."""
    return e.builder.add(totals, e.call("llvm.ctpop.v8i64", WORDS, vector))


@operation(VECTOR)
def count_down(e: Emitter, counters: Any, symbols: Any) -> Any:
    """Take 1 from each byte of `counters` whose symbol is not zero, stopping at 0."""
    return e.call("llvm.usub.sat.v64i8", BYTES, e.symbols(counters), e.smaller(e.symbols(symbols), BYTES(1)))


@operation(VECTOR)
def subtract_saturating(e: Emitter, a: Any, b: Any) -> Any:
    """max(0, a - b) in each byte."""
    return e.call("llvm.usub.sat.v64i8", BYTES, e.symbols(a), e.symbols(b))


@operation(VECTOR)
def first_bytes(e: Emitter, count: Any) -> Any:
    """255 in the first `count` bytes, and 0 in the others."""
    count = e.smaller(e.call("llvm.smax.i64", I64, count, I64(0)), I64(WIDTH))
    inside = e.builder.icmp_unsigned("<", BYTES([*range(WIDTH)]), e.splat(e.builder.trunc(count, I8), BYTES))
    return e.builder.sext(inside, BYTES)


@operation(types.int64)
def largest_byte(e: Emitter, vector: Any) -> Any:
    return e.builder.zext(e.call("llvm.vector.reduce.umax.v64i8", I8, e.symbols(vector)), I64)


@operation(VECTOR)
def add_modulo(e: Emitter, a: Any, b: Any, p: Any) -> Any:
    """Sums in the prime field: below p, the difference wraps round and loses the unsigned minimum."""
    total = e.builder.add(e.symbols(a), e.symbols(b))
    return e.smaller(total, e.builder.sub(total, e.splat(e.builder.trunc(p, I8), BYTES)))


@operation(VECTOR)
def add_two_trits(e: Emitter, a: Any, b: Any) -> Any:
    """Sums in GF(9): add as integers, undo the carry out of the low ternary digit, and reduce modulo 9."""
    build = e.builder
    a, b = e.symbols(a), e.symbols(b)
    low = [e.smaller(e.smaller(x, build.sub(x, BYTES(3))), build.sub(x, BYTES(6))) for x in (a, b)]
    total = build.add(a, b)
    total = build.select(build.icmp_unsigned(">", build.add(*low), BYTES(2)), build.sub(total, BYTES(3)), total)
    return e.smaller(total, build.sub(total, BYTES(9)))


@operation(VECTOR)
def look_up(e: Emitter, table: Any, start: Any, symbols: Any) -> Any:
    """table[start + s] for each symbol s, which must be below 16."""
    row, symbols = e.load(table, start, ir.VectorType(I8, 16)), e.symbols(symbols)
    if e.has("avx512bw"):
        return e.call("llvm.x86.avx512.pshuf.b.512", BYTES, e.shuffle(row, row, [*range(16)] * 4), symbols)
    if e.has("avx2"):
        row = e.shuffle(row, row, [*range(16)] * 2)
        halves = [e.shuffle(symbols, symbols, [*range(first, first + 32)]) for first in (0, 32)]
        low, high = (e.call("llvm.x86.avx2.pshuf.b", row.type, row, half) for half in halves)
        return e.shuffle(low, high, [*range(WIDTH)])
    found = BYTES(0)
    for symbol in range(16):
        here = e.builder.icmp_unsigned("==", symbols, BYTES(symbol))
        found = e.builder.select(here, e.shuffle(row, row, [symbol] * WIDTH), found)
    return found


def _overload_bitwise(python_operator: Any, instruction: str) -> None:
    apply = operation(VECTOR)(lambda e, a, b: getattr(e.builder, instruction)(a, b))
    overload(python_operator)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == VECTOR else None)


_overload_bitwise(operator.and_, "and_")
_overload_bitwise(operator.or_, "or_")
_overload_bitwise(operator.xor, "xor")
