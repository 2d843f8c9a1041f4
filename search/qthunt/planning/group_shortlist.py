"""The families that surveys of groups have found, each with each distance that it could reach."""

import math
from typing import NamedTuple

import numpy as np

from qthunt import costs
from qthunt.planning.forecasts import estimates
from qthunt.planning.forecasts.estimates import Progress
from qthunt.planning.goals import Goals
from qthunt.planning.group_shelves import draw_seconds
from qthunt.planning.memory import Memory
from qthunt.stages.groups.family import GroupFamily
from qthunt.stages.work import RatedFamily
from qthunt_engine.fields import Floats, Integers
from qthunt_engine.groups.monomial import Group

MOST_OFFENDERS = 22  # of a distance that is worth a thought
MOST_OPTIONS = 3000  # beyond this, the dearer half is dropped

_OPTION = np.dtype(
    [(name, np.int64) for name in ("n", "k", "d")]
    + [(name, np.float64) for name in ("offenders", "draw", "search", "proof", "cells")]
)


class GroupOption(NamedTuple):
    """A family with a distance to try for, and the reasons. Times are in seconds."""

    family: GroupFamily
    d: int
    offenders: float
    search: float
    proof: float
    cells: float

    @property
    def cost(self) -> float:
        return (self.search + self.proof) / self.cells


class GroupShortlist:
    """Their offenders are counted and not forecast, so the time to a find is that of e^offenders draws."""

    def __init__(self, goals: Goals, memory: Memory, horizon: float) -> None:
        self.goals, self.memory = goals, memory
        self._horizon = horizon
        self._options = np.zeros(0, _OPTION)
        self._families: list[GroupFamily] = []  # one for each option
        self._version = -1

    def add(self, group: Group, families: list[RatedFamily]) -> None:
        listed = [
            (rated, d, offenders)
            for rated in families
            for d, offenders in enumerate(rated.difficulties, rated.first)
            if offenders < MOST_OFFENDERS and d <= self.goals.upper[rated.n, rated.k]
        ]
        if not listed:
            return
        options = np.array([(rated.n, rated.k, d, offenders, 0, 0, 0, 0) for rated, d, offenders in listed], _OPTION)
        code = options["n"], options["k"], options["d"]
        options["draw"] = draw_seconds(self.goals, *code, group.order, options["offenders"])
        bounds = [rated.bound(d) for rated, d, _ in listed]
        proof = self.goals.proof_seconds(options["n"], options["k"], bounds, index=families[0].blocks)
        options["proof"] = estimates.deferred(proof, self._horizon)
        self._options = np.concatenate([self._options, options])
        self._families += [GroupFamily.from_key(group, rated.key) for rated, _, _ in listed]
        for rated in families:
            self.update(rated.n, rated.k)
        self._version = -1

    def update(self, n: int, k: int) -> None:
        """Follow the trials in one cell. Its families share their faults, so time spent in vain counts against all."""
        options = self._options
        rows = np.flatnonzero((options["n"] == n) & (options["k"] == k))
        tried = [self.memory.progress.get((self._families[row].key, options["d"][row]), Progress()) for row in rows]
        for row, own in zip(rows, tried, strict=True):
            offenders = own.gap if own.gap < math.inf else options["offenders"][row] + costs.FLATTERY
            draws = math.exp(min(offenders, 2 * MOST_OFFENDERS)) + costs.CANDIDATE_DRAWS
            in_cell = np.dot([each.spent for each in tried], options["d"][rows] == options["d"][row])
            search = draws * options["draw"][row] + costs.IN_VAIN * (own.spent + in_cell)
            options["search"][row] = math.inf if own.exhausted else search

    def _keep(self, rows: Integers) -> None:
        self._options = self._options[rows]
        self._families = [self._families[row] for row in rows]

    def _costs(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray((self._options["search"] + self._options["proof"]) / self._options["cells"])

    def ranked(self, count: int) -> list[GroupOption]:
        """The cheapest options."""
        goals = self.goals
        if self._version != goals.version:
            self._version = goals.version
            needs = goals.needs[self._options["n"], self._options["k"]]
            self._keep(np.flatnonzero((needs > 0) & (self._options["d"] >= needs)))
            code = self._options["n"], self._options["k"], self._options["d"]
            self._options["cells"] = np.where(goals.pursues(*code), goals.worth(*code), 0)
            if len(self._options) > MOST_OPTIONS:
                self._keep(np.argsort(self._costs(), kind="stable")[: MOST_OPTIONS // 2])
        all_costs = self._costs()
        rows = [row for row in np.argsort(all_costs, kind="stable")[:count] if all_costs[row] < math.inf]
        reasons = self._options[list(GroupOption._fields[1:])]
        return [GroupOption(self._families[row], *reasons[row].item()) for row in rows]
