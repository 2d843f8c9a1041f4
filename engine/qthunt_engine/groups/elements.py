"""All elements of a small monomial group, modulo scalars.

A *signed position* is the number l n + i, which stands for w^l times the i-th unit vector. A monomial map is the row of
the signed positions to which it takes the n unit vectors, so that maps are composed by looking up.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from qthunt_engine.algebra.integers import p_part
from qthunt_engine.fields import Integers, field
from qthunt_engine.groups.monomial import Monomial

Maps = NDArray[np.int16]

MAX_ORDER = 60_000  # PSL(2,47) is within it; the elements take 2 n bytes each


def least_in_orbit(permutations: Sequence[Integers]) -> Integers:
    """For each point, the least one in its orbit."""
    least = np.arange(len(permutations[0]))
    while True:
        before = least
        for permutation in permutations:
            while not np.array_equal(least, least[permutation]):
                least = np.minimum(least, least[permutation])
                permutation = permutation[permutation]
        if least is before:
            return least


class Elements:
    """The group that some monomial maps generate. A ValueError if it has over MAX_ORDER elements.

    `maps` has a row for each element, the identity first, scaled so that its scalar at position 0 is 1.
    """

    def __init__(self, q: int, generators: Sequence[Monomial]) -> None:
        self.q = q
        self.n = len(generators[0].permutation)
        logs = np.zeros(q, np.int64)
        logs[field(q).power] = np.arange(q - 1)
        signed = [logs[list(each.scalars)] * self.n + each.permutation for each in generators]
        self.generators: Maps = np.array(signed, np.int16)
        self.maps = self._closure(max(map(self._powers, self.generators), key=len))
        self.order = len(self.maps)
        self.p_part = p_part(self.order, field(q).p)  # for the characteristic p

    def then(self, first: Maps, second: Maps) -> Maps:
        """Where the one map `second` takes some signed positions."""
        multiples = (second + self.n * np.arange(self.q - 1)[:, None]) % (self.n * (self.q - 1))
        return multiples.astype(np.int16).take(first)

    def each_then(self, first: Maps) -> Maps:
        """Where element i takes the signed positions in row i of `first`."""
        position = first % self.n
        images: Maps = (np.take_along_axis(self.maps, position, axis=1) + first - position) % (self.n * (self.q - 1))
        return images

    def _normal(self, maps: Maps) -> Maps:
        normal: Maps = (maps - maps[..., :1] // self.n * self.n) % (self.n * (self.q - 1))
        return normal

    def _check_order(self, order: int) -> None:
        if order > MAX_ORDER:
            raise ValueError(f"the order of the group, modulo scalars, is above the limit of {MAX_ORDER:,}")

    def _powers(self, generator: Maps) -> Maps:
        powers = np.arange(self.n, dtype=np.int16)[None]
        while True:
            further = self._normal(self.then(powers, generator))
            repeats = np.flatnonzero((further == powers[0]).all(axis=1))
            powers = np.vstack([powers, further[: repeats[0] if len(repeats) else None]])
            self._check_order(len(powers))
            if len(repeats):
                return powers
            generator = self.then(generator, generator)

    def _closure(self, subgroup: Maps) -> Maps:
        """The whole group, a coset of the subgroup at a time (Dimino)."""
        cosets, seen = [subgroup], set(map(bytes, subgroup))
        for coset in cosets:
            for generator in self.generators:
                if bytes(self._normal(self.then(coset[0], generator))) not in seen:
                    cosets.append(self._normal(self.then(coset, generator)))
                    seen.update(map(bytes, cosets[-1]))
                    self._check_order(len(seen))
        return np.vstack(cosets)

    @cached_property
    def orbit_of(self) -> Integers:
        """The least position in the orbit of each."""
        return least_in_orbit(list(self.generators.astype(np.int64) % self.n))

    @cached_property
    def base(self) -> list[int]:
        """Position 0 and a few others, whose images tell the elements apart."""
        base, fixing = [0], self.maps[self.maps[:, 0] == 0]
        while len(fixing) > 1:
            base.append(int((fixing != fixing[0]).sum(axis=0).argmax()))
            fixing = fixing[fixing[:, base[-1]] == base[-1]]
        return base

    def numbers(self, on_base: Maps) -> Integers:
        """l order + i for each map that is w^l times element i, from its images of the base."""
        salt = np.random.default_rng(0).integers(1 << 62, size=len(self.base))
        known = self.maps[:, self.base] @ salt
        ranked = np.argsort(known)
        element = ranked[np.searchsorted(known[ranked], self._normal(on_base) @ salt)]
        numbers: Integers = (on_base[:, 0] // self.n).astype(np.int64) * self.order + element
        return numbers
