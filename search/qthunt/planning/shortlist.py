"""The families of the best surveys, each with each distance that it could reach, and what that would cost a cell."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qthunt.planning.forecasts import estimates
from qthunt.planning.forecasts.calibration import account_of, region_of
from qthunt.planning.goals import Goals
from qthunt.planning.memory import Memory, Page, Surveyed
from qthunt.stages.work import RatedFamily, family_subject
from qthunt_engine.fields import Floats

MOST_OPTIONS = 6000  # beyond this, the dearest surveys are set aside until the price of a cell has risen to theirs
MOST_SURVEYS = 600  # likewise
UNRATED = -1  # stands for the version of the goals of an earlier sitting
MOST_OFFENDERS = 60  # a distance above the aim is no option if it expects more
USUAL_GAP = 3.0  # by how much a first trial that comes as close as forecast ends further off
WORST_SURPRISE = 25.0  # a trial that misses its forecast by more says nothing further
SURPRISE_SHARE = 0.3  # of what trials missed their forecasts by, held against the untried
PATIENCE = 0.5  # the share of the time that a candidate is worth which like families may spend in vain
HANDICAPS = {"tails": 0.5, "columns": 0.5, "orthogonal": 2.0}  # in gaps: they search fewer candidates a second

_OPTION = np.dtype(
    [
        ("survey", np.int64),  # its number in the shortlist
        ("family", np.int64),  # its number in that survey
        ("n", np.int64),
        ("k", np.int64),
        ("d", np.int64),
        ("region", np.int64),  # the two accounts that correct its forecast
        ("kind", np.int64),
        ("like", np.int64),  # the same for the families of a survey that share their faults
        ("forecast", np.float64),  # the gap to expect
        ("gap", np.float64),  # the gap that its trials have shown, or infinity
        ("spent", np.float64),  # on those trials
        ("search", np.float64),  # seconds to a candidate
        ("proof", np.float64),  # seconds
        ("cells", np.float64),
    ]
)


class Option(NamedTuple):
    """A family with a distance to try for, and the reasons."""

    page: Page
    rated: RatedFamily
    d: int
    region: int
    search: float  # seconds to a candidate, before the correction
    correction: float
    proof: float
    cells: float

    @property
    def cost(self) -> float:
        return (self.search * self.correction + self.proof) / self.cells


class Shortlist:
    def __init__(self, goals: Goals, memory: Memory) -> None:
        self.goals = goals
        self.memory = memory
        self._options: NDArray[np.void] = np.zeros(0, _OPTION)  # by the number of their survey
        self._surveys: dict[int, tuple[Surveyed, list[RatedFamily]]] = {}
        self._numbers: dict[Page, int] = {}
        self._last_number = 0
        self._version = goals.version  # by which the options' cells were counted
        stored = ((done.cost, UNRATED, page) for page, done in memory.surveys.items() if page.k in goals.dimensions)
        self._aside = sorted(stored)  # each cost comes with the version of the goals that it was counted by

    def _rows(self, page: Page) -> slice:
        number = self._numbers.get(page, -1)
        return slice(*np.searchsorted(self._options["survey"], [number, number + 1]).tolist())

    def _is_option(self, rated: RatedFamily, d: int) -> bool:
        goals = self.goals
        if not d >= goals.needs[rated.n, rated.k] > 0:
            return False
        return bool(rated.difficulty(d) < MOST_OFFENDERS or d == goals.aims[rated.n, rated.k] or goals.request.pin)

    def _options_of(self, page: Page, families: list[RatedFamily]) -> NDArray[np.void]:
        listed = [
            (number, rated, d)
            for number, rated in enumerate(families)
            for d in range(rated.first, rated.first + len(rated.difficulties))
            if self._is_option(rated, d)
        ]
        rows = [rated for _, rated, _ in listed]
        options = np.zeros(len(listed), _OPTION)
        options["survey"] = self._last_number
        options["family"] = [number for number, _, _ in listed]
        options["n"] = [rated.n for rated in rows]
        options["k"] = [rated.k for rated in rows]
        options["d"] = [d for _, _, d in listed]
        options["kind"] = [account_of(rated.kind) for rated in rows]
        options["like"] = [2 * rated.blocks + (rated.kind == "orthogonal") for rated in rows]
        q, n, k, d = self.goals.problem.q, options["n"], options["k"], options["d"]
        blocks = np.array([rated.blocks for rated in rows], np.int64)
        options["region"] = region_of(q, n, k)
        options["forecast"] = estimates.forecast_gap(
            q,
            n=blocks * page.m,
            k=k,
            d=d,
            m=page.m,
            offenders=[rated.difficulty(d) for _, rated, d in listed],
            sampling=estimates.sampling_seconds(q, n, k, d, page.m),
        )
        options["forecast"] += [HANDICAPS.get(rated.kind, 0) for rated in rows]
        bound = np.array([rated.bound(d) for _, rated, d in listed], np.int64)
        options["proof"] = estimates.rough_proof_seconds(q, blocks * page.m, k, bound, index=blocks)
        options["cells"] = self._worth(options)
        return options[options["proof"] < estimates.LONGEST_PROOF]

    def _worth(self, options: NDArray[np.void]) -> Floats:
        """Nothing for a code that a candidate gives already."""
        code = options["n"], options["k"], options["d"]
        return np.where(self.goals.pursues(*code), self.goals.worth(*code), 0)

    def add(self, done: Surveyed, families: list[RatedFamily]) -> Floats:
        """Take in a survey, and return the costs of its options."""
        self.remove({done.page})
        self._last_number += 1
        self._numbers[done.page] = self._last_number
        self._surveys[self._last_number] = done, families
        self._options = np.concatenate([self._options, self._options_of(done.page, families)])
        self.update(done.page)
        costs = self._costs(self._options[self._rows(done.page)])
        done.cost = float(costs.min(initial=math.inf))
        if len(self._options) > MOST_OPTIONS or len(self._surveys) > MOST_SURVEYS:
            self._set_aside()
        return costs

    def remove(self, pages: set[Page]) -> None:
        numbers = [self._numbers.pop(page) for page in pages if page in self._numbers]
        if numbers:
            self._options = self._options[~np.isin(self._options["survey"], numbers)]
        for number in numbers:
            del self._surveys[number]

    def _follow_progress(self, options: NDArray[np.void], families: list[RatedFamily], key: str | None) -> None:
        swept = None  # the number of a family that has no code of some distance, and so none of a greater one
        for row, (number, d) in enumerate(zip(options["family"].tolist(), options["d"].tolist(), strict=True)):
            rated = families[number]
            if key not in (None, rated.key):
                continue
            progress = self.memory.progress.get(family_subject(rated.key, self.goals.request.method, d))
            options["gap"][row] = progress.standing_gap if progress else math.inf
            options["spent"][row] = progress.spent if progress else 0
            if progress and progress.exhausted and d >= self.goals.aims[rated.n, rated.k]:
                swept = number
            if swept == number:
                options["proof"][row] = math.inf

    def update(self, page: Page, key: str | None = None) -> None:
        """Follow the progress of one family of a survey, or of all.

        A forecast misses much, such as a weak subcode, and families on as many blocks of one ring share such faults.
        So those that were tried have a say for the others.
        """
        if page not in self._numbers:
            return
        options = self._options[self._rows(page)]
        self._follow_progress(options, self._surveys[self._numbers[page]][1], key)
        like, forecast = options["like"], options["forecast"]
        wanted = options["cells"] > 0
        tried = np.isfinite(options["gap"])
        telling = tried & wanted & (options["kind"] != account_of("columns"))
        missed = np.where(telling, np.minimum(WORST_SURPRISE, options["gap"] - forecast - USUAL_GAP), 0)
        surprise = np.maximum(0, np.bincount(like, missed) / np.maximum(1, np.bincount(like, telling)))[like]
        gap = np.where(tried, options["gap"], forecast + SURPRISE_SHARE * surprise)
        own = estimates.search_seconds(np.maximum(estimates.FIRST_EFFORT, 2 * options["spent"]), gap)
        in_vain = np.bincount(like, options["spent"] * wanted)[like]
        options["search"] = own * self.goals.combing(options["n"], options["k"]) + in_vain / PATIENCE

    def _costs(self, options: NDArray[np.void]) -> Floats:
        search = options["search"] * self.memory.calibration.correction(options["region"], options["kind"])
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray((search + options["proof"]) / options["cells"])

    def _all_costs(self) -> Floats:
        if self._version != self.goals.version:
            self._version = self.goals.version
            self._options["cells"] = self._worth(self._options)
        return self._costs(self._options)

    def note_costs(self) -> None:
        """Give each survey the cost of its best option, for the store."""
        numbers = np.array(sorted(self._surveys))
        costs = np.full(len(numbers), np.inf)
        np.minimum.at(costs, np.searchsorted(numbers, self._options["survey"]), self._all_costs())
        for number, cost in zip(numbers.tolist(), costs.tolist(), strict=True):
            done, _ = self._surveys[number]
            if done.cost != cost:
                done.cost = cost
                self.memory.rated.add(done.page)

    def _set_aside(self) -> None:
        """Drop the dearest third of the surveys, until `recall` wants them."""
        self.note_costs()
        ranked = sorted((done.cost, self._version, done.page) for done, _ in self._surveys.values())
        dearest = ranked[max(1, 2 * len(ranked) // 3) :]
        self._aside = sorted(self._aside + dearest)
        self.remove({page for _, _, page in dearest})

    def recall(self, price: float) -> bool:
        """Take back a survey that was set aside below this cost, if any. At an infinite cost, once for new goals."""
        if not self._aside:
            return False
        cost, version, page = self._aside[0]
        if cost > price or (cost == price and (cost < math.inf or version == self.goals.version)):
            return False
        del self._aside[0]
        done = self.memory.surveys.get(page)
        if page not in self._numbers and done and done.cost == cost:
            self.add(done, done.rated_families)
            self.memory.rated.add(page)
        return True

    def ranked(self, count: int) -> list[Option]:
        """The cheapest options."""
        costs = self._all_costs()
        rows = [costs.argmin()] if count == 1 and len(costs) else np.argsort(costs, kind="stable")[:count].tolist()
        return [self._option(self._options[row]) for row in rows if costs[row] < math.inf]

    def _option(self, row: np.void) -> Option:
        done, families = self._surveys[int(row["survey"])]
        return Option(
            page=done.page,
            rated=families[row["family"]],
            d=int(row["d"]),
            region=int(row["region"]),
            search=float(row["search"]),
            correction=float(self.memory.calibration.correction(row["region"], row["kind"])),
            proof=float(row["proof"]),
            cells=float(row["cells"]),
        )
