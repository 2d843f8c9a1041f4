"""The factors and divisors of x^m - a, through their roots.

Write m = m' p^e with m' coprime to p. Then x^m - a = (x^m' - a')^(p^e), and for a root z of order N = m' r,
where r is the order of a, the roots are the z^i with i = 1 modulo r. A cyclotomic coset {i, iq, iq^2, ...}
holds the roots of one irreducible factor. A divisor is a sorted tuple of coset numbers, with repeats.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np

from qthunt_engine.algebra import linalg, polynomials
from qthunt_engine.algebra.integers import divisors, is_prime, order_modulo, p_part
from qthunt_engine.fields import Integers, Symbols, field

Divisor = tuple[int, ...]


def shift_constants(q: int, m: int) -> list[int]:
    """One constant for each class of equivalent rings: for a = w^i only gcd(i, m, q - 1) matters."""
    common = math.gcd(m, q - 1)
    return [1] + [int(field(q).power[i]) for i in range(1, common) if common % i == 0]


class Roots:
    """The roots of x^m - a over GF(q), as exponents. Needs no polynomial arithmetic."""

    def __init__(self, q: int, m: int, a: int) -> None:
        self.q, self.m, self.a = q, m, a
        self.repeats = p_part(m, field(q).p)
        self.distinct = m // self.repeats
        self.step = (q - 1) // math.gcd(field(q).log(a), q - 1)
        self.order = self.distinct * self.step
        self.cosets: list[list[int]] = []
        self._coset_of = np.full(self.order, -1)
        for root in range(1 % self.step, self.order, self.step):
            if self._coset_of[root] < 0:
                coset = [root]
                while (following := coset[-1] * q % self.order) != root:
                    coset.append(following)
                self._coset_of[coset] = len(self.cosets)
                self.cosets.append(coset)
        self.degrees = [len(coset) for coset in self.cosets]

    def degree(self, divisor: Divisor) -> int:
        return sum(self.degrees[coset] for coset in divisor)

    def _ways(self, degree: int, most: int) -> list[list[int]]:
        """[i][d]: the multisets of total degree d from the cosets i and later, each at most `most` times."""
        ways = [[1] + [0] * degree]
        for size in reversed(self.degrees):
            later = ways[-1]
            ways.append([sum(later[d::-size][: most + 1]) for d in range(degree + 1)])
        return ways[::-1]

    def count(self, degree: int) -> int:
        """How many divisors have this degree."""
        return self._ways(degree, self.repeats)[0][degree]

    def divisors(self, degree: int, cap: int, seed: int = 0) -> Iterator[Divisor]:
        """All divisors of a degree, or `cap` random ones if there are more."""
        ways = self._ways(degree, self.repeats)
        total, rng = ways[0][degree], np.random.default_rng(seed)
        ranks = range(total) if total <= cap else (int.from_bytes(rng.bytes(48)) % total for _ in range(cap))
        for rank in ranks:
            left, divisor = degree, []
            for coset, size in enumerate(self.degrees):
                while rank >= ways[coset + 1][left]:
                    rank, left = rank - ways[coset + 1][left], left - size
                    divisor.append(coset)
                if not left:
                    break
            yield tuple(divisor)

    def _maps(self, offsets: range) -> Integers:
        leaders = np.array([coset[0] for coset in self.cosets])
        units = [u for u in range(1, self.order + 1, self.step) if math.gcd(u, self.order) == 1]
        images = (np.outer(units, leaders)[:, None] + np.array(offsets)[:, None]) % self.order
        return np.unique(self._coset_of[images].reshape(-1, len(leaders)), axis=0)

    @cached_property
    def multipliers(self) -> Integers:
        """How each x -> x^u permutes the cosets. These maps permute a code's positions, up to scalars."""
        return self._maps(range(1))

    @cached_property
    def equivalences(self) -> Integers:
        """The multipliers, combined with x -> c x for each c with c^m = 1, which scales the positions."""
        return self._maps(range(0, self.order, self.order // math.gcd(self.distinct, self.q - 1)))

    def complement(self, divisor: Divisor) -> Divisor:
        used = Counter(divisor)
        return tuple(coset for coset in range(len(self.cosets)) for _ in range(self.repeats - used[coset]))

    def bch_bound(self, check: Divisor) -> int:
        """A lower bound on the distance of the constacyclic code with this check polynomial.

        If g has s roots in arithmetic progression, with a step coprime to m', any s columns of the check
        matrix are Vandermonde, so d > s. With repeated roots this is used for the roots of full multiplicity:
        a word is a nonzero multiple of them modulo x^m' - a' once its factors x^m' - a' are divided out, and
        by a theorem of Massey, Costello and Justesen those factors do not lower the weight.
        """
        zero = ~np.isin(self._coset_of, check)
        longest = 0
        for u in range(1, self.distinct // 2 + 2):
            if math.gcd(u, self.distinct) == 1:
                gaps = np.flatnonzero(~zero[(1 + self.step * u * np.arange(self.distinct)) % self.order])
                longest = max(longest, int(np.diff(gaps, append=gaps[0] + self.distinct).max()))
        return longest

    def divisor_of(self, f: Symbols) -> Divisor:
        """The factors of a divisor of x^m - a."""
        divisor = []
        for coset, factor in enumerate(factorise(self.q, self.m, self.a)):
            while len(f) >= len(factor):
                quotient, remainder = polynomials.divide(self.q, f, factor)
                if len(remainder):
                    break
                f = quotient
                divisor.append(coset)
        return tuple(divisor)

    def polynomial(self, divisor: Divisor) -> Symbols:
        factors = factorise(self.q, self.m, self.a)
        return polynomials.multiply(self.q, (factors[coset] for coset in divisor))


@lru_cache(maxsize=4096)
def roots(q: int, m: int, a: int) -> Roots:
    return Roots(q, m, a)


def class_leader(maps: Integers, *divisors: Divisor) -> tuple[Divisor, ...]:
    """The least image of some divisors under `maps`, taken together: the same for all of a class."""
    images = [np.sort(maps[:, list(divisor)], axis=1) for divisor in divisors]
    least = np.lexsort(np.hstack(images).T[::-1])[0]
    return tuple(tuple(image[least].tolist()) for image in images)


def _primitive_factor(ring: Roots, whole: Symbols, constant: int) -> Symbols:
    """An irreducible factor of `whole` = x^m' - a' whose roots have order N."""
    q, tables, f = ring.q, field(ring.q), whole

    def reduced(exponents: list[int]) -> Symbols:
        total = np.zeros(ring.distinct, np.uint8)
        for turns, i in (divmod(exponent, ring.distinct) for exponent in exponents):
            total[i] = tables.add[total[i], tables.pow(constant, turns)]
        return total

    def minus(polynomial: Symbols, c: int) -> Symbols:
        return polynomials.trim([tables.add[polynomial[0], tables.neg[c]], *polynomial[1:]])

    for prime in filter(is_prime, divisors(ring.order)):
        f = polynomials.divide(q, f, polynomials.gcd(q, f, minus(reduced([ring.order // prime]), 1)))[0]
    # A sum of x^i over a coset equals its own q-th power, so it is a constant modulo each irreducible factor.
    # Together these sums tell all the factors apart (Berlekamp).
    degree = order_modulo(q, ring.order)
    for leader in range(1, ring.order):
        if len(f) - 1 == degree:
            break
        coset = sorted({leader * pow(q, i, ring.order) % ring.order for i in range(degree)})
        if coset[0] == leader:
            trace = reduced(coset)
            f = next(part for c in range(q) if len(part := polynomials.gcd(q, f, minus(trace, c))) > 1)
    return f


@lru_cache(maxsize=256)
def factorise(q: int, m: int, a: int) -> tuple[Symbols, ...]:
    """The distinct monic irreducible factors of x^m - a, in the order of the cosets; checked by multiplying."""
    ring = roots(q, m, a)
    constant = next(c for c in range(1, q) if field(q).pow(c, ring.repeats) == a)
    whole = polynomials.binomial(q, ring.distinct, constant)
    powers = polynomials.residues(q, _primitive_factor(ring, whole, constant), ring.order)
    factors = tuple(
        linalg.null_space(q, powers[coset[0] * np.arange(len(coset) + 1) % ring.order].T)[0] for coset in ring.cosets
    )
    if not np.array_equal(polynomials.multiply(q, factors), whole):
        raise ArithmeticError(f"the factors of x^{m} - {a} over GF({q}) do not multiply back")
    return factors
