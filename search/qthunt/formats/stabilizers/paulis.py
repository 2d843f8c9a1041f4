"""Pauli operators as text: "+XZ_ZX", "X Z I Z X", and sparse ones such as "X0*Z3"."""

import re
from collections.abc import Sequence

import numpy as np

from qthunt.formats.expressions import shown
from qthunt_engine.algebra import linalg
from qthunt_engine.codes.linear import check_size
from qthunt_engine.codes.stabilizer import anticommuting, to_bits
from qthunt_engine.fields import Symbols

_SIGN = r"(?:[+-] ?(?:1[ *]++)?)?"
_FACTOR = r"([IXYZ])_?[({\[]?(\d{1,9})[)}\]]?"
_SPARSE = rf"{_SIGN}(?:{_FACTOR}[ *]*+)++"
_DENSE = rf"{_SIGN}[IXYZ_.]++"
_AS_SYMBOLS = bytes.maketrans(b"I_.XZY", bytes([0, 0, 0, 1, 2, 3]))


def split_paulis(text: str) -> list[str] | None:
    """The operators in a line, or None if it holds anything else. Blanks between dense strings are kept."""
    text = re.sub(r"(?:\w{1,20}\.)?Pauli(?:String|List)?\(|\\otimes|[\u2297&\t]", " ", text)
    if re.search(r"[+-] ?[ij]\*?[IXYZ_]", text):
        raise ValueError(f"{shown(text.strip())} has the sign i or -i, which no stabilizer has")
    found = []
    for part in re.split(r"[,;\"']", text.upper()):
        part = " ".join(part.split()).strip("[{(<\u27e8 ")
        if not re.fullmatch(_SPARSE, part):
            part = part.rstrip("]})>\u27e9 ")
        if re.fullmatch(rf"{_SIGN}(?:[IXYZ_.][ *]++)++[IXYZ_.]", part):
            part = part[0] * (part[0] in "+-") + re.sub(r"[^IXYZ_.]", "", part)
        if part and not re.fullmatch(rf"{_SPARSE}|(?:{_DENSE} ?)++", part):
            return None
        found += [part] if part else []
    singles = len(found) > 3 and all(re.fullmatch(_FACTOR, each) for each in found)
    if singles or (any(map(is_sparse, found)) and not re.search("[IXYZ]", text)):
        return None  # the names of columns
    if len(found) > 1 and all(len(each) == 1 for each in found):  # cells of a spreadsheet
        found = ["".join(found)]
    return found if any(re.search("[IXYZ]", each) and len(each) > 1 for each in found) else None


def is_sparse(text: str) -> bool:
    return bool(re.fullmatch(_SPARSE, text))


def operators(lines: list[list[str]], n: int | None) -> list[str]:
    """Blanks part operators in a lone line. In several lines they may only group the letters, and n must tell."""
    found = list[str]()
    for text in (text for line in lines for text in line):
        if is_sparse(text):  # where stars join the factors, blanks part the operators
            found += re.split(r"(?<=\d) (?=[-+IXYZ])", text) if "*" in text else [text]
            continue
        parts = re.findall(r"(?:[+-] ?(?:1[ *]+)?)?[^ +-]+", text)
        letters = sum(len(part.lstrip("+-1* ")) for part in parts)
        if len(parts) > 1 and letters == n:
            parts = [text.replace(" ", "")]
        elif len(parts) > 1 and len(lines) > 1 and letters != len(parts) * (n or 0):
            raise ValueError(f"{shown(text)} may be one operator or several; state the length in a title [[n,k]]")
        found += parts
    return found


def first_position(used: set[int], n: int | None, notes: list[str]) -> tuple[int, int]:
    """The number of the first qubit and the length, where operators list only the positions that they act on.

    A qubit too many would make d = 1, so one that nothing acts on is taken only if the length `n` is stated.
    """
    first = int(0 not in used)
    length = max(used, default=0) + 1 - first
    if n is None and length != len(used):
        raise ValueError("some qubits are acted on by no operator; state the length in a title such as [[n,k]]")
    if n is not None and length > n:
        raise ValueError(f"the operators act on {length} qubits, but the file states n = {n}")
    if n is None:
        notes.append(f"the qubits were taken to be {first} to {max(used, default=0)}, as no length is stated")
    check_size(1, n or length)
    return first, n or length


def _sparse_words(texts: Sequence[str], n: int | None, notes: list[str]) -> Symbols:
    factors = [[(letter, int(at)) for letter, at in re.findall(_FACTOR, text)] for text in texts]
    first, n = first_position({at for row in factors for _, at in row}, n, notes)
    words = np.zeros((len(texts), n), np.uint8)
    for word, row, text in zip(words, factors, texts, strict=True):
        if len({at for _, at in row}) < len(row):
            raise ValueError(f"{shown(text)} names a qubit twice; is a comma missing?")
        for letter, at in row:
            word[at - first] = "IXZY".index(letter)
    return words


def _dense_words(texts: Sequence[str]) -> Symbols:
    letters = [re.sub(r"[^IXYZ_.]", "", text) for text in texts]
    for i, (text, row) in enumerate(zip(texts, letters, strict=True), 1):
        if not re.fullmatch(_DENSE, text):
            raise ValueError(f"row {i}, {shown(text)}, is not a Pauli string like the others, with the sign + or -")
        if len(row) != len(letters[0]):
            raise ValueError(f"row {i} acts on {len(row)} qubits, but row 1 on {len(letters[0])}")
    check_size(1, len(letters[0]))
    return np.frombuffer("".join(letters).encode().translate(_AS_SYMBOLS), np.uint8).reshape(len(texts), -1)


def _rows_of_minus_identity(bits: Symbols, negative: list[bool]) -> list[int]:
    """Some of these commuting rows, from 1, whose product is -I, if there are any.

    A row is its sign times i^(x.z) X^x Z^z, and moving a later X past an earlier Z gives (-1)^(z.x).
    The sign of a product is multiplicative, so a basis of the relations is enough.
    """
    x, z = np.hsplit(bits, 2)
    own = (x & z).sum(axis=1, dtype=np.int64) + 2 * np.array(negative)
    for relation in linalg.null_space(2, np.ascontiguousarray(bits.T)):
        rows = np.flatnonzero(relation)
        crossings = np.count_nonzero(np.bitwise_xor.accumulate(z[rows[:-1]]) & x[rows[1:]])
        if (own[rows].sum() + 2 * crossings) % 4:
            return [int(i) + 1 for i in rows]
    return []


def signed_rows(texts: Sequence[str], n: int | None = None, notes: list[str] | None = None) -> Symbols:
    """The bits, X then Z, of Pauli strings. Signs leave the distance alone, but no code has the stabilizer -I."""
    notes = [] if notes is None else notes
    if not texts:
        raise ValueError("there are no Pauli strings")
    check_size(len(texts), 1)
    bits = to_bits(_sparse_words(texts, n, notes) if all(map(is_sparse, texts)) else _dense_words(texts))
    if anticommuting(bits, bits).any():
        return bits  # whoever builds the code names the rows
    if rows := _rows_of_minus_identity(bits, [text.startswith("-") for text in texts]):
        product = f"the product of rows {', '.join(map(str, rows[:20]))}{', ...' * (len(rows) > 20)} is -I"
        if any(text[0] in "+-" for text in texts):
            raise ValueError(f"{product}, so their signs leave no code")
        notes.append(f"{product}; as no row has a sign, they were read up to sign")
    return bits
