"""Splitting the space of all words into the small submodules from which the codes of a group are put together.

First come the *blocks* of the group algebra, then the *summands* of each block. If the characteristic does not divide
the order of the group, the summands are simple. Otherwise each gets a chain of submodules, as in Parker's MeatAxe. All
of this is random, and may leave a part larger than it need be, but what it returns is always a submodule.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qthunt_engine.algebra import linalg
from qthunt_engine.fields import Integers, Symbols, field
from qthunt_engine.groups.commuting import Commutant
from qthunt_engine.groups.elements import Elements

UNLIKELY = 1e-3  # the chance with which random matrices may fail to tell two parts apart
TRIES = 12  # to split a part, each of which succeeds with a chance of a third or more
ALGEBRA_ELEMENTS, TERMS = 3, 6  # random sums of so many group elements, beside the generators

Block = list[Symbols]  # a basis of each of its summands


@dataclass(frozen=True)
class Component:
    """A part of the space of all words that every commuting matrix keeps, and the submodules to take from it.

    The first rows of any of the `chains` span a submodule, if their number is one of the `heights`.
    """

    rows: Symbols
    chains: list[Symbols]
    heights: Integers
    step: float  # the mean dimension of a summand

    @classmethod
    def of(cls, rows: Symbols, chain: list[Symbols], step: float) -> "Component":
        """With one chain, given by what each of its submodules adds."""
        return cls(rows, [np.vstack([rows[:0], *chain])], np.cumsum([0, *map(len, chain)]), step)


@dataclass(frozen=True)
class Part:
    """A submodule, or a quotient of two, with a stack of matrices that act on its basis `rows`."""

    q: int
    rows: Symbols
    matrices: Symbols

    @classmethod
    def of(cls, q: int, rows: Symbols, matrices: Symbols) -> "Part":
        """For a subspace that each of the n x n `matrices` keeps."""
        rows, pivots = linalg.echelon(q, rows)
        images = linalg.product(q, rows, np.hstack(list(matrices[:, :, pivots])))
        return cls(q, rows, images.reshape(len(rows), -1, len(rows)).transpose(1, 0, 2))

    def cut(self, first: Symbols, second: Symbols) -> tuple["Part", "Part"]:
        """The parts on two sets of rows that together are a basis, each modulo the other."""
        q, size, at = self.q, len(self.rows), len(first)
        basis = np.vstack([first, second])
        inverse = linalg.inverse(q, basis)
        images = linalg.product(q, basis, np.hstack(list(self.matrices)))
        matrices = linalg.product(q, images.reshape(-1, size), inverse).reshape(size, -1, size).transpose(1, 0, 2)
        rows = linalg.product(q, basis, self.rows)
        return Part(q, rows[:at], matrices[:, :at, :at]), Part(q, rows[at:], matrices[:, at:, at:])

    def split(self, submodule: Symbols) -> tuple["Part", "Part"]:
        """A submodule, given by words in the span of `rows`, and the quotient by it."""
        inside = linalg.solve(self.q, self.rows, submodule)
        assert inside is not None
        return self.cut(inside, np.delete(linalg.identity(len(self.rows)), linalg.echelon(self.q, inside)[1], axis=0))

    def draw(self, rng: np.random.Generator) -> Symbols:
        """A random a b + c, for combinations a, b and c of the matrices."""
        count, size, _ = self.matrices.shape
        coefficients = rng.integers(self.q, size=(3, count))
        a, b, c = linalg.product(self.q, coefficients, self.matrices.reshape(count, -1)).reshape(3, size, size)
        total: Symbols = field(self.q).add[linalg.product(self.q, a, b), c]
        return total

    def commutes(self) -> bool:
        """Whether the matrices commute with each other."""
        count, size, _ = self.matrices.shape
        products = linalg.product(self.q, self.matrices.reshape(-1, size), np.hstack(list(self.matrices)))
        pairs = products.reshape(count, size, count, size)
        return np.array_equal(pairs, pairs.transpose(2, 1, 0, 3))


def singular_polynomial(q: int, matrix: Symbols, rng: np.random.Generator) -> tuple[Symbols, int]:
    """A singular polynomial in a matrix A, and the least degree e of a factor of A's characteristic polynomial.

    It is A + A^q + ... + A^(q^(e-1)) - c, whose kernel belongs to the factors of degree e and trace c. So no polynomial
    has to be factored.
    """
    tables, size = field(q), len(matrix)
    power, trace, degree = linalg.power(q, matrix, q), matrix, 1
    while linalg.rank(q, linalg.difference(q, power, matrix)) == size:
        power, trace, degree = linalg.power(q, power, q), tables.add[trace, power], degree + 1
    shifted = (linalg.difference(q, trace, int(c) * linalg.identity(size)) for c in rng.permutation(q))
    return next(each for each in shifted if linalg.rank(q, each) < size), degree


def _blocks(commutant: Commutant, rng: np.random.Generator) -> list[Symbols]:
    """The common eigenspaces of central matrices. A power of q that is large enough drops what is nilpotent."""
    q, n, p_part = commutant.q, commutant.n, commutant.elements.p_part
    exponent = next(q**i for i in range(p_part) if q**i >= p_part)
    spaces, in_vain = [(linalg.identity(n), np.arange(n))], 0
    while q**-in_vain > UNLIKELY:
        central, finer = linalg.padded(commutant.draw_central(rng)), []
        for rows, pivots in spaces:
            matrix = linalg.power(q, linalg.product(q, rows, central[:, pivots]), exponent)
            if np.array_equal(matrix, matrix[0, 0] * linalg.identity(len(rows))):
                finer.append((rows, pivots))
                continue
            for value in range(q):
                vectors = linalg.eigenvectors(q, matrix.T, value).T
                if len(vectors):
                    finer.append(linalg.echelon(q, linalg.product(q, vectors, rows)))
        in_vain = in_vain + 1 if len(finer) == len(spaces) else 0
        spaces = finer
    return [rows for rows, _ in spaces]


def _summands(part: Part, rng: np.random.Generator) -> Iterator[Symbols]:
    """The matrices of `part` commute with the group, so it is the sum of the kernel and image of a power (Fitting)."""
    q, size = part.q, len(part.rows)
    for _ in range(0 if part.commutes() else TRIES):
        singular, _ = singular_polynomial(q, part.draw(rng), rng)
        stable = linalg.power(q, singular, 1 << size.bit_length())
        if stable.any():
            for half in part.cut(linalg.null_space(q, stable.T), linalg.echelon(q, stable)[0]):
                yield from _summands(half, rng)
            return
    yield part.rows


def _spin(q: int, null_vectors: Symbols, matrices: Symbols, rng: np.random.Generator) -> Symbols:
    """A basis of the least subspace that holds one of the vectors, and that the matrices keep."""
    side_by_side, size = np.hstack(list(matrices)), null_vectors.shape[1]
    basis = linalg.product(q, linalg.random_invertible(q, len(null_vectors), rng)[:1], null_vectors)
    while len(basis) < size:
        larger = linalg.echelon(q, np.vstack([basis, linalg.product(q, basis, side_by_side).reshape(-1, size)]))[0]
        if len(larger) == len(basis):
            break
        basis = larger
    return basis


def layers(part: Part, rng: np.random.Generator) -> Iterator[Symbols]:
    """A composition series, where the matrices of `part` generate the group algebra."""
    q, size = part.q, len(part.rows)
    for _ in range(TRIES if size > 1 else 0):
        singular, degree = singular_polynomial(q, part.draw(rng), rng)
        null_vectors = linalg.null_space(q, singular.T)
        smaller = _spin(q, null_vectors, part.matrices, rng)
        if len(smaller) == size:
            dual = _spin(q, linalg.null_space(q, singular), part.matrices.transpose(0, 2, 1), rng)
            smaller = linalg.null_space(q, dual)
        if len(smaller):
            for half in part.split(linalg.product(q, smaller, part.rows)):
                yield from layers(half, rng)
            return
        if len(null_vectors) == degree:  # then the part is simple, by Holt and Rees's form of Norton's test
            break
    yield part.rows


def group_algebra(elements: Elements, rng: np.random.Generator) -> Symbols:
    """Matrices that generate the group algebra. The dense ones among them make a spin short."""
    tables, every = field(elements.q), np.arange(elements.n)
    dense = elements.maps[rng.integers(elements.order, size=(ALGEBRA_ELEMENTS, TERMS))]
    sums = [*elements.generators[:, None], *dense]
    matrices = np.zeros((len(sums), elements.n, elements.n), np.uint8)
    for matrix, terms in zip(matrices, sums, strict=True):
        for logs, images in zip(*np.divmod(terms, elements.n), strict=True):
            matrix[every, images] = tables.add[matrix[every, images], tables.power[logs]]
    return matrices


def decompose(commutant: Commutant, rng: np.random.Generator) -> list[Block]:
    """The blocks of the space of all words. For a shift these belong to the factors of x^m - a."""
    q = commutant.q
    count = 1 + math.ceil(-math.log(UNLIKELY, q) / 2)  # two 2 x 2 matrices commute about once in q^2
    commuting = np.array([commutant.draw(rng) for _ in range(count + 1)])
    return [list(_summands(Part.of(q, rows, commuting), rng)) for rows in _blocks(commutant, rng)]


def components(commutant: Commutant, rng: np.random.Generator) -> Iterator[Component]:
    """The blocks, each with a chain that fills its summands one after the other."""
    elements = commutant.elements
    algebra = group_algebra(elements, rng) if elements.p_part > 1 else None
    for block in decompose(commutant, rng):
        chain = block
        if algebra is not None:
            chain = [layer for rows in block for layer in layers(Part.of(elements.q, rows, algebra), rng)]
        rows = np.vstack(chain)
        yield Component.of(rows, chain, step=len(rows) / len(block))
