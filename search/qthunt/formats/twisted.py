"""Quasi-twisted codes given by polynomials: m, a, g or h, and the f_i."""

import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from qthunt.formats.expressions import Parser, shown, uses_symbols
from qthunt.formats.source import Source
from qthunt.formats.text import line_of, stated_parameters
from qthunt_engine import polynomials
from qthunt_engine.codes import check_size
from qthunt_engine.constructions import quasi_twisted
from qthunt_engine.fields import Symbols
from qthunt_engine.polynomials import cofactor

_KEY = re.compile(
    r"(?<![\w^])[\"']?(q|m|a|n|k|d|l|index|g|h|f_?\{?\d{0,4}\}?)(?:\(x\))?[\"']?[ \t]*(?::=|[=:])",
    re.IGNORECASE,
)


def generator_polynomial(q: int, m: int, a: int, g: Symbols | None, h: Symbols | None) -> Symbols:
    check_size(1, m)
    if not a:
        raise ValueError("the shift constant a must not be 0")
    if h is None:
        return np.ones(1, np.uint8) if g is None else g
    derived = cofactor(q, m, a, polynomials.trim(h))
    if g is not None and (len(polynomials.trim(g)) != len(derived) or len(polynomials.divide(q, g, derived)[1])):
        raise ValueError(f"g times h is not x^{m} - {a}")
    return derived


def from_multipliers(
    q: int, m: int, a: int, g: Symbols, f: Sequence[Symbols], n: int | None, leading_one: bool | None
) -> Source:
    """The code (g f_1, ..., g f_l). Papers often leave f_1 = 1 out; n, or else `leading_one`, tells."""
    notes = []
    if n is not None and n in (m * len(f), m * (len(f) + 1)):
        leading_one = n > m * len(f)
    elif leading_one is None and f and polynomials.trim(f[0]).tolist() != [1]:
        leading_one = len(f) == 1
        first = "with" if leading_one else "without"
        notes.append(f"read as {len(f) + leading_one} blocks, {first} a first block g; state n to choose")
    f = [np.ones(1, np.uint8)] * bool(leading_one or not f) + list(f)
    check_size(1, m * len(f))
    if long := [len(p) - 1 for p in map(polynomials.trim, [g, *f]) if len(p) > m + 1]:
        raise ValueError(f"a polynomial has degree {long[0]}, but m is only {m}")
    return Source(quasi_twisted(q, m, a, [[polynomials.multiply(q, [g, each]) for each in f]]), n, notes=notes)


def _list_of_polynomials(text: str, q: int) -> list[str]:
    if inner := re.findall(r"\[([^\[\]]*)\]", text) if text.count("[") > 1 else None:
        return inner
    if "x" in text.lower():
        return re.split(r"[,;]|(?<![-+*^\s])\s*\n\s*(?![-+*\s])", text.strip("[] \n"))
    parts = re.split(r"[\s,;]+", re.sub("[\"']", "", text).strip("[]() \n"))
    return parts if max(map(len, parts)) > 1 + (q > 10) and all(part.isalnum() for part in parts) else [text]


def read_polynomials(text: str, q: int) -> Source | None:
    """Lines such as `m = 11` and `g = 17671`; None if the text has no m with a polynomial."""
    text = re.sub(r"(?:#|//)[^\n]*", "", text)
    keys, values = list(_KEY.finditer(text)), dict[str, tuple[int, str]]()
    for key, following in zip(keys, [*keys[1:], None], strict=False):
        name, line = re.sub("[_{}]", "", key[1].lower()), line_of(text, key.start())
        value = text[key.end() : following and following.start()].strip(' \t\n,;"')
        if name in values and name[0] in "fghma" and values[name][1] != value:
            return None if "m" not in values else _fail(line, f"{name} is given twice")
        values[name] = line, value if name[0] in "fgh" else re.split(r"[\s,;\"]", value)[0]
    has_polynomial = any(
        name[0] in "fgh" and not re.match(r"\[\s*\[|matrix", value, re.IGNORECASE)
        for name, (_, value) in values.items()
    )
    if not has_polynomial or not ("m" in values or any(name[0] == "f" and name[1:] for name in values)):
        return None
    if "m" not in values:
        raise ValueError("the block length m is missing")
    parser = Parser(q, symbolic=any(uses_symbols(value) for name, (_, value) in values.items() if name[0] in "fgh"))

    def number(name: str) -> int | None:
        if name in values and not re.fullmatch(r"\d{1,9}", values[name][1]):
            _fail(values[name][0], f"{name} must be a whole number, not {shown(values[name][1])}")
        return int(values[name][1]) if name in values else None

    def read(name: str) -> list[Symbols]:
        line, value = values[name]
        try:
            if name == "a":
                return [parser.polynomial(value, "a symbol of")]
            return [parser.coefficients(part) for part in (_list_of_polynomials(value, q) if name == "f" else [value])]
        except ValueError as error:
            return _fail(line, f"{name}: {error}")

    m, a = number("m") or 0, int(read("a")[0][:1].sum()) if "a" in values else 1
    g = generator_polynomial(q, m, a, *(read(name)[0] if name in values else None for name in "gh"))
    names = sorted((name for name in values if name[0] == "f"), key=lambda name: int(name[1:] or 0))
    numbers = [int(name[1:] or 1) for name in names]
    if numbers and (numbers[0] > 2 or numbers != list(range(numbers[0], numbers[-1] + 1))):
        raise ValueError(f"the polynomials {', '.join(names)} are not numbered in sequence")
    index = number("l") or number("index")
    leading_one = True if numbers[:1] == [2] else None if {"g", "h"} & set(values) else False
    n = number("n") or (index and index * m) or stated_parameters(text)[0]
    source = from_multipliers(q, m, a, g, [f for name in names for f in read(name)], n, leading_one)
    source.k, source.d = number("k"), number("d")
    return source


def _fail(line: int, message: str) -> NoReturn:
    raise ValueError(f"line {line}: {message}")
