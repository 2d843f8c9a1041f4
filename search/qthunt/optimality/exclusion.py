"""Proofs that no [n, k, d] code exists, which use no table.

If there is a code of distance d or more, there is one of exactly d. Its A_w words of weight w and its dual's B_j
obey the MacWilliams identities. The unknowns are the A_w / (q - 1), which are whole numbers.
"""

from functools import cache
from itertools import islice

from qthunt.optimality.simplex import Constraint, cases_to_refute
from qthunt_engine.algebra.integers import p_part
from qthunt_engine.distance.macwilliams import krawtchouk
from qthunt_engine.fields import field
from qthunt_tables.limits import griesmer_length, upper_bound

GRIESMER = "the Griesmer bound allows no less"
DEPTH = 2  # how far the smaller codes that a proof asks about get such proofs themselves
MOST_WEIGHTS = 80
STEPS_A_LEVEL = 12


def _listed(letter: str, indices: list[int]) -> str:
    return " = ".join(f"{letter}_{i}" for i in indices) + " = 0"


def _possible_weights(q: int, n: int, k: int, d: int, depth: int) -> tuple[list[int], list[str]]:
    weights, facts = list(range(d, n + 1)), []

    def rule_out(impossible: list[int], why: str) -> None:
        weights[:] = [w for w in weights if w not in impossible]
        facts.extend([f"{_listed('A', impossible)} ({why})"] if impossible else [])

    # The q + 1 words that two independent ones span, up to scalars, weigh at most q n together.
    rule_out([w for w in weights if w > q * (n - d)], "above q(n - d)")
    p = field(q).p
    if q == p and d % p == 0 and n == griesmer_length(q, k, d):
        divisor = p_part(d, p)
        rule_out([w for w in weights if w % divisor], f"by Ward's theorem, {divisor} divides every weight")
    # Off the support of a word of weight w < d q / (q - 1) lies an [n - w, k - 1, >= d - w + w / q] code.
    light = [w for w in weights if w * (q - 1) < d * q]
    rule_out([w for w in light if exclusion(q, n - w, k - 1, d - w + -(-w // q), depth - 1)], "no residual code")
    return weights, facts


@cache
def exclusion(q: int, n: int, k: int, d: int, depth: int = DEPTH) -> str | None:
    """Why there is no [n, k, >= d] code over GF(q); None if that is not shown."""
    if n < griesmer_length(q, k, d):
        return "the Griesmer bound"
    if d > upper_bound(q, n, k):
        return "the sphere-packing bound"
    if depth == 0 or k < 3 or d < 3 or n - d > MOST_WEIGHTS:
        return None
    weights, facts = _possible_weights(q, n, k, d, depth)
    if d not in weights:
        return f"{'; '.join(facts)}; but a word of weight {d} is needed"
    # Shortening on the support of a dual word of weight j <= k leaves an [n - j, k - j + 1, d] code.
    absent = [j for j in range(1, k + 1) if exclusion(q, n - j, k - j + 1, d, depth - (j > 1))]
    facts += [f"{_listed('B', absent)} (no shortened code)"] if absent else []
    constraints = [Constraint([int(w == d) for w in weights], 1)]
    if heavy := [w for w in weights if 2 * w > q * n - q * d + d]:  # two such words would weigh too much, as above
        constraints.append(Constraint([-(w in heavy) for w in weights], -1))
        facts.append(f"at most {q - 1} words weigh {heavy[0]} or more")
    columns = (islice(krawtchouk(q, n, w), min(n, k + 4) + 1) for w in [0, *weights])
    for j, (at_zero, *values) in enumerate(zip(*columns, strict=True)):  # q^k B_j = sum of A_w K_j(w)
        row, bound = [(q - 1) * value for value in values], q**k * (j == 0) - at_zero
        constraints.append(Constraint(row, bound))
        if j == 0 or j in absent:
            constraints.append(Constraint([-a for a in row], -bound))
    if (cases := cases_to_refute(constraints, STEPS_A_LEVEL * depth**2)) is None:
        return None
    whole = f" with every A_w a multiple of {q - 1} ({cases} cases)" * (cases > 1)
    return "; ".join([*facts, f"then the MacWilliams identities have no solution{whole}"])


@cache
def _first_possible(q: int, k: int, d: int) -> tuple[int, str]:
    n, reason = griesmer_length(q, k, d), GRIESMER
    while why := exclusion(q, n, k, d):
        n, reason = n + 1, f"there is no [{n},{k},{d}] code: {why}"
    return n, reason


def least_length(q: int, k: int, d: int) -> tuple[int, str]:
    """A proved lower bound on n_q(k, d), and its reason."""
    n, reason = _first_possible(q, k, d)
    for lost in range(1, min(d, q)):
        shorter, why = _first_possible(q, k, d - lost)
        if shorter + lost > n:
            n, reason = shorter + lost, f"a shorter code could be punctured, and {why}"
    return n, reason
