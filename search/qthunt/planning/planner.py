"""Choosing the next work item: a survey of a ring, a trial of a family, or more work on a code in hand."""

import hashlib
import heapq
import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from qthunt.planning.derivation import derive
from qthunt.planning.goals import HOPELESS, Goals
from qthunt.planning.priorities import FIRST_EFFORT, SURVEY_SECONDS, Progress, forecast_gap, seconds_to_find
from qthunt.planning.request import LONGEST_PROOF, rough_proof_seconds
from qthunt.stages import odds
from qthunt.stages.tails import longest_tail
from qthunt.stages.work import MOST_COLUMNS, Claim, Find, Improvement, Item, Outcome, Prospect, Survey, Trial
from qthunt_engine.cyclotomic import roots, shift_constants

OPTIMISM = {2: 0.2, 3: 0.35, 4: 0.5}  # divisible codes have fewer offenders than random ones


class Ring(NamedTuple):
    """One page of the check polynomials of degree k for x^m - a."""

    k: int
    m: int
    a: int
    page: int


Entry = Ring | Prospect | Find | Claim


@dataclass
class Surveyed:
    goals: dict[int, int]
    prospects: list[Prospect]
    last: bool  # no further page


@dataclass
class Memory:
    """All that the planner has learnt, and all that a resumed run needs."""

    surveys: dict[Ring, Surveyed] = field(default_factory=dict)
    progress: dict[tuple[str, int], Progress] = field(default_factory=dict)  # by subject and target
    claims: list[Claim] = field(default_factory=list)
    finds: list[Find] = field(default_factory=list)


@cache
def _has_module(q: int, m: int, a: int, k: int) -> bool:
    """Whether some factors of x^m - a, each taken any number of times, have degrees that add up to k."""
    sums = {0}
    for degree in set(roots(q, m, a).degrees):
        sums = {total for start in sums for total in range(start, k + 1, degree)}
    return k in sums


def subject(item: Trial | Improvement) -> tuple[str, int]:
    """What an item's progress is filed under."""
    if isinstance(item, Trial):
        return item.family.key + " random" * (item.method == "random"), item.target
    return f"[{item.n},{item.k}]", item.d


