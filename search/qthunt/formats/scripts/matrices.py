"""The functions on matrices that are followed."""

from dataclasses import replace
from functools import partial

import numpy as np

from qthunt.formats.scripts import values
from qthunt.formats.scripts.context import Context, follows
from qthunt.formats.scripts.operators import binary, coerced
from qthunt.formats.scripts.values import INTEGERS, Array, Entries, Field, Polynomial, Value, Vector, as_list, joined
from qthunt.formats.source import UnfollowedError
from qthunt_engine.codes.linear import LinearCode


@follows(Entries, every="Vector", gap="Codeword VectorCodeword")
def _array(entries: Value, over: Field = INTEGERS) -> Array:
    return values.as_array(entries).over(over.q)


@follows(Entries, every="Matrix", gap="ImmutableMatrix", python="array asarray mat")
def _matrix(context: Context, entries: Value, over: Field = INTEGERS) -> Array:
    array = _array(entries, over)
    return array if context.numpy else replace(array, data=array.rows)


@follows(int, int, Entries, every="Matrix")
def _sized(rows: int, columns: int, entries: Value, over: Field = INTEGERS) -> Array:
    return values.reshaped(_array(entries, over), [rows, columns], fits=True)


@follows(int, Entries, every="Vector", gap="Codeword VectorCodeword")
def _sized_vector(n: int, entries: Value, over: Field = INTEGERS) -> Array:
    return values.reshaped(_array(entries, over), [n])


@follows(gap="Codeword", python="padded_list")
def _word(f: Polynomial, n: int, over: Field = INTEGERS) -> Array:
    values.check_shape(1, n)
    if len(f.coefficients) > n:
        raise ValueError(f"the polynomial has more than {n} coefficients")
    return Array(np.pad(f.coefficients, (0, n - len(f.coefficients))), f.q).over(over.q)


@follows(gap="Concatenation")
def _concatenation(*parts: Value) -> Value:
    if len(parts) > 1 and any(isinstance(part, Array) and part.any_basis for part in parts):
        return joined(parts, 0)
    return [item for part in (as_list(parts[0]) if len(parts) == 1 else parts) for item in as_list(part)]


@follows(gap="ShallowCopy StructuralCopy MutableCopyMat Immutable", python="copy deepcopy astype")
@follows(matlab="double full sparse")
def _same(value: Value) -> Value:
    return list(value) if isinstance(value, list) else value


def _filled(symbol: int | None, context: Context, *given: Value, over: Field = INTEGERS) -> Array:
    """An identity matrix, or else one symbol throughout. One size means a square, but in numpy's zeros and ones."""
    sizes = _sizes(given)
    shape = sizes * 2 if len(sizes) == 1 and (symbol is None or not context.numpy) else sizes
    values.check_shape(*shape)
    kind = np.uint8 if over.q else np.int64
    return Array(np.eye(shape[0], shape[1], dtype=kind) if symbol is None else np.full(shape, symbol, kind), over.q)


def _sizes(given: tuple[Value, ...]) -> list[int]:
    sizes = given[0] if len(given) == 1 and isinstance(given[0], list) else list(given)
    if not 0 < len(sizes) < 3 or not all(isinstance(size, int) for size in sizes):
        raise UnfollowedError("a size needs one or two whole numbers")
    return sizes


@follows(magma="ScalarMatrix")
def _scalar(context: Context, size: int, symbol: Array, over: Field) -> Value:
    return binary(context, "*", symbol, _filled(None, context, size, over=over))


def _together(axis: int, *parts: Value) -> Array:
    return joined(as_list(parts[0]) if len(parts) == 1 else parts, axis)


@follows(python="circulant")
def _circulant(context: Context, word: Vector) -> Array:
    """The word is Sage's first row, and scipy's first column."""
    values.check_shape(m := len(word.data), m)
    rows = word.exact[(np.arange(m) - np.arange(m)[:, None]) % m]
    return word.holding(rows.T if context.numpy else rows)


