"""The metacyclic groups on n positions, abelian ones of rank 2 among them, listed by arithmetic alone.

A group may come up in more than one form.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from qthunt_engine.algebra.cyclotomic import shift_constants
from qthunt_engine.algebra.integers import divisors, is_prime, p_part
from qthunt_engine.fields import field
from qthunt_engine.groups.metacyclic import Metacyclic, Orbit

LEAST_M = 3
LARGEST_STABILISER = 15
MOST_COPIES = 5  # of the long orbit
LONGEST_SHORT_ORBIT = 6
MOST_FIXED = 3  # positions of a block; a word and its image under a map that fixes more differ in too few
MOST_BLOCKS, LONGEST_TAIL = 12, 4  # of a cyclic group; a proof bounds only the blocks, so each further column is dear
LARGEST_P_PART = 9  # of an order; the more often the characteristic divides it, the more light words are forced


def _powers(q: int, m: int, a: int, u: int, e: int) -> list[tuple[int, int]]:
    """The (u, log e) of each power of the substitution x -> e x^u modulo x^m - a, up to the identity."""
    log_a, log_e = field(q).log(a), field(q).log(e)
    powers = [(u, log_e)]
    while powers[-1] != (1, 0):
        v, log = powers[-1]
        turns, place = divmod(u * v, m)
        powers.append((place, (log + v * log_e + turns * log_a) % (q - 1)))
    return powers


@cache
def _substitutions(q: int, m: int, a: int) -> list[tuple[int, int, list[tuple[int, int]]]]:
    """A generator (u, e), with its powers, of each cyclic group of substitutions, up to scaling x."""
    tables, found, seen = field(q), [], set[tuple[int, int]]()
    scalings = range(0, q - 1, (q - 1) // math.gcd(m, q - 1))  # the logarithms of the c with c^m = 1
    for u in range(1, m):
        for log_e in range(q - 1):
            keeps_ring = (log_e * m + tables.log(a) * (u - 1)) % (q - 1) == 0
            if keeps_ring and math.gcd(u, m) == 1 and (u, log_e) not in seen:
                e = int(tables.power[log_e])
                powers = _powers(q, m, a, u, e)
                found.append((u, e, powers))
                for i, (v, log) in enumerate(powers, 1):
                    if math.gcd(i, len(powers)) == 1:
                        seen.update((v, (log + (v - 1) * scaling) % (q - 1)) for scaling in scalings)
    return found


def _offsets(q: int, orbit: Orbit, u: int, e: int, spare: int) -> Iterator[int]:
    """The s for which y^blocks = b x^s, where y^(blocks / spare) commutes with x and adds nothing to its cycles."""
    m, log = orbit.m, field(q).log
    norm = math.gcd(m, sum(pow(u, i, m) for i in range(orbit.blocks)))  # y x in place of y adds this to s
    for s in (0, *divisors(norm)[:-1]):
        turns, rest = divmod(s * (u - 1), m)
        commutes = rest == 0 and (s * log(e) + turns * log(orbit.a)) % (q - 1) == 0
        if commutes and all(m % p == 0 == s % p for p in divisors(spare) if is_prime(p)):
            yield s


@lru_cache(maxsize=1024)
def transitive(q: int, n: int) -> list[Metacyclic]:
    """The groups with one orbit of n positions that are not cyclic, and in which no map fixes many positions."""
    groups = []
    for m in divisors(n):
        blocks = n // m
        for a in shift_constants(q, m) if m >= LEAST_M else ():
            for u, e, powers in _substitutions(q, m, a):
                t = math.lcm(blocks, len(powers))
                if t == 1 or t > LARGEST_STABILISER * blocks or p_part(m * t, field(q).p) > LARGEST_P_PART:
                    continue
                staying = [powers[(i - 1) % len(powers)][0] for i in range(blocks, t, blocks)]  # they keep each block
                if any(math.gcd(v - 1, m) > min(MOST_FIXED, m / 4) for v in staying):
                    continue
                for s in _offsets(q, Orbit(blocks, m, a), u, e, spare=t // len(powers)):
                    if not (staying and s):
                        orbits = (Orbit(blocks, m, a, b, s) for b in shift_constants(q, blocks))
                        groups += [Metacyclic(q, t, u, (orbit,), e) for orbit in orbits]
    return groups


def _short_orbits(group: Metacyclic, length: int) -> Iterator[tuple[Orbit, ...]]:
    """Fixed positions, or a position for each block, that leave the order of the group as it is."""
    q, tables, orbit = group.q, field(group.q), group.orbits[0]
    fixed, one_a_block = [], []
    for root in range(1, q):  # the scalar by which x acts
        if tables.pow(root, orbit.m) == orbit.a and tables.pow(root, 1 - group.u) == group.e:
            b = int(tables.mul[orbit.b, tables.pow(root, orbit.s)])
            one_a_block.append(Orbit(orbit.blocks, 1, root, b))
            last_power = tables.pow(b, group.t // orbit.blocks)
            fixed += [Orbit(1, 1, root, c) for c in range(1, q) if tables.pow(c, group.t) == last_power]
    if length in (1, 3) and fixed:
        yield (fixed[0],) * length
    if length == 2:
        yield from ((fixed[0], other) for other in fixed[:2])
    if 2 < length == orbit.blocks and one_a_block:
        yield (one_a_block[0],)


def of_length(q: int, n: int) -> list[Metacyclic]:
    """The groups on n positions: copies of a long orbit, with two positions an element at most, and short orbits."""
    groups = []
    for spare in range(min(LONGEST_SHORT_ORBIT + 1, n)):
        for copies in range(1, MOST_COPIES + 1):
            if (n - spare) % copies:
                continue
            for group in transitive(q, (n - spare) // copies):
                blocks = group.orbits[0].blocks
                if 2 * group.t >= copies * blocks and spare in (0, 1, 2, 3, blocks):
                    tails = _short_orbits(group, spare) if spare else [()]
                    groups += [replace(group, orbits=group.orbits * copies + tail) for tail in tails]
    return groups


def _tails(q: int, m: int, a: int, length: int, units: list[int]) -> list[tuple[Orbit, ...]]:
    """Short orbits of a shift: fixed positions with one scalar, with as many as can be, or a single orbit."""
    if not length:
        return [()]
    roots = [c for c in units if field(q).pow(c, m) == a]
    tails = [(Orbit(1, 1, c),) * length for c in roots[:1]]
    if min(length, len(roots)) > 1:
        tails.append(tuple(Orbit(1, 1, c) for c in sorted((roots * length)[:length])))
    if length > 1 and m % length == 0:
        tails += [(Orbit(1, length, c),) for c in units if field(q).pow(c, m // length) == a][-1:]
    return tails


def cyclic(q: int, m: int, a: int, n: int, units: list[int]) -> list[Metacyclic]:
    """The shift modulo x^m - a on as many blocks as n positions hold, and on a short tail, with scalars in `units`."""
    index, spare = divmod(n, m)
    if not index or spare > LONGEST_TAIL:
        return []
    return [Metacyclic(q, 1, 1, (Orbit(1, m, a),) * index + tail) for tail in _tails(q, m, a, spare, units)]


def constants(m: int, units: list[int]) -> list[int]:
    """One a for each class of rings x^m - a under scaling by `units`, which are the powers of one scalar."""
    classes = math.gcd(m, len(units))
    return [units[divisor % classes] for divisor in reversed(divisors(classes))]


def keeping(q: int, n: int, units: list[int]) -> list[Metacyclic]:
    """The groups on n positions whose scalars are all in `units`, with the cyclic ones."""
    groups = []
    for m in range(max(1, n // MOST_BLOCKS), n + 1):
        for a in constants(m, units):
            groups += cyclic(q, m, a, n, units)
    for group in of_length(q, n):
        if {group.e, *(c for orbit in group.orbits for c in (orbit.a, orbit.b))} <= set(units):
            groups.append(group)
    return groups


def with_orders(q: int, m: int, t: int, longest: int) -> list[Metacyclic]:
    """The groups m:t with a few copies of one orbit, on `longest` positions at most."""
    groups = []
    for n in range(max(1, m), longest + 1, max(1, m)):
        for group in transitive(q, n):
            if (group.m, group.t) == (m, t):
                counts = range(1, min(MOST_COPIES, longest // n) + 1)
                groups += [replace(group, orbits=group.orbits * copies) for copies in counts]
    return groups


def substitution_order(group: Metacyclic) -> int:
    """That of the map x -> e x^u. It is 1 for an abelian group."""
    return len(_powers(group.q, group.m, group.orbits[0].a, group.u, group.e))


def involutions(group: Metacyclic) -> int:
    """How many elements of order 2, modulo scalars, have an eigenvector. The words that they keep offend alone."""
    q, m, orbit, log = group.q, group.m, group.orbits[0], field(group.q).log
    squares = [log(orbit.a)] if m % 2 == 0 else []  # the logarithms of the scalars that are their squares
    if group.t % 2 == 0:
        powers = _powers(q, m, orbit.a, group.u, group.e)
        v, log_e = powers[(group.t // 2 - 1) % len(powers)]
        i = np.flatnonzero((np.arange(m) * (1 + v) + orbit.s) % m == 0)  # x^i y^(t/2)
        turns = (i * (1 + v) + orbit.s) // m
        squares += (turns * log(orbit.a) + i * log_e + group.t // orbit.blocks * log(orbit.b)).tolist()
    return sum(square % math.gcd(2, q - 1) == 0 for square in squares)
