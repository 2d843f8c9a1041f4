"""Choosing the next group to survey: of all lengths and groups, the one that promises a cell soonest."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qthunt import costs
from qthunt.planning.forecasts.calibration import GROUPS
from qthunt.planning.goals import Goals
from qthunt.planning.group_shelves import Shelf, Traits
from qthunt.planning.memory import Memory, Page, Surveyed
from qthunt.planning.requests.group_pins import ShiftPin
from qthunt.stages.groups.family import units_of
from qthunt.stages.work import GroupSurvey, Outcome, RatedFamily
from qthunt_engine.groups import listing
from qthunt_engine.groups.metacyclic import Metacyclic
from qthunt_engine.groups.monomial import Group

# Each has a second figure, for a search that has nothing else to try.
MOST_SURVEYS = 6, 40  # of one group
MOST_OFFENDERS = 14, 22  # of a family that is worth listing
SCATTER = 0.3  # of the log of a group's odds, so that runs with different seeds take up different groups


class GroupSweep:
    """`best` and `take` give the survey of a group that promises a cell soonest.

    The groups of a length are listed only once a typical one would be the best choice. Until then that stands for them.
    """

    def __init__(self, goals: Goals, memory: Memory, horizon: float, seed: int) -> None:
        self.goals, self.memory = goals, memory
        self._horizon, self._seed = horizon, seed
        pin = goals.request.pin
        self._pinned = pin.groups if isinstance(pin, ShiftPin) else ()
        self._groups: dict[int, Sequence[Metacyclic | Group]] = {}  # of the lengths that are listed
        self._shelves: dict[int, Shelf] = {}
        self._versions: dict[int, int] = {}  # of the goals by which each length was rated
        lengths = {group.n for group in self._pinned}
        if not pin and goals.searches_rings and (goals.request.derives or goals.problem.constraint):
            lengths = set(np.flatnonzero(goals.aims.any(axis=1)).tolist())
        surveyed = {page.m for page in memory.surveys if page.k == 0}
        for n in sorted(lengths):
            stabilised = Traits(listing.LARGEST_STABILISER * n, blocks=1, odds=costs.STABILISED_ODDS)
            typical = [Traits(n, blocks=3), stabilised]
            if goals.problem.constraint:
                typical.append(Traits(n / 2, blocks=2, odds=2 * costs.CYCLIC_ODDS))
            self._shelves[n] = Shelf(n, typical)
            if self._pinned or n in surveyed:
                self._list(n)
            self._rate(n)

    def _list(self, n: int) -> None:
        problem = self.goals.problem
        if self._pinned:
            self._groups[n] = [group for group in self._pinned if group.n == n]
        elif problem.constraint:
            self._groups[n] = listing.keeping(problem.q, n, units_of(problem))
        else:
            self._groups[n] = listing.of_length(problem.q, n)
        shelf = self._shelves[n] = Shelf(n, list(map(Traits.of, self._groups[n])))
        shelf.odds *= np.random.default_rng([self._seed, n]).lognormal(0, SCATTER, shelf.odds.shape)
        shelf.standing[:] = list(map(self._standing, self._groups[n]))

    def _surveys(self, group: Metacyclic | Group) -> Iterator[Surveyed]:
        page = Page.of_group(group.n, group.name)
        while page in self.memory.surveys:
            yield self.memory.surveys[page]
            page = page.next

    def _standing(self, group: Metacyclic | Group) -> float:
        """A group promises less for each survey that it has had. One with short orbits takes after its long ones."""
        done = list(self._surveys(group))
        if done and (done[-1].last or len(done) >= MOST_SURVEYS[self.goals.has_only_groups]):
            return 0.0
        standing = math.pow(1 + len(done), -costs.SURVEY_DECLINE)
        if isinstance(group, Metacyclic) and group.t > 1 and group.orbits[-1].m < group.m:
            body = replace(group, orbits=group.orbits[:1] * group.orbits.count(group.orbits[0]))
            first = next(self._surveys(body), None)
            standing *= costs.BODY_ODDS[bool(first.rated_families)] if first else costs.UNTRIED_BODY_ODDS
        return standing

    def stored_families(self) -> Iterator[tuple[Group, list[RatedFamily]]]:
        """Those that the surveys of earlier sittings have listed."""
        for group in (group for groups in self._groups.values() for group in groups):
            families = [rated for done in self._surveys(group) for rated in done.rated_families]
            if families:
                yield group.group(), families

    def _rate(self, n: int) -> None:
        self._versions[n] = self.goals.version
        self._shelves[n].rate(self.goals, self._horizon, self.memory.calibration.factor(GROUPS))

    def _front(self) -> Shelf:
        return min(self._shelves.values(), key=lambda shelf: shelf.cost / shelf.correction)

    def best(self, rival: float) -> float:
        """The seconds a cell of the next survey. That is up to date if it is less than the cost of a rival item."""
        while self._shelves:
            shelf = self._front()
            cost = shelf.cost * self.memory.calibration.factor(GROUPS) / shelf.correction
            is_fresh = self._versions[shelf.n] == self.goals.version
            if cost >= rival or (is_fresh and shelf.n in self._groups):
                return cost
            if is_fresh:
                self._list(shelf.n)
            self._rate(shelf.n)
        return math.inf

    def review(self, count: int) -> bool:
        """Rate so many of the lengths that are most out of date, and return whether there was one."""
        stale = sorted((version, n) for n, version in self._versions.items() if version != self.goals.version)
        for _, n in stale[:count]:
            self._rate(n)
        return bool(stale)

    def take(self) -> GroupSurvey:
        shelf = self._front()
        n, group = shelf.n, self._groups[shelf.n][shelf.place]
        goals = {k: int(self.goals.aims[n, k]) for k in shelf.chances}
        number = len(list(self._surveys(group)))
        seed = int(np.random.default_rng([self._seed, n, shelf.place, number]).integers(1 << 62))
        shelf.standing[shelf.place] = 0.0  # until its outcome is in
        shelf.tried[list(goals)] += list(shelf.chances.values())
        self.memory.calibration.expected[GROUPS] += sum(shelf.chances.values())
        self._rate(n)
        most = MOST_OFFENDERS[self.goals.has_only_groups]
        return GroupSurvey(self.goals.problem, group.group(), goals, most, number, seed)

    def accept(self, survey: GroupSurvey, outcome: Outcome) -> None:
        self.memory.surveys[Page.of(survey)] = Surveyed.of(survey, outcome)
        for n in self._groups.keys() & range(survey.group.n, survey.group.n + listing.LONGEST_SHORT_ORBIT + 1):
            kin = [i for i, group in enumerate(self._groups[n]) if f"{group.name}+".startswith(f"{survey.group.name}+")]
            if kin:  # the group itself, and it with short orbits
                self._shelves[n].standing[kin] = [self._standing(self._groups[n][i]) for i in kin]
                self._rate(n)