@follows(every="Transpose", gap="TransposedMat", python="T")
def _transposed(context: Context, array: Array) -> Array:
    return array.holding((array.exact if context.numpy else np.atleast_2d(array.exact)).T)


@follows(python="column_stack")
def _columns(parts: list[Value]) -> Array:
    """A vector is taken as a column."""
    arrays = map(values.as_array, parts)
    return joined([part.holding(part.data[:, None]) if part.data.ndim == 1 else part for part in arrays], 1)


@follows(python="concatenate")
def _concatenated(parts: list[Value], axis: int = 0) -> Array:
    return joined(parts, int(axis != 0 or all(values.as_array(part).data.ndim == 1 for part in parts)))


@follows(matlab="cat")
def _along(dimension: int, *parts: Value) -> Array:
    if dimension not in (1, 2):
        raise UnfollowedError("a matrix has two dimensions")
    return joined(parts, dimension - 1)


@follows(matlab="repmat")
def _repeated(array: Array, down: int, across: int) -> Array:
    values.check_shape(down * len(array.rows), across * array.rows.shape[1])
    return array.holding(np.tile(array.exact, (down, across)))


@follows(python="block block_matrix")
def _blocks(context: Context, rows: list[Value], over: Field = INTEGERS) -> Array:
    if context.numpy and not any(isinstance(row, list) for row in rows):
        rows = [rows]
    if not all(isinstance(row, list) and all(isinstance(block, Array) for block in row) for row in rows):
        raise UnfollowedError("a block matrix needs a list of rows of blocks")
    return joined([joined(row, 1) for row in rows], 0).over(over.q)


@follows(python="delete")
def _selected(context: Context, array: Array, positions: Value, axis: int, *, keep: bool = False) -> Array:
    axis %= 2
    rows = array.rows if axis else np.atleast_2d(array.exact)
    chosen = np.array(context.positions(positions, rows.shape[axis]), int)
    values.check_shape(len(chosen), rows.shape[1 - axis])
    return Array(np.take(rows, chosen, axis) if keep else np.delete(rows, chosen, axis), array.q, array.any_basis)


@follows(magma="Submatrix", python="matrix_from_rows_and_columns")
def _crossing(context: Context, array: Array, rows: list[int], columns: list[int]) -> Array:
    return _selected(context, _selected(context, array, rows, 0, keep=True), columns, 1, keep=True)


def _run_of(axis: int, context: Context, array: Array, first: int, count: int | None = None) -> Array:
    """Rows or columns in a run. Without `count`, so many from the start."""
    start, count = (0, first) if count is None else (first - context.first, count)
    if start < 0 or count < 0 or start + count > array.rows.shape[axis]:
        raise ValueError("the part lies outside the matrix")
    return array.holding(np.take(np.atleast_2d(array.exact), np.arange(start, start + count), axis))


@follows(magma="Submatrix ExtractBlock", python="submatrix")
def _submatrix(context: Context, array: Array, row: int, col: int, nrows: int, ncols: int) -> Array:
    return _run_of(1, context, _run_of(0, context, array, row, nrows), col, ncols)


@follows(magma="SubmatrixRange ExtractBlockRange")
def _between_corners(context: Context, array: Array, top: int, left: int, bottom: int, right: int) -> Array:
    return _submatrix(context, array, top, left, bottom - top + 1, right - left + 1)


@follows(magma="EchelonForm", gap="TriangulizedMat", python="echelon_form rref row_reduce")
def _echelon(array: Array) -> Array:
    reduced = array.code().reduced().matrix
    return Array(np.pad(reduced, ((0, len(array.rows) - len(reduced)), (0, 0))), array.q, shift=array.shift)


@follows(gap="GeneratorMat", python="generator_matrix gen_mat basis gens matrix")
def some_basis(code: LinearCode) -> Array:
    return Array(code.matrix, code.q, True, code.shift)


