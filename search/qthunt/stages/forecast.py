"""The expected weight spectrum of a family, from the real weights of its block code."""

from functools import cached_property

import numpy as np

from qthunt.stages import odds
from qthunt.stages.constacyclic import code_of
from qthunt.stages.families import Family, Module, Tail
from qthunt.stages.tails import periodic_factors, short_distance
from qthunt_engine import linalg
from qthunt_engine.distance.cosets import count_differences
from qthunt_engine.fields import Floats
from qthunt_tables.table import table

BEST_DIVISOR = {2: 4, 3: 3, 4: 2}


def _on_multiples(spectrum: Floats, divisor: int) -> Floats:
    return spectrum * divisor * (np.arange(len(spectrum)) % divisor == 0)  # type: ignore[no-any-return]


class Forecast:
    """For the families on one module. `block_distance` bounds the block code's distance from above."""

    def __init__(self, module: Module, block_distance: int) -> None:
        self.module, self.block_distance = module, block_distance
        self.code = code_of(module.ring, module.checks[0])
        self._powers = [np.ones(1)]
        self._periodic = [(p, module.dimension_of(f), f) for p, f in periodic_factors(module.ring, module.checks[0])]

    @cached_property
    def block(self) -> Floats:
        """The chance of each weight on one block: a million samples, drawn to the binomial where they are few."""
        q, code, rng = self.module.q, self.code, np.random.default_rng(0)
        words = linalg.product(q, rng.integers(q, size=(2048, code.k)), code.matrix)
        counts = count_differences(q, words[:1024], words[:0], words[1024:])
        prior = _on_multiples(odds.binomial(q)[code.n, : code.n + 1], code.divisor)
        chances = (counts + 3) * prior / (counts.sum() * prior + 3)
        chances[: self.block_distance] = 0
        chances[0] = (len(self.module.checks) > 1) * float(q) ** -code.k
        return chances / chances.sum()  # type: ignore[no-any-return]

    def _body(self, index: int) -> Floats:
        while len(self._powers) <= index:
            self._powers.append(np.convolve(self._powers[-1], self.block))
        return self._powers[index]

    def _lift(self, tail: Tail) -> Floats:
        """The chance of each weight on a tail."""
        q, s = self.module.q, self.module.dimension_of(tail.factor)
        chances = odds.binomial(q)[tail.length, : tail.length + 1].copy()
        if tail.kind == "X":
            chances = (np.arange(tail.length + 1) == short_distance(q, s, tail.length)) * 1.0
        chances[0] += float(q) ** -s
        return chances / chances.sum()  # type: ignore[no-any-return]

    def below(self, family: Family) -> Floats:
        """[d]: the expected offenders before any single columns; very many where a subcode rules d out."""
        module, q, m = self.module, self.module.q, self.module.m
        spectrum = self._body(family.index) * odds.orbit_count(q, module.k, m)
        for tail in family.tails:
            spectrum = np.convolve(spectrum, self._lift(tail))
        if family.orthogonal:
            spectrum = _on_multiples(spectrum, BEST_DIVISOR[q])
        elif q == 2 and self.code.divisor == 1:  # half of all candidates give an even code
            spectrum = _on_multiples(spectrum, 2)
        below = np.concatenate([[0], spectrum.cumsum(), np.full(family.columns, spectrum.sum())])
        for period, s, factor in self._periodic:
            # These words repeat a code of length l * period, m / period times over.
            lifted = sum(tail.length for tail in family.tails if not set(tail.factor).isdisjoint(factor))
            length, needed = family.index * period, -(-(np.arange(len(below)) - lifted).clip(0) * period // m)
            if s > length:
                return np.full(len(below), odds.IMPOSSIBLE)
            below += (
                odds.orbit_count(q, s, period) * odds.binomial_below(q)[length, needed.clip(0, length + 1)] * (s > 2)
            )
            bounds = table(q).bounds(length, s)
            below[needed > (bounds.lower or bounds.upper)] += odds.IMPOSSIBLE
        return below