class Planner:
    """Call `next_item` for work and `accept` with each outcome."""

    def __init__(self, goals: Goals, memory: Memory, seed: int) -> None:
        self.goals, self.request, self.memory, self.seed = goals, goals.request, memory, seed
        self._urgent: deque[Claim] = deque()
        self._busy: set[Ring] = set()
        self._in_proof: set[tuple[int, int]] = set()  # cells that get no other work until a long proof has ended
        self._held: dict[tuple[int, int], Find] = {}
        self._heap: list[tuple[float, int, Entry]] = []
        self._places: dict[int, int] = {}
        self._by_family: dict[str, Prospect] = {}
        self._claims, self._pushed, self._stale = list(memory.claims), 0, True
        for find in memory.finds:
            self._note(find)

    # The estimates

    def _ring_goals(self, ring: Ring) -> tuple[float, dict[int, int]]:
        """The best that a ring could offer, and the goals that are worth a look on it."""
        q, k, m = self.request.q, ring.k, ring.m
        needs = np.array(self.goals.needs(k))
        lengths = np.flatnonzero(needs)
        index, tail = np.divmod(lengths, m)
        longest = longest_tail(q) + MOST_COLUMNS if self.request.method == "auto" else 0
        fits = (index * m >= k) & (tail <= longest) & (m >= k or self.request.method == "auto")
        if not fits.any():
            return math.inf, {}
        lengths, index, tail = lengths[fits], index[fits], tail[fits]
        offenders = odds.orbit_count(q, k, m) * odds.binomial_below(q)[lengths, needs[lengths]]
        offenders *= OPTIMISM.get(q, 0.9) * np.where(tail > 0, 1.3, 1)
        best = int((offenders * np.where(index > 1, 1, 4)).argmin())
        n = int(lengths[best])
        proof = rough_proof_seconds(q, n, k, int(needs[n]))
        gap = forecast_gap(offenders[best], int(index[best]), proof)
        worthwhile = lengths[offenders <= max(HOPELESS / 2, 2 * offenders[best])]
        return seconds_to_find(SURVEY_SECONDS * 6**ring.page, gap, proof), {
            n: int(needs[n]) for n in worthwhile.tolist()
        }

    def _progress(self, key: tuple[str, int]) -> Progress:
        return self.memory.progress.get(key) or Progress()

    def _trial(self, prospect: Prospect) -> Trial:
        family, needs = prospect.family, self.goals.needs(prospect.family.module.k)
        body, k = family.n - family.columns, family.module.k
        held = self._held[body, k].d if (body, k) in self._held else 0
        if len(self.goals.bounds) > 1:  # among many cells, a code far below its goal is of no interest
            held = max(held, needs[body] - 4)
        wanted = (body, k) in self.goals.bounds
        goals = tuple(needs[body : body + MOST_COLUMNS + 1])
        return Trial(family, goals, held if wanted else body, self.request.method, 0.0, 0, 0)

    def estimate(self, prospect: Prospect) -> float:
        """The expected seconds to a find in this family; infinite if it is retired."""
        trial = self._trial(prospect)
        family, progress, proof = prospect.family, self._progress(subject(trial)), prospect.proof_seconds
        difficulty = prospect.difficulty(trial.target)
        if not trial.target or progress.exhausted or difficulty == math.inf or proof > LONGEST_PROOF:
            return math.inf
        if (family.n, family.module.k) in self._in_proof:
            return math.inf
        gap = progress.standing_gap
        if gap == math.inf:
            gap = forecast_gap(difficulty, family.index, proof) + 0.5 * bool(family.tails or family.columns)
            gap += 3 * (family.orthogonal and family.index < 4)  # only a small part of each block is free
        seconds = seconds_to_find(max(FIRST_EFFORT, 2 * progress.spent), gap, proof)
        bounds = self.goals.bounds.get((family.n, family.module.k))
        return seconds * (2 if bounds and not self.request.target and trial.target <= (bounds.reported or 0) else 1)

    def _priority(self, entry: Entry) -> float:
        match entry:
            case Ring():
                return self._ring_goals(entry)[0]
            case Prospect():
                return self.estimate(entry)
            case Claim():
                still_wanted = self.goals.found[entry.n, entry.k] < entry.target
                return entry.seconds_left / 2 if still_wanted and (entry.n, entry.k) not in self._in_proof else math.inf
        progress = self._progress((f"[{entry.n},{entry.k}]", entry.d))
        bounds = self.goals.table.bounds(entry.n, entry.k)
        if self.request.method != "auto" or self._held[entry.n, entry.k] is not entry:
            return math.inf
        if self.goals.around:
            return (0.02 + progress.spent) * 3.0 ** min(6, max(0, (bounds.lower or 0) + 1 - entry.d))
        short = max(
            0,
            (self.goals.goal(entry.n, entry.k) if self.request.target else (bounds.lower or 0) + 1) - entry.d,
        )
        return (0.02 + 30 * progress.spent) * 30.0**short if short < 3 else math.inf

    # The queue

    def _push(self, entry: Entry) -> None:
        """Queue an entry. Any earlier place of it in the queue no longer counts."""
        self._pushed += 1
        self._places[id(entry)] = self._pushed
        if isinstance(entry, Prospect):
            self._by_family[entry.family.key] = entry
        if (priority := self._priority(entry)) < math.inf:
            heapq.heappush(self._heap, (priority, self._pushed, entry))

    def _is_current(self, ring: Ring) -> bool:
        """Whether a survey is there, and was made for goals near enough to the present ones."""
        if (done := self.memory.surveys.get(ring)) is None:
            return False
        return all(0 <= d - done.goals.get(n, -9) < 3 for n, d in self._ring_goals(ring)[1].items())

    def _rings(self) -> Iterator[Ring]:
        q = self.request.q
        for k in () if self.goals.around else self.goals.dimensions:
            for m in range(1, self.request.ns[-1] + 6):
                for a in shift_constants(q, m):
                    ring = Ring(k, m, a, 0)
                    while self._is_current(ring) and not self.memory.surveys[ring].last:
                        ring = ring._replace(page=ring.page + 1)
                    if ring not in self._busy and not self._is_current(ring) and _has_module(q, m, a, k):
                        yield ring

    def first_surveys(self, count: int) -> list[Survey]:
        """The surveys of the most promising rings."""
        rings = sorted((ring for ring in self._rings() if self._priority(ring) < math.inf), key=self._priority)
        return [self._survey(ring) for ring in rings[:count]]

    def _survey(self, ring: Ring) -> Survey:
        return Survey(self.request.q, *ring, self.request.method, self._ring_goals(ring)[1])

    def prospects(self) -> Iterator[Prospect]:
        for ring, survey in self.memory.surveys.items():
            if ring.k in self.goals.dimensions:
                yield from survey.prospects

    def peek(self) -> float:
        """The priority of the next item; infinite if there is none for now."""
        if self._stale:
            self._heap, self._places, self._stale = [], {}, False
            entries: list[Entry] = [*self._rings(), *self.prospects(), *self._held.values(), *self._claims]
            for entry in entries:
                self._push(entry)
        return 0.0 if self._urgent else self._heap[0][0] if self._heap else math.inf

    def _book(self, key: tuple[str, int]) -> tuple[float, int, int]:
        """The effort, number and seed of the next item on a subject, which counts as spent from now on."""
        progress = self.memory.progress.setdefault(key, Progress())
        effort, number = progress.effort, progress.trials
        progress.trials, progress.spent = number + 1, progress.spent + effort
        return (
            effort,
            number,
            int.from_bytes(hashlib.sha256(repr((self.seed, key, number)).encode()).digest()[:7]),
        )

    def next_item(self) -> Item | None:
        while self.peek() < math.inf:
            if self._urgent:
                return self._urgent.popleft()
            priority, place, entry = heapq.heappop(self._heap)
            if self._places[id(entry)] != place:
                continue
            if self._priority(entry) > priority:  # news has come in since
                self._push(entry)
            else:
                return self._start(entry)
        return None

    def _start(self, entry: Entry) -> Item:
        match entry:
            case Ring():
                self._busy.add(entry)
                return self._survey(entry)
            case Claim():
                self._claims.remove(entry)
                self._in_proof.add((entry.n, entry.k))
                return entry
            case Prospect():
                trial = self._trial(entry)
                item: Item = Trial(trial.family, trial.goals, trial.held, trial.method, *self._book(subject(trial)))
            case Find():
                effort, number, seed = self._book((f"[{entry.n},{entry.k}]", entry.d))
                item = Improvement(
                    entry.construction, entry.n, entry.k, entry.d, self.goals.open_cells, effort, number, seed
                )
        self._push(entry)
        return item

    # The news

    def add_claim(self, claim: Claim) -> None:
        """Have a code proved before anything else, unless its proof is already under way."""
        if all(claim.construction != other.construction for other in self._claims):
            self._urgent.append(claim)

    def _note(self, find: Find) -> bool:
        """Take in a proved code, and return whether it is the best so far for its cell."""
        cell = find.n, find.k
        if cell in self._held and self._held[cell].d >= find.d:
            return False
        if cell not in self.goals.bounds and (claim := derive(find, self.goals.open_cells)):
            self.add_claim(claim)
        elif cell in self.goals.bounds:
            self._stale |= self.goals.add(*cell, find.d)
        self._held[cell] = find
        return True

    def accept(self, item: Item, outcome: Outcome) -> list[Find]:
        """Learn from an outcome, and return those of its finds that are the best so far for their cell."""
        finds = [find for find in outcome.finds if self._note(find)]
        self._claims += outcome.claims
        fresh: list[Entry] = [*finds, *outcome.claims]
        if isinstance(item, Survey):
            ring = Ring(item.k, item.m, item.a, item.page)
            self._busy.discard(ring)
            self._stale |= ring in self.memory.surveys
            self.memory.surveys[ring] = Surveyed(item.goals, outcome.prospects, outcome.exhausted)
            fresh += outcome.prospects if outcome.exhausted else [*outcome.prospects, ring._replace(page=ring.page + 1)]
        elif isinstance(item, Claim):
            self._in_proof.discard((item.n, item.k))
            self._stale = True
        elif isinstance(item, Trial | Improvement):
            self.memory.progress[subject(item)].learn(outcome.spent - item.effort, outcome.gap, outcome.exhausted)
            if isinstance(item, Trial):
                fresh.append(self._by_family[item.family.key])
        for entry in fresh if not self._stale else ():
            self._push(entry)
        return finds