@follows(magma="Nullspace Kernel", python="kernel left_kernel")
def _left_kernel(array: Array) -> LinearCode:
    return array.holding(np.atleast_2d(array.exact).T).code().dual()


@follows(magma="NullspaceMatrix KernelMatrix", gap="NullspaceMat TriangulizedNullspaceMat", python="left_null_space")
def _left_kernel_basis(array: Array) -> Array:
    return some_basis(_left_kernel(array))


@follows(magma="Nrows NumberOfRows", gap="Length NrRows NumberRows", python="len nrows", matlab="rows")
def _row_count(value: Value) -> int:
    return len(value) if isinstance(value, list) else len(np.atleast_1d(values.as_array(value).exact))


@follows(magma="Ncols NumberOfColumns", gap="NrCols NumberColumns", python="ncols", matlab="columns")
def _column_count(array: Array) -> int:
    return int(array.rows.shape[1])


@follows(python="shape dimensions", gap="DimensionsMat", matlab="size")
def _shape(context: Context, array: Array, axis: int = 0) -> Value:
    shape = list(array.exact.shape if context.numpy else np.atleast_2d(array.exact).shape)
    return shape[axis - 1] if 0 < axis <= len(shape) else shape


# The steps that need no function of their own: the kinds of their arguments, their names, and what they give.
follows(int, Entries, Field, magma="Matrix")(lambda width, entries, over=INTEGERS: _sized(-1, width, entries, over))
follows(int, Entries, Field, every="Matrix")(lambda rows, entries, over=INTEGERS: _sized(rows, -1, entries, over))
follows(Array, magma="ChangeRing", python="change_ring view")(lambda context, a, over: coerced(context, over, a))
follows(Array, python="tolist")(lambda array: as_list(array) if array.q else array.exact.tolist())
follows(Array, python="reshape")(lambda array, *shape: values.reshaped(array, _sizes(shape)))
follows(every="IdentityMatrix IdentityMat", python="eye identity identity_matrix", matlab="eye")(partial(_filled, None))
follows(magma="ZeroMatrix", gap="NullMat", python="zeros zero_matrix", matlab="zeros")(partial(_filled, 0))
follows(python="ones ones_matrix", matlab="ones")(partial(_filled, 1))
follows(magma="VerticalJoin", python="vstack row_stack", matlab="vertcat")(partial(_together, 0))
follows(magma="HorizontalJoin", python="hstack", matlab="horzcat")(partial(_together, 1))
follows(Array, Entries, python="stack")(lambda upper, lower: joined([upper, lower], 0))
follows(Array, Array, python="augment")(lambda left, right: _columns([left, right]))
follows(Array, Array, int, python="append")(lambda first, second, *, axis: _concatenated([first, second], axis))
follows(Array, python="fliplr", matlab="fliplr")(lambda array: Array(array.rows[:, ::-1], array.q, array.any_basis))
follows(Array, Array, python="dot matmul")(lambda context, left, right: binary(context, "@", left, right))
follows(magma="RowSubmatrix")(partial(_run_of, 0))
follows(magma="ColumnSubmatrix")(partial(_run_of, 1))
follows(python="matrix_from_rows")(partial(_selected, axis=0, keep=True))
follows(python="matrix_from_columns")(partial(_selected, axis=1, keep=True))
follows(magma="RemoveRow", python="delete_rows")(partial(_selected, axis=0))
follows(magma="RemoveColumn", python="delete_columns")(partial(_selected, axis=1))
follows(Array, magma="NullspaceOfTranspose", python="right_kernel")(lambda array: array.code().dual())
follows(Array, python="right_kernel_matrix null_space")(lambda array: some_basis(array.code().dual()))
follows(Array, matlab="gen2par")(lambda context, array: some_basis(array.over(context.default_field(2)).code().dual()))
