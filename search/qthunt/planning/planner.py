"""Choosing the next work item: of all surveys, trials, proofs and codes to build on, the fewest seconds a cell."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from qthunt.planning import exhausted
from qthunt.planning.building import BuildingQueue
from qthunt.planning.claim_queue import ClaimQueue, QueuedClaim
from qthunt.planning.forecasts import estimates
from qthunt.planning.forecasts.calibration import BUILDING, GROUP_SURVEYS_SHARE, GROUPS, SURVEYS, account_of, region_of
from qthunt.planning.forecasts.estimates import Progress
from qthunt.planning.goals.goals import Cell, Goals
from qthunt.planning.group_shortlist import GroupShortlist
from qthunt.planning.group_sweep import GroupSweep
from qthunt.planning.memory import Memory, Page, Surveyed
from qthunt.planning.propagating import derive
from qthunt.planning.shortlist import Option, Shortlist
from qthunt.planning.sweep import Sweep
from qthunt.problems import Problem
from qthunt.stages import work
from qthunt.stages.groups.family import GroupFamily
from qthunt.stages.improvement import MOST_REMOVED
from qthunt.stages.work import Claim, Find, GroupSurvey, GroupTrial, Improvement, Item, Outcome, Survey, Trial
from qthunt_tables.propagation import SIZE

BUILD_FIRST_SECONDS = 10.0  # before a longer proof, look for a better code near the candidate
BUILD_FIRST_SHARE = 0.02  # of the time of that proof
RINGS_FIRST, GROUPS_SHARE = 2.0, 0.35  # towards a target: nominal seconds without groups, and their share after that
REVIEW_EVERY = 10  # items, after which the sweep rates one more dimension afresh
NOTE_EVERY = 300  # items, after which the store hears of the surveys' costs
LARGEST_SHORTFALL = 4  # in a search of many cells, a code further below its goal is not worth its proof
RUNNERS_UP = 3  # a further page of a survey should offer about what the option in this place does
BARREN_PAGE = 6  # if a page has no option at all, the next costs so many times the forecast


class _Booking(NamedTuple):
    """An item under way: the accounts that it goes to, and its forecast seconds to a candidate."""

    region: int
    kind: int
    search: float
    source: Page | QueuedClaim | None = None


class _Choice(NamedTuple):
    cost: float  # seconds a cell
    make: Callable[[], Item]


class Planner:
    """Call `next_item` for work and `accept` with each outcome. A proof longer than `horizon` comes last."""

    def __init__(self, goals: Goals, memory: Memory, seed: int, horizon: float = math.inf) -> None:
        self.goals = goals
        self.request = goals.request
        self.problem = goals.problem
        self.memory = memory
        self.seed = seed
        self.least_effort = 0.0  # to be raised where short items would swamp the coordinator
        self._horizon = horizon if goals.counts_cells else math.inf
        self._held: dict[Cell, Find] = {}  # the best proved code of each cell
        self._bookings: dict[Page | int, _Booking] = {}  # by the pages of surveys, and the seeds of other items
        self._ranges: dict[int, QueuedClaim] = {}  # by the id of each range of a proof that is under way
        self._items = 0
        self._spent = self._spent_on_groups = 0.0  # nominal seconds in this sitting
        self._choice: _Choice | None = None
        self._choice_version = goals.version
        self._building = BuildingQueue(goals, memory, self._held)
        known = self._keep(memory.finds)
        self.claim_queue = ClaimQueue(goals, memory, self._horizon)
        self._derive(known)
        floors = exhausted.shipped(self.problem) if goals.wants_only_records else {}
        self.sweep = Sweep(goals, memory, self._horizon, floors)
        self.shortlist = Shortlist(goals, memory)
        self.group_sweep = GroupSweep(goals, memory, self._horizon, seed)
        self.group_shortlist = GroupShortlist(goals, memory, self._horizon)
        for group, families in self.group_sweep.stored_families():
            self.group_shortlist.add(group, families)

    @property
    def _groups_have_time(self) -> bool:
        """For new records, groups compete freely. Other goals are mostly known codes, which the rings reach sooner."""
        if self.goals.counts_cells or self.goals.has_only_groups:
            return True
        return self._spent_on_groups < GROUPS_SHARE * (self._spent - RINGS_FIRST)

    def _against_groups(self, best: _Choice) -> _Choice:
        for option in self.group_shortlist.ranked(1):
            if option.cost < best.cost:
                best = _Choice(option.cost, partial(self._group_trial, option.family, option.d))
        cost = self.group_sweep.best(rival=best.cost)
        return _Choice(cost, self.group_sweep.take) if cost < best.cost else best

    def _choose(self) -> _Choice:
        claim_cost, queued = self.claim_queue.best()
        while True:
            choices = [_Choice(self._building.best(), self._improvement)]
            if queued:
                choices.append(_Choice(claim_cost, partial(self._proof, queued)))
            for option in self.shortlist.ranked(1):
                choices.append(_Choice(option.cost, partial(self._trial, option)))
            best = min(choices, key=lambda choice: choice.cost)
            while self.sweep.best() < best.cost and self.sweep.refresh():
                pass
            best = min(best, _Choice(self.sweep.best(), self._survey), key=lambda choice: choice.cost)
            if best.cost == math.inf or self._groups_have_time:
                best = self._against_groups(best)
            if best.cost == math.inf and (self.sweep.review_all() or self.group_sweep.review(SIZE)):
                continue
            if not self.shortlist.recall(best.cost):
                return best

    def peek(self) -> float:
        """The seconds a cell of the next item; infinite if there is none for now."""
        if self.claim_queue.urgent:
            return 0.0
        if not self._choice or self._choice_version != self.goals.version:
            self._choice = self._choose()
            self._choice_version = self.goals.version
        return self._choice.cost

    def next_item(self) -> Item | None:
        if self.claim_queue.urgent:
            return self.claim_queue.urgent.popleft()
        if self.peek() == math.inf or not self._choice:
            return None
        item = self._choice.make()
        self._choice = None
        self._items += 1
        if self._items % REVIEW_EVERY == 0:
            self.sweep.review()
            self.group_sweep.review(1)
        if self._items % NOTE_EVERY == 0:
            self.shortlist.note_costs()
        return item

    def _book(self, key: work.Subject, least_effort: float = 0.0) -> tuple[Problem, float, int, int]:
        """The fields of the next `Turn` of a subject, whose effort counts as spent from now on."""
        progress = self.memory.progress.setdefault(key, Progress())
        digest = hashlib.sha256(repr((self.seed, key, progress.trials)).encode()).digest()
        effort, number = max(self.least_effort, least_effort, progress.effort), progress.trials
        progress.trials += 1
        progress.spent += effort
        return self.problem, effort, number, int.from_bytes(digest[:7])

    def _survey(self) -> Survey:
        survey, region, search = self.sweep.take()
        pin = self.request.pin
        if pin:
            survey = replace(survey, pinned=True, indices=pin.indices, h=pin.check_polynomial(survey.m, survey.a))
        self._bookings[Page.of(survey)] = _Booking(region, SURVEYS, search)
        return survey

    def _distance_to_beat(self, n: int, k: int, goal: int) -> int:
        """A code that falls short of its trial's target is still worth proving if it is better than this."""
        if not self.goals.asked[n, k] or self.goals.wants_only_records:
            return n
        held = self._held[n, k].d if (n, k) in self._held else 0
        if len(self.request.ks) * len(self.request.ns) > 1:
            return max(held, goal - LARGEST_SHORTFALL)
        return held

    def _trial(self, option: Option) -> Trial:
        family, k, method = option.rated.family, option.rated.k, self.request.method
        body = family.n - family.columns
        goals = self.goals.aims[body : body + self.goals.most_columns + 1, k].tolist()
        goals[family.columns] = option.d
        held = self._distance_to_beat(body, k, goals[0])
        item = Trial(*self._book(work.family_subject(family.key, method, option.d)), family, tuple(goals), held, method)
        self._bookings[item.seed] = _Booking(option.region, account_of(family.kind), option.search, option.page)
        self.shortlist.update(option.page, family.key)
        return item

    def _group_trial(self, family: GroupFamily, d: int) -> GroupTrial:
        item = GroupTrial(*self._book((family.key, d)), family, d)
        self.group_shortlist.update(family.n, family.k)
        return item

    def _building_on(self, code: Claim | Find, least_effort: float = 0.0) -> Improvement:
        n, k, d, _ = code.parameters
        goals = self.goals.near(n, k, d, reach=MOST_REMOVED)
        return Improvement(*self._book(work.code_subject(n, k, d), least_effort), code.construction, n, k, d, goals)

    def _proof(self, queued: QueuedClaim) -> Item:
        seconds = queued.claim.seconds_left
        may_be_outdone = self.request.builds and not self.request.target and not queued.built_on
        queued.built_on = True
        if may_be_outdone and BUILD_FIRST_SECONDS < seconds < self._horizon:
            self.claim_queue.set_busy(queued, True)
            item = self._building_on(queued.claim, min(estimates.LONGEST_EFFORT, BUILD_FIRST_SHARE * seconds))
            self._bookings[item.seed] = _Booking(region=0, kind=BUILDING, search=math.inf, source=queued)
            return item
        part = self.claim_queue.take(queued)
        if isinstance(part, work.ProofRange):
            self._ranges[id(part)] = queued
        return part

    def _improvement(self) -> Improvement:
        find, seconds = self._building.take()
        item = self._building_on(find)
        self._bookings[item.seed] = _Booking(int(region_of(self.problem.q, find.n, find.k)), BUILDING, seconds)
        self._building.add(find)
        return item

    def _keep(self, finds: list[Find]) -> list[Find]:
        """Take in proved codes, and return those that are the best so far for their cell."""
        kept, pin = [], self.request.pin
        for find in finds:
            held = self._held.get((find.n, find.k))
            if (not pin or pin.has(find)) and (not held or held.d < find.d):
                self._held[find.n, find.k] = find
                kept.append(find)
        self.goals.add(find.parameters for find in kept if self.goals.asked[find.n, find.k])
        for find in kept:
            self._building.add(find)
        return kept

    def _derive(self, finds: list[Find]) -> None:
        """Bring the codes that lie outside the request into it."""
        for find in finds:
            if self.request.derives and not self.goals.asked[find.n, find.k]:
                claim = derive(find, self.goals.wanted)
                if claim:
                    self.claim_queue.hurry(claim)

    def _add_survey(self, survey: Survey, outcome: Outcome, booking: _Booking) -> None:
        done, surveys = Surveyed.of(survey, outcome), self.memory.surveys
        outdated = done.page.next
        while surveys.pop(outdated, None):
            self.shortlist.remove({outdated})
            outdated = outdated.next
        surveys[done.page] = done
        costs = np.sort(self.shortlist.add(done, outcome.rated_families))[:RUNNERS_UP]
        costs = costs[np.isfinite(costs)]
        promise = float(costs[-1]) if len(costs) else BARREN_PAGE * booking.search
        done.promise = promise * (1 + (done.page.number + 1) ** 2)
        self.sweep.note(done.page)

    def _settle_booking(self, item: Survey | Trial | Improvement, outcome: Outcome, candidates: int) -> None:
        booking = self._bookings.pop(Page.of(item) if isinstance(item, Survey) else item.seed, None)
        if not booking:
            return
        if booking.search < math.inf:
            self.memory.calibration.enter(booking.region, booking.kind, outcome.spent / booking.search, candidates)
        if isinstance(item, Survey):
            self._add_survey(item, outcome, booking)
        elif isinstance(item, Trial) and isinstance(booking.source, Page):
            self.memory.calibration.credit_surveys(candidates)
            self.shortlist.update(booking.source, item.family.key)
        elif isinstance(booking.source, QueuedClaim):
            self.claim_queue.set_busy(booking.source, False)

    def accept(self, item: Item, outcome: Outcome) -> list[Find]:
        """Learn from an outcome, and return those of its finds that are the best so far for their cell."""
        meeting_goals = [find for find in outcome.finds if 0 < self.goals.needs[find.n, find.k] <= find.d]
        self._choice = None
        finds = self._keep(outcome.finds)
        self._derive(finds)
        self.claim_queue.accept(outcome, item if isinstance(item, Claim) else None)
        if id(item) in self._ranges:
            self.claim_queue.advance(self._ranges.pop(id(item)), outcome.steps)
        if isinstance(item, Trial | GroupTrial | Improvement):
            self.memory.progress[item.subject].learn(outcome.spent - item.effort, outcome.gap, outcome.exhausted)
        self._spent += outcome.spent
        self._spent_on_groups += outcome.spent if isinstance(item, GroupSurvey | GroupTrial) else 0
        if isinstance(item, GroupSurvey):
            self.group_sweep.accept(item, outcome)
            self.group_shortlist.add(item.group, outcome.rated_families)
        elif isinstance(item, GroupTrial):
            self.group_shortlist.update(item.family.n, item.family.k)
            self.memory.calibration.credit_surveys(len(outcome.claims + meeting_goals), GROUPS, GROUP_SURVEYS_SHARE)
        elif isinstance(item, Survey | Trial | Improvement):
            self._settle_booking(item, outcome, candidates=len(outcome.claims) + len(meeting_goals))
        return finds

    def survey_ahead(self, count: int, run: Callable[[Item], Outcome]) -> None:
        """Survey so many of the most promising rings, and as many groups while they promise more. Try nothing."""
        for _ in range(count):
            if self.sweep.best() < math.inf:
                survey = self._survey()
                self.accept(survey, run(survey))
        rival = min((option.cost for option in self.shortlist.ranked(1)), default=math.inf)
        for _ in range(count):
            if self.group_sweep.best(rival) < rival:
                group_survey = self.group_sweep.take()
                self.accept(group_survey, run(group_survey))
