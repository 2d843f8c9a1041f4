"""Matrices in brackets, as Magma, GAP, Sage and numpy write and print them."""

import re

from qthunt.formats.expressions import Parser, is_digits, split_cells, uses_symbols
from qthunt.formats.rows import Row, drop_size_line, to_matrix
from qthunt.formats.text import line_of
from qthunt_engine.codes import LinearCode

_GROUP = re.compile(r"\[([^\[\]]*)\]|^[ \t\[]*\(([^()\n]*(?:\n[^()\n]*)?)\)(?=[ \t,\]]*$)", re.MULTILINE)
_COMMENT = re.compile(r"/\*.*?\*/|(?:#|//)[^\n]*|\"[^\"\n]{6,}\"", re.DOTALL)
_SCRIPT = re.compile(r"\b(?:matrix|KMatrixSpace|LinearCode|\w+MatCode|One)\s*[(<]|:=", re.IGNORECASE)
_NAME = re.compile(
    r"<\s*(\w+)\s*>\s*:?=\s*(?:GF|FiniteField|GaloisField)|(\w+)\s*:?=\s*(?:Z\(\d[\d^]*\)\s*;|PrimitiveElement|\w+\.gen\()|GF\([^()]*['\"](\w+)['\"]",
    re.IGNORECASE,
)
_SIZE = re.compile(r"(?:matrix|MatrixSpace)\s*\((?:[^\[]*?,)?\s*(\d+)\s*,\s*(\d+)\s*[,)][\s!(]*$", re.IGNORECASE)
_NOT_FOLLOWED = re.compile(
    r"\b(?:Dual\w*|Transpose\w*|\w*(?:Punctur|Shorten|Extend|Cyclic|Subcode|Construction|Concatenat|Augment|Circulant)\w*"
    r"|(?:Horizontal|Vertical)Join|block_matrix|stack)(?=\()|\bext\s*<|\bmodulus\s*=|\.T\b",
    re.IGNORECASE,
)


def _runs(text: str) -> list[list[re.Match[str]]]:
    """The innermost bracket groups, gathered wherever only commas and spaces part them."""
    runs: list[list[re.Match[str]]] = []
    for group in _GROUP.finditer(text):
        if runs and re.fullmatch(r"[\s,;+-]*(\w+\s*!\s*)?", text[runs[-1][-1].end() : group.start()]):
            runs[-1].append(group)
        else:
            runs.append([group])
    return sorted(runs, key=lambda run: run[0].start() - run[-1].end())


def _rows(text: str, run: list[re.Match[str]], q: int) -> list[Row]:
    rows, line, at = [], 1, 0
    for group in run:
        line, at = line + text.count("\n", at, group.start()), group.start()
        content = re.sub(r"[\"'|]|\b\w+\s*!", " ", group[1] if group[1] is not None else group[2])
        if re.search(r",\s*,", content):
            raise ValueError(f"line {line}: a cell is empty")
        rows += [
            Row(line, split_cells(part))
            for part in (content.split(";") if len(run) == 1 and re.search(r"\d[ ,]+\d", content) else [content])
            if part.strip()
        ]
    if all(len(row.cells) == 1 and len(row.cells[0]) > 2 and is_digits(row.cells[0], q) for row in rows):
        rows = [Row(row.line, [str(int(digit, 13)) for digit in row.cells[0]]) for row in rows]
    if len(rows) == 1 and (size := _SIZE.search(text[max(0, run[0].start() - 200) : run[0].start()])):
        k, n, cells = int(size[1]), int(size[2]), rows[0].cells
        if k * n != len(cells):
            raise ValueError(f"line {line}: a {k} x {n} matrix needs {k * n} entries, but there are {len(cells)}")
        return [Row(line, cells[i * n : (i + 1) * n]) for i in range(k)]
    return rows


def read_brackets(text: str, q: int) -> LinearCode | None:
    """The code of the bracketed matrix in a text; None if brackets hold only a small part of its symbols."""
    names = tuple(name.lower() for match in _NAME.findall(text) for name in match if name)
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text).replace("\\\n", "")
    if not (runs := _runs(text)):
        return None
    run, script = runs[0], bool(_SCRIPT.search(text))
    start, end = run[0].start(), run[-1].end()
    outside = text[:start] + "\n" * text.count("\n", start, end) + text[end:]
    if not script and re.search(r"(?m)^[ \t]*[\d\"][\d \t,;.\"]*$", outside) and len(run) == 1:
        return None
    if call := _NOT_FOLLOWED.search(outside):
        raise ValueError(
            f"line {line_of(outside, call.start())}: scripts are not run, so {call[0]!r} cannot be followed; "
            "give the generator matrix itself"
        )
    if len(runs) > 1 and (
        len(runs[1]) > 1 or 2 * (runs[1][0].end() - runs[1][0].start()) > (end - start) / len(run) > 40
    ):
        raise ValueError(
            f"line {line_of(text, max(start, runs[1][0].start()))}: there is a second matrix or a stray row"
        )
    if outside.count("[") != outside.count("]"):
        raise ValueError(f"line {line_of(text, end)}: the brackets do not close; is the file cut short?")
    if not (rows := drop_size_line(_rows(text, run, q))):
        raise ValueError(f"line {line_of(text, start)}: the matrix is empty")
    symbolic = script or uses_symbols(" ".join({cell for row in rows for cell in row.cells}))
    code = LinearCode.spanned_by(q, to_matrix(rows, Parser(q, names, symbolic)))
    return code.dual() if re.search(r"CheckMatCode|from_parity_check_matrix", outside, re.IGNORECASE) else code
