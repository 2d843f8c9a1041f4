"""A group from a file: the JSON object of a recipe, or permutations in cycles as GAP and Magma print them."""

import re
from pathlib import Path
from typing import NamedTuple

from qthunt.formats.pasting import clean_text, loaded_json
from qthunt.formats.text import JSON_START, line_of, naming, read_bytes
from qthunt.notation import printable
from qthunt.options import MAX_N
from qthunt.recipes import values
from qthunt.recipes.construction import parse_monomial
from qthunt_engine.groups.elements import Elements
from qthunt_engine.groups.monomial import Group, Monomial

MAX_BYTES = 1 << 20
MOST_GENERATORS = 100
LONGEST_NAME = 60

_DEGREE = r"acting on a set of cardinality\s*(\d+)|<\s*(\d+)\s*\||\bSym\(\s*(\d+)\s*\)"
_ORDER = r"^[ \t]*+Order\s*=\s*(\d++)[\d =*^]*+$"
_CYCLE = r"\(\s*+(?:\d++(?:\s*+,?\s*+\d++)*+\s*+)?\)"
_WRAPPING = r"^[ \t]*+gap>|\b\w++\s*+:?=|Permutation group(?: \w+)?|\b(?:Permutation)?Group\b|\bsub\b|[][()<>|;,\s]"


class _Stated(NamedTuple):
    generators: list[Monomial]
    order: int | None
    name: str | None = None


def _check_size(generators: int, n: int) -> None:
    if not 1 <= generators <= MOST_GENERATORS:
        raise ValueError(f"the group has {generators} generators, but must have from 1 to {MOST_GENERATORS}")
    if not 1 <= n <= MAX_N:
        raise ValueError(f"the group acts on {n} positions, but a search takes from 1 to {MAX_N}")


def _from_json(text: str, q: int) -> _Stated:
    group = values.record("the group", loaded_json(text), required=["generators"], optional=["name", "order"])
    listed = [
        values.record("a generator of the group", each, required=["permutation"], optional=["scalars"])
        for each in values.listed("the generators of the group", group["generators"])
    ]
    n = len(values.listed("a permutation", listed[0]["permutation"])) if listed else 0
    _check_size(len(listed), n)
    return _Stated(
        generators=[parse_monomial(q, n, {"scalars": [1] * n, **each}) for each in listed],
        order=values.whole("the order of the group", group["order"]) if "order" in group else None,
        name=str(group["name"]) if "name" in group else None,
    )


def _blanked(pattern: str, text: str) -> str:
    """With spaces for each match, so that every other character keeps its line and its column."""
    return re.sub(pattern, lambda match: re.sub(r"[^\n]", " ", match[0]), text, flags=re.IGNORECASE | re.MULTILINE)


def _cycles_by_generator(text: str) -> list[list[list[int]]]:
    """Commas part the generators of a list. Without one, each begins a line, and goes on in lines indented further."""
    matches = list(re.finditer(_CYCLE, text))
    is_list = bool(re.search(r"[,(<>\[]", _blanked(_CYCLE, text)))
    generators: list[list[list[int]]] = []
    end = indent = 0
    for match in matches:
        between = text[end : match.start()]
        column = len(between) - between.rfind("\n")
        begins = "," in between if is_list else "\n" in between and column <= indent
        if begins or not generators:
            generators.append([])
            indent = column
        generators[-1].append([int(point) for point in re.findall(r"\d+", match[0])])
        end = match.end()
    return generators


def _permutation(cycles: list[list[int]], n: int) -> Monomial:
    points = [point for cycle in cycles for point in cycle]
    if not all(1 <= point <= n for point in points):
        raise ValueError(f"the points of a cycle must be from 1 to {n}")
    if len(set(points)) < len(points):
        raise ValueError("a point comes twice in one permutation; put a comma or a new line between two generators")
    images = list(range(n))
    for cycle in cycles:
        for point, image in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            images[point - 1] = image - 1
    return Monomial(tuple(images), (1,) * n)


def _from_cycles(text: str) -> _Stated:
    text = _blanked(r"(?:#|//).*", text.replace("\\\n", ""))
    degrees = [int("".join(found)) for found in re.findall(_DEGREE, text, re.IGNORECASE)]
    order = re.search(_ORDER, text, re.IGNORECASE | re.MULTILINE)
    text = _blanked(f"{_DEGREE}|{_ORDER}", text)
    unknown = re.search(r"\S+", _blanked(_WRAPPING, _blanked(_CYCLE, text)))
    if unknown:
        raise ValueError(f"line {line_of(text, unknown.start())}: {unknown[0][:30]!r} is no part of a list of cycles")
    generators = _cycles_by_generator(text)
    n = max(degrees or [point for cycles in generators for cycle in cycles for point in cycle], default=0)
    _check_size(len(generators), n)
    return _Stated([_permutation(cycles, n) for cycles in generators], int(order[1]) if order else None)


def parse_group(text: str, q: int, name: str) -> Group:
    """The group that a text gives, under this name unless it has its own. An order that it states is checked."""
    stated = _from_json(text, q) if re.match(JSON_START, text) else _from_cycles(text)
    order = Elements(q, stated.generators).order
    if stated.order not in (None, order):
        raise ValueError(f"the generators give a group of order {order} modulo scalars, not {stated.order}")
    return Group(q, printable(stated.name or name)[:LONGEST_NAME], order, tuple(stated.generators))


def read_group(path: Path, q: int) -> Group:
    """The group in a file, named after the file unless it has a name."""
    with naming(path):
        return parse_group(clean_text(read_bytes(path, MAX_BYTES)), q, path.stem)
