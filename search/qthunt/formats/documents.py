"""JSON: a matrix, an object with a matrix or polynomials, or a list of such objects."""

from typing import Any

import numpy as np

from qthunt import options
from qthunt.construction import Construction
from qthunt.formats import twisted
from qthunt.formats.expressions import Parser, uses_symbols
from qthunt.formats.source import Source
from qthunt.formats.text import choose_field, field_of
from qthunt_engine.codes import LinearCode, check_size
from qthunt_engine.constructions import quasi_twisted
from qthunt_engine.fields import Symbols

_MATRIX_KEYS = ("matrix", "generator_matrix", "generatormatrix", "generator", "generators")


def _vector(q: int, value: Any, where: str) -> Symbols:
    cells = value if isinstance(value, list) else [value]
    parser = Parser(q, symbolic=uses_symbols(" ".join(set(map(str, cells)))))
    try:
        if isinstance(value, list):
            return np.array([parser.element(str(cell).strip()) for cell in value], np.uint8)
        return parser.coefficients(str(value))
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None


def _list(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list) or not value:
        raise ValueError(f"{name} must be a list with at least one entry")
    return value


def _matrix(q: int, value: Any) -> LinearCode:
    value = _list(value, "the matrix")
    value = [value] if all(isinstance(cell, int | float) for cell in value) else value
    check_size(len(value), len(value[0]) if isinstance(value[0], list) else 1)
    rows = [_vector(q, row, f"row {i}") for i, row in enumerate(value, 1)]
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise ValueError(f"row {i} has {len(row)} symbols, but row 1 has {len(rows[0])}")
    return LinearCode.spanned_by(q, rows)


def _number(entry: dict[str, Any], key: str) -> int | None:
    value = entry.get(key)
    if isinstance(value, str | float) and str(value).strip().removesuffix(".0").isdecimal():
        value = int(float(value))
    return None if value is None else options.whole_number(key, value, 0)


def _polynomials(q: int, m: int, entry: dict[str, Any]) -> Source:
    a = int(Parser(q).polynomial(str(entry.get("a", 1)), "a symbol of")[:1].sum())
    if "rows" in entry:
        rows = [[_vector(q, f, "rows") for f in _list(row, "each of rows")] for row in _list(entry["rows"], "rows")]
        return Source(quasi_twisted(q, m, a, rows))
    g, h = (_vector(q, entry[key], key) if entry.get(key) is not None else None for key in "gh")
    f = entry.get("f") or []
    f = [f] if not isinstance(f, list) or (f and isinstance(f[0], int)) else f
    if g is None and h is None and not f:
        raise ValueError("there is no matrix, and none of rows, g, h and f")
    leading_one = False if g is None and h is None else None
    g = twisted.generator_polynomial(q, m, a, g, h)
    return twisted.from_multipliers(q, m, a, g, [_vector(q, each, "f") for each in f], _number(entry, "n"), leading_one)


def _construction(q: int, value: Any) -> Construction | None:
    if not isinstance(value, dict) or not {"generators", "matrix"} & set(value):
        return None
    try:
        (construction := Construction.from_json(q, value)).build()
    except (KeyError, TypeError, IndexError, AttributeError) as error:
        raise ValueError(f"the construction is incomplete or malformed ({error})") from None
    return construction


def _entry(original: dict[str, Any], q: int | None) -> Source:
    entry = {key.strip().lower(): value for key, value in original.items()}
    if isinstance(name := entry.get("field"), str) and "q" not in entry and not name.isdecimal():
        q = field_of(name, q)
    else:
        q = choose_field({size} if (size := _number(entry, "q" if "q" in entry else "field")) is not None else set(), q)
    construction = _construction(q, entry.get("construction"))
    key = next((key for key in _MATRIX_KEYS if entry.get(key) is not None), None)
    m = _number(entry, "m") or ("g" in entry and "h" in entry and _number(entry, "n"))
    if key or (not m and {"g", "rows"} & set(entry)):
        source = Source(_matrix(q, entry[key or ("rows" if "rows" in entry else "g")]))
    elif construction:
        source = Source(construction.build())
    elif m:
        source = _polynomials(q, m, entry)
    else:
        raise ValueError("there is no matrix, and no m with polynomials")
    source.n, source.k, source.d = (_number(entry, key) for key in "nkd")
    source.construction, source.proof = construction, str(entry["proof"]) if entry.get("proof") else None
    source.witness = _vector(q, entry["witness"], "witness").tolist() if entry.get("witness") else None
    return source


def read_document(value: Any, q: int | None) -> list[Source]:
    if isinstance(value, dict):
        return [_entry(value, q)]
    if not all(isinstance(entry, dict) for entry in _list(value, "the JSON value")):
        return [Source(_matrix(choose_field(set(), q), value))]
    sources = []
    for number, entry in enumerate(value, 1):
        try:
            sources.append(_entry(entry, q))
        except ValueError as error:
            raise ValueError(f"code {number}: {error}") from None
    return sources
