"""Field elements and polynomials: 3, w^2, a + 1, Z(9)^4, 0*Z(3), $.1, x^3 + 2*x + 1."""

import re

import numpy as np

from qthunt_engine import polynomials
from qthunt_engine.codes import MAX_LENGTH
from qthunt_engine.fields import Symbols, field

_TOKEN = re.compile(r"z\(\d{1,3}(?:\^\d)?\)|[$a-z]\w*\.1|\d+|alpha|omega|z\d|[a-z]|\S")
_GENERATORS = re.compile(r"[$a-z]\w*\.1|alpha|omega|z\d|[waz]")
_NUMBER = re.compile(r"[+-]?\d{1,9}([.,]0*)?(e[+-]?0+)?|1\.\d+e\+0*1", re.IGNORECASE)  # as spreadsheets write them
DEEPEST = 20


def shown(text: str) -> str:
    """A user's text, short and safe enough for a one-line message."""
    return repr(text if len(text) <= 30 else text[:27] + "...")


class Parser:
    """Reads text over GF(q). `names` are further names for the primitive element."""

    def __init__(self, q: int, names: tuple[str, ...] = (), symbolic: bool = False) -> None:
        self.q, self.names, self.symbolic = q, names, symbolic
        self._tokens: list[str] = []
        self._known: dict[str, int] = {}

    def integer(self, value: int) -> int:
        """Next to w or Z(q) an integer is a multiple of 1; elsewhere it is the label of a symbol."""
        p = field(self.q).p
        if not 0 <= value < self.q:
            raise ValueError(f"the symbol {value} is not in GF({self.q}), whose symbols are 0 to {self.q - 1}")
        if self.symbolic and value >= p:
            raise ValueError(f"the integer {value} is ambiguous over GF({self.q}) here; write it as a power of w")
        return value

    def element(self, text: str) -> int:
        if text not in self._known:
            if (value := self._element(text)) is None:
                raise ValueError(f"{shown(text)} is not a symbol of GF({self.q})")
            self._known[text] = value
        return self._known[text]

    def _element(self, text: str) -> int | None:
        negated = self.symbolic and text.startswith("-")  # as in -1, which scripts write for p - 1
        if _NUMBER.fullmatch(text) and not negated:
            number = float(text.replace(",", "."))
            return self.integer(int(number)) if number.is_integer() else None
        if re.fullmatch(r"[\d\s+*^-]*", text) and not (negated and re.fullmatch(r"-\s*\d+", text)):
            return None
        value = self.polynomial(text, what="a symbol of")
        if len(value) > 1 or ("x" in text.lower() and "x" not in self.names):
            return None
        return int(value[0]) if len(value) else 0

    def polynomial(self, text: str, what: str = "a polynomial over") -> Symbols:
        plain = text.lower().replace("**", "^").replace("{", "").replace("}", "")
        for name in self.names:
            plain = re.sub(rf"\b{re.escape(name)}\b", "w", plain)
        self._tokens = [
            "",
            *reversed(_TOKEN.findall(re.sub(r"z\([\s\d^]+\)", lambda m: "".join(m[0].split()), plain))),
        ]
        try:
            value = self._sum(0)
            if self._tokens != [""]:
                raise SyntaxError
        except (SyntaxError, IndexError):
            raise ValueError(f"{shown(text.strip())} is not {what} GF({self.q})") from None
        return value

    def _sum(self, depth: int) -> Symbols:
        tables, total, first = field(self.q), np.zeros(0, np.uint8), True
        while first or self._tokens[-1] in ("+", "-"):
            minus = self._tokens[-1] in ("+", "-") and self._tokens.pop() == "-"
            term, first = self._product(depth), False
            total = np.pad(total, (0, max(0, len(term) - len(total))))
            total[: len(term)] = tables.add[total[: len(term)], tables.neg[term] if minus else term]
        return polynomials.trim(total)

    def _product(self, depth: int) -> Symbols:
        value = self._power(depth)
        while self._tokens[-1] in ("*", "(") or self._tokens[-1][:1].isalpha():
            if self._tokens[-1] == "*":
                self._tokens.pop()
            value = self._bounded(polynomials.multiply(self.q, [value, self._power(depth)]))
        return value

    @staticmethod
    def _bounded(value: Symbols, times: int = 1) -> Symbols:
        if (len(value) - 1) * times > MAX_LENGTH:
            raise ValueError(f"a polynomial has a degree above the limit of {MAX_LENGTH}")
        return value

    def _power(self, depth: int) -> Symbols:
        value = self._atom(depth)
        if self._tokens[-1] != "^":
            return value
        self._tokens.pop()
        if not (digits := self._tokens.pop()).isdecimal() or len(digits) > 9:
            raise SyntaxError
        exponent, result = int(digits), np.ones(1, np.uint8)
        if self._bounded(value, exponent).tolist() == [0, 1]:
            return np.append(np.zeros(exponent, np.uint8), result)
        for bit in bin(exponent)[2:]:
            result = polynomials.multiply(self.q, [result, result, value][: 2 + int(bit)])
        return result

    def _atom(self, depth: int) -> Symbols:
        token, tables = self._tokens.pop(), field(self.q)
        if token == "(" and depth < DEEPEST:
            value = self._sum(depth + 1)
            if self._tokens.pop() != ")":
                raise SyntaxError
            return value
        if token == "x":
            return np.array([0, 1], np.uint8)
        if token.isdecimal() and len(token) < 10:
            return polynomials.trim([self.integer(int(token))])
        if token.startswith("z("):
            base, _, exponent = token[2:-1].partition("^")
            size = int(base) ** int(exponent or 1)
            if size not in (tables.p, self.q):
                raise ValueError(f"Z({size}) is not an element of GF({self.q})")
            return np.array([tables.power[(self.q - 1) // (size - 1) % (self.q - 1)]], np.uint8)
        if _GENERATORS.fullmatch(token) and (self.q > tables.p or self.names):
            return np.array([tables.power[1 % (self.q - 1)]], np.uint8)
        raise SyntaxError

    def coefficients(self, text: str) -> Symbols:
        """A polynomial as an expression in x, a list, or a string of digits; lowest degree first."""
        text = text.strip().strip("\"'")
        if re.search("x", text, re.IGNORECASE):
            return self.polynomial(text)
        cells = split_cells(text.strip("[]()<>{} \n"))
        if not cells:
            raise ValueError("a polynomial is empty")
        if all(is_digits(cell, self.q) for cell in cells) and (
            (len(cells) == 1 and text[0] not in "[(") or min(map(len, cells)) > 2
        ):
            return np.array([self.integer(int(digit, 13)) for digit in "".join(cells)], np.uint8)
        return np.array([self.element(cell) for cell in cells], np.uint8)


def is_digits(text: str, q: int) -> bool:
    """Over GF(11) and GF(13), a string of digits writes 10, 11 and 12 as a, b and c."""
    return bool(re.fullmatch("[0-9a-cA-C]+" if q > 10 else "[0-9]+", text))


def split_cells(text: str) -> list[str]:
    """Split at commas, semicolons and spaces, but not at the spaces in `a + 1`."""
    if re.search("[+*^]", text):
        text = re.sub(r"\s*([+*^])\s*", r"\1", text)
    return text.replace(",", " ").replace(";", " ").split()


def uses_symbols(text: str) -> bool:
    """Whether a text writes elements with a generator."""
    return bool(re.search(r"(?<![\w.])(?:[wa]|z\d?|alpha|omega)(?![\w.])(?!\s*[=:])|\.1\b", text, re.IGNORECASE))
