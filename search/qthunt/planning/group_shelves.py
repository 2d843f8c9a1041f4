"""The groups of one length, and what a survey of each promises, by counts that need no matrix."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qthunt import costs
from qthunt.planning.forecasts import estimates
from qthunt.planning.goals import Goals
from qthunt.problems import Problem
from qthunt.stages.families.expectation import binomial_below
from qthunt.stages.groups.family import light_words, paying_divisor
from qthunt_engine.algebra.integers import p_part
from qthunt_engine.fields import Floats, Integers, field
from qthunt_engine.groups import listing
from qthunt_engine.groups.metacyclic import Metacyclic
from qthunt_engine.groups.monomial import Group
from qthunt_tables.propagation import SIZE

MOST_OFFENDERS = 11  # by the forecast, in a cell that is worth a survey
SPREAD = 5.0  # a survey takes the cells whose cost is within this factor of that of the whole
CELL_DECLINE = 4.0  # cells differ in how hard they are, so each survey of one lowers the chances of the next


class Traits(NamedTuple):
    """What the forecast knows of a group."""

    order: float
    blocks: float  # of its shift, which a proof pays for
    involutions: float = 0  # with an eigenvector
    odds: float = max(costs.SUBSTITUTION_ODDS)  # a factor for its chance to keep a good code

    @classmethod
    def of(cls, group: Metacyclic | Group) -> "Traits":
        if isinstance(group, Group):
            return cls(group.order, blocks=3)
        first, order = group.orbits[0], group.m * group.t
        copies = group.orbits.count(first)
        if group.t == 1:
            odds = costs.CYCLIC_ODDS * (copies if copies > 1 else costs.ONE_BLOCK_ODDS)
            odds *= costs.TAIL_ODDS ** (group.n % group.m)
        else:
            odds = costs.SUBSTITUTION_ODDS[min(listing.substitution_order(group), len(costs.SUBSTITUTION_ODDS)) - 1]
            odds *= costs.COPIES_ODDS if copies > 1 else 1.0
        modular = p_part(order, field(group.q).p)
        if modular > 1:
            odds *= costs.MODULAR_ODDS / modular
        stabiliser = group.t // first.blocks
        odds *= stabiliser**-costs.STABILISER_DECLINE * (1.0 if stabiliser % 2 else costs.EVEN_STABILISER_ODDS)
        return cls(order, group.n / group.m, listing.involutions(group), odds)


def draw_seconds(goals: Goals, n: ArrayLike, k: Integers, d: Integers, order: int, offenders: ArrayLike) -> Floats:
    """The time to make one member of a family, and to meet its first offender."""
    weighed = goals.problem.weighed_dimension(np.asarray(n), k)
    meeting = estimates.sampling_seconds(goals.problem.q, n, weighed, d, order)
    moving = costs.MEMBER_SECONDS + costs.MOVE_SECONDS * weighed * np.square(n)
    return np.asarray(moving + meeting / np.maximum(1, offenders))


class Shelf:
    """Some groups on n positions. `rate` gives the `cost` of the best survey, and the `place` of its group."""

    def __init__(self, n: int, traits: list[Traits]) -> None:
        self.n = n
        self.orders, self.blocks, self.involutions, self.odds = np.array(traits, float).reshape(-1, 4).T[:, :, None]
        self.standing = np.ones(len(traits))  # a further factor for the odds of each group; 0 to leave it out
        self.tried = np.zeros(SIZE)  # [k]: the sum of the chances of the surveys so far
        self.cost, self.place = math.inf, 0
        self.correction = 1.0  # by which it was rated
        self.chances: dict[int, float] = {}  # of a good family, for each k of that survey

    def _offenders(self, problem: Problem, k: Integers, d: Integers) -> Floats:
        """[group, cell]. The eigenvectors of an involution are a code of half the size, with orbits half as long."""
        q, n = problem.q, self.n
        halves = float(q) ** (problem.weighed_dimension(np.asarray(n), k) / 2) * math.gcd(2, q - 1) / (q - 1)
        fixed = binomial_below(q)[n // 2, (d + 1) // 2] * halves
        return np.asarray((light_words(problem, n, k, d) + 2 * self.involutions * fixed) / self.orders)

    def rate(self, goals: Goals, horizon: float, correction: float) -> None:
        """Splitting the space is paid once for all cells, so a survey takes cells as long as they lower its cost.

        Good families have been `correction` times rarer than forecast.
        """
        problem, k = goals.problem, np.flatnonzero(goals.aims[self.n])
        n: Integers = np.full(len(k), self.n)
        d = goals.aims[self.n, k].astype(np.int64)
        offenders = self._offenders(problem, k, d)
        if goals.has_only_groups:  # the best of them are tried however hopeless, as some are far better than chance
            offenders /= np.maximum(1, 2 * offenders.min(axis=0, initial=math.inf) / MOST_OFFENDERS)
        hopeful = (offenders <= MOST_OFFENDERS).any(axis=0) & (problem.cell_k(n, problem.dimension(n, k)) == k)
        hopeful &= goals.proof_seconds(n, k, d) < estimates.LONGEST_PROOF
        self.cost, self.correction = math.inf, correction
        if not hopeful.any():
            return
        n, k, d, offenders = n[hopeful], k[hopeful], d[hopeful], offenders[:, hopeful]
        divisor = paying_divisor(problem, self.n, k, d)
        reached = d + -d % divisor
        proof = goals.proof_seconds(n, k, reached - divisor + 1, index=1) * self.blocks**costs.JOIN_BY_INDEX
        rarity = goals.combing(n, k) * (1 + CELL_DECLINE * self.tried[k])
        by_rate = np.interp(problem.weighed_dimension(n, k) / n, *costs.GOOD_FAMILY_CHANCES)
        forecast = self.odds * self.standing[:, None] * by_rate / rarity * np.exp(-costs.RARER * offenders)
        chance = np.minimum(1, forecast / correction)
        draws = np.exp(costs.FOUND_OFFENDERS + costs.FOUND_SHARE * np.minimum(offenders, MOST_OFFENDERS))
        draw = draw_seconds(goals, n, k, d, self.n, costs.USUAL_OFFENDERS)
        seconds = costs.PROBE_DRAWS * draw + chance * (draws * draw + estimates.deferred(proof, horizon))
        cells = np.where(offenders <= MOST_OFFENDERS, chance * goals.worth(n, k, reached), 0)
        with np.errstate(divide="ignore", over="ignore"):
            alone = seconds / cells
            in_turn = np.arange(len(cells))[:, None], alone.argsort(axis=1)
            in_all = costs.SPLITTING_SECONDS * self.n + seconds[in_turn].cumsum(axis=1)
            totals = (in_all / cells[in_turn].cumsum(axis=1)).min(axis=1)
        self.cost, self.place = float(totals.min()), int(totals.argmin())
        taken = alone[self.place] <= SPREAD * self.cost
        self.chances = dict(zip(k[taken].tolist(), forecast[self.place, taken].tolist(), strict=True))
