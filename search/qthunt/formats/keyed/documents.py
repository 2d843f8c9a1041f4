"""JSON: a matrix, an object with a matrix or polynomials, or a list of such objects."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from qthunt import options
from qthunt.formats import twisted
from qthunt.formats.expressions import Parser, shown, uses_symbols
from qthunt.formats.pasting import loaded_json
from qthunt.formats.remarks import Remark, Remarks
from qthunt.formats.source import NO_MATRIX, Found, Source, keeping_slips
from qthunt.formats.text import choose_field, named_fields
from qthunt.formats.titles import judge_polynomials, source_of_matrix
from qthunt.recipes.construction import Construction
from qthunt_engine.codes.constructions import quasi_twisted
from qthunt_engine.codes.linear import LinearCode, check_size
from qthunt_engine.fields import Symbols
from qthunt_engine.limits import MAX_LENGTH

# Keys are matched in lower case, without spaces, hyphens and underscores.
_MATRIX_KEYS = ("matrix", "generatormatrix", "generator", "generators", "generatorrows", "genmat", "genmatrix", "basis")
_CHECK_KEYS = ("paritycheckmatrix", "paritycheck", "paritychecks", "checkmatrix", "checkrows", "checks", "pcm")
_POLYNOMIAL_KEYS = {"generatorpolynomial": "g", "genpoly": "g", "checkpolynomial": "h"}
_CONSTANT_KEYS = ("a", "alpha", "lambda", "constant", "shiftconstant")
_DATA = rf"[qnkdmgh]|f\d*|rows|witness|proof|construction|{'|'.join([*_MATRIX_KEYS, *_CHECK_KEYS, *_CONSTANT_KEYS])}"
INERT_KEYS = (  # what qthunt itself says of a code
    r"status|optimal|table\w+|link|reported\w*|improves|verified|miss|proved|found|version|command|worked"
    r"|(?:hermitian)?hull|checksum"
)
_CHANGES = (
    r"(?:transpos|punctur|shorten|extend|drop|keep)\w*|steps|dual|additive|octal|descending|tail|subcode|pad|repeat"
)
_TITLES = "title|name|type|kind|role|description|comments?|notes?|order|encoding|field"
_WHOLE = r"(?!.*omit).*(?:identity|includ|full|whole|complete|generator|linear|conway)"  # which must not be false


def _vector(parser: Parser, value: Any, where: str, descending: bool = False) -> Symbols:
    if (
        isinstance(value, list)
        and 0 < len(value) <= MAX_LENGTH
        and set(map(type, value)) == {int}
        and not parser.doubted
    ):
        with suppress(ValueError, IndexError):  # the bulk of a large file; the way below names a wrong symbol
            labels = np.frombuffer(bytes(value[:: -1 if descending else 1]), np.uint8)
            return np.array(parser.labels, np.uint8)[labels]
    cells = list(map(str, value)) if isinstance(value, list) else [str(value)]
    if len(cells) > MAX_LENGTH + 1:
        raise ValueError(f"{where} is past the limit of {MAX_LENGTH} symbols")
    parser = parser.copy(uses_symbols(" ".join(set(cells))))
    try:
        if isinstance(value, list):
            return np.array([parser.element(cell.strip()) for cell in cells[:: -1 if descending else 1]], np.uint8)
        return parser.coefficients(cells[0], descending)
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None


def _list(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list) or not value:
        raise ValueError(f"{name} must be a list with at least one entry")
    return value


def matrix_of(parser: Parser, value: Any) -> Symbols:
    value = _list(value, "the matrix")
    value = [value] if all(isinstance(cell, int | float) for cell in value) else value
    check_size(len(value), len(value[0]) if isinstance(value[0], list) else 1)
    rows = [_vector(parser, row, f"row {i}") for i, row in enumerate(value, 1)]
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise ValueError(f"row {i} has {len(row)} symbols, but row 1 has {len(rows[0])}")
    return np.array(rows)


def number_at(entry: dict[str, Any], key: str) -> int | None:
    value = entry.get(key)
    if isinstance(value, str | float) and re.fullmatch(r"\d{1,15}(\.0)?", str(value).strip()):
        value = int(float(value))
    return None if value is None else options.whole_number(key, value, 0)


def _polynomials(parser: Parser, m: int, entry: dict[str, Any], remarks: Remarks) -> Source:
    q, constant = parser.q, next((entry.pop(key) for key in _CONSTANT_KEYS if key in entry), None)
    descending, base = twisted.notation_in(remarks)
    if base:
        raise ValueError("polynomials in octal are read from text, and not from JSON")

    def read(value: Any, where: str) -> Symbols:
        return _vector(parser, value, where, bool(descending))

    given = None if constant is None else str(constant).removesuffix(".0")
    a = twisted.shift_constant(parser, given, m, remarks, checked="g" in entry or "h" in entry)
    if "rows" in entry:
        check_size(m * len(_list(entry["rows"], "rows")), m)
        rows = [[read(f, "rows") for f in _list(row, "each of rows")] for row in entry.pop("rows")]
        return Source.of(quasi_twisted(q, m, a, rows), f"polynomials modulo x^{m} - {a}")
    g, h = (read(entry.pop(key), key) if entry.get(key) is not None else None for key in "gh")
    numbered = [entry.pop(f"f{i}", None) for i in range(1, 1 + sum(bool(re.fullmatch(r"f\d+", key)) for key in entry))]
    if None in numbered or (numbered and "f" in entry):
        raise ValueError("the polynomials must be a list f, or f1, f2 and so on")
    f = entry.pop("f", None) or []
    f = numbered or ([f] if not isinstance(f, list) or (f and isinstance(f[0], int)) else f)
    if g is None and h is None and not f:
        raise ValueError("there is no matrix, and none of rows, g, h and f")
    leading_one = False if g is None and h is None else None
    g = twisted.generator_polynomial(q, m, a, g, h)
    source = twisted.from_multipliers(q, m, a, g, [read(each, "f") for each in f], number_at(entry, "n"), leading_one)
    twisted.check_divides(q, m, a, g, source.code.k == number_at(entry, "k"))
    return source


def construction_of(q: int, value: Any) -> tuple[Construction, LinearCode] | None:
    if not isinstance(value, dict) or not {"generators", "matrix"} & set(value):
        return None
    construction = Construction.from_json(q, value)
    return construction, construction.build()


def short_key(key: str) -> str:
    return re.sub("[ _-]", "", key.lower())


def key_remarks(key: str, value: Any) -> Iterator[Remark]:
    """A key that holds no data is judged as a title would be: by its words, and those of its value."""
    short, words = short_key(key), re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", key[:200])
    if value is False and re.match(_WHOLE, short):
        raise ValueError(f"the key {shown(key)} is false, which may change the code, and cannot be followed")
    if isinstance(value, dict) and short != "dual":
        for inner, part in list(value.items())[:100]:
            yield from key_remarks(f"{key} {inner}" if re.search("poly|modul", short) else inner, part)
    elif value and not isinstance(value, dict):
        if re.fullmatch(_CHANGES, short) or (short == "columns" and not isinstance(value, int)):
            raise ValueError(f"the key {shown(key)} may change the code, and cannot be followed")
        yield Remark(1, str(value)[:2000] if re.fullmatch(_TITLES, short) else f"{words}: {str(value)[:2000]}")


def _refuse_rows(parser: Parser, code: LinearCode, key: str, value: Any) -> None:
    """Words of the code's length that lie neither in it nor in its dual may be meant as further rows."""
    if isinstance(value, list) and not re.search("weight|distrib|enumer|perm|autom|support|receiv|error", key):
        try:
            rows = matrix_of(parser, value)
        except ValueError:
            return
        if rows.shape[1] == code.n and not (code.contains(rows) or code.dual().contains(rows)):
            raise ValueError(f"the key {shown(key)} holds rows that are no part of the code, and cannot be followed")


def _entry(original: dict[str, Any], q: int | None, parity_check: bool) -> Source:
    """Each key is taken out of `entry` as it is used, and the rest is reported."""
    spellings = {_POLYNOMIAL_KEYS.get(short_key(key), short_key(key)): key for key in original}
    entry = {short: original[key] for short, key in spellings.items() if not re.fullmatch(INERT_KEYS, short)}
    if entry.get("quantum") is True:
        raise ValueError("this is not a linear code")
    if "q" not in entry and str(entry.get("field")).isdecimal():
        entry["q"] = entry.pop("field")
    texts = {key: list(key_remarks(spellings[key], entry[key])) for key in entry if not re.fullmatch(_DATA, key)}
    remarks, size = Remarks(remark for each in texts.values() for remark in each), number_at(entry, "q")
    q = choose_field(named_fields(remarks.text, q) if size is None else {size}, q)
    parser, built = remarks.parser(q), construction_of(q, entry.get("construction"))
    n, k, d = (number_at(entry, key) for key in "nkd")
    flat = not any(isinstance(entry.get(key), list) and isinstance([*entry[key], 0][0], list) for key in "gh")
    polynomial = ("g" in entry and "h" in entry and flat) or "x" in str(entry.get("g", ""))[:200]
    lists = [entry[key] for key in "gh" if flat and isinstance(entry.get(key), list) and key in original]
    coefficients = any(all(isinstance(cell, int) for cell in each) and len(each) != entry.get("n") for each in lists)
    polynomial = polynomial or coefficients or not _POLYNOMIAL_KEYS.keys().isdisjoint(map(short_key, original))
    m = number_at(entry, "m") or (polynomial and n)
    keys = (*_MATRIX_KEYS, *("rows",) * (not m), *"g" * (not (m or coefficients)), *_CHECK_KEYS)
    keys += ("h",) * (not (m or coefficients))
    key = next((key for key in keys if not isinstance(entry.get(key), bool | None)), None)
    if key and not (m and key in ("generator", "generators") and _is_short(entry[key], m)):
        flags = [entry.pop(each) for each in _CHECK_KEYS if entry.get(each) is True]
        checks = parity_check or key in _CHECK_KEYS or bool(flags)
        titles = Remarks([] if built else [*remarks.all, Remark(1, f"n = {n}, k = {k}")])
        titles.refuse_changes()
        rows = matrix_of(parser, entry.pop(key))
        source = source_of_matrix(LinearCode.spanned_by(q, rows), len(rows), 1, key, (titles, Remarks([])), checks)
    elif parity_check:
        raise ValueError(NO_MATRIX)
    elif built:
        source = Source.of(built[1], "construction")
    elif m and not key:
        source = _polynomials(parser, m, entry, remarks)
        source.n, source.k, entry["m"] = n, k, None
        remarks.refuse_changes()
        judge_polynomials(source, remarks)
    else:
        raise ValueError("there is no matrix, and no m with polynomials under g, h, f or rows")
    source.n, source.k, source.d = n, k, d
    source.construction = built[0] if built and not parity_check else None
    source.proof = str(entry["proof"]) if entry.get("proof") else None
    source.witness = _vector(parser, entry["witness"], "witness").tolist() if entry.get("witness") else None
    source.ignored = [key[:300] for key in original.keys() - spellings.values()]  # by another spelling of it
    for key, value in entry.items():
        taken = key in ("q", "n", "k", "d", "proof", "witness") or (key == "construction" and built)
        if value is not None and not taken and (not texts.get(key) or Remarks(texts[key]).passed_over()):
            _refuse_rows(parser, source.code, key, value)
            source.ignored.append(spellings[key][:300])
    return source


def _is_short(value: Any, m: int) -> bool:
    """Whether these are polynomials rather than the rows of a matrix."""
    rows = value if isinstance(value, list) and value and isinstance(value[0], list | str) else [value]
    return not all(isinstance(row, list | str) and len(row) > m and "x" not in row for row in rows)


def entries_of(text: str) -> list[dict[str, Any]]:
    """The object of each code. A list of them may stand under the key "codes", beside their q."""
    value, shared = loaded_json(text), {}
    if isinstance(value, dict) and isinstance(value.get("codes"), list) and value.keys() <= {"q", "codes"}:
        value, shared = value.pop("codes"), value
    if isinstance(value, dict):
        return [value]
    objects = all(isinstance(entry, dict) for entry in _list(value, "the JSON value"))
    return [shared | entry for entry in (value if objects else [{"matrix": value}])]


def read_document(text: str, q: int | None, parity_check: bool) -> Found:
    sources, entries = Found(), entries_of(text)
    for number, entry in enumerate(entries, 1):
        with keeping_slips(sources, f"code {number}: " if len(entries) > 1 else ""):
            sources.append(_entry(entry, q, parity_check))
    return sources
