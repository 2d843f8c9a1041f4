"""The state of a running search, for whatever shows it."""

import math
import time
from collections import deque
from dataclasses import dataclass, field
from typing import Protocol

from qthunt.result import Result
from qthunt.running.hunt import Hunt
from qthunt.stages.work import Item, Outcome, Trial, Warmup

RATE_WINDOW = 10.0


@dataclass(frozen=True)
class NearMiss:
    trial: Trial
    offenders: int  # found by sampling, so at least this many
    gap: float


@dataclass
class Status:
    hunt: Hunt
    limit: float | None
    jobs: int
    started: float = field(default_factory=time.monotonic)
    compiling: bool = False
    activity: list[Item | None] = field(default_factory=list)
    found: list[Result] = field(default_factory=list)  # in this sitting
    misses: dict[tuple[int, int], NearMiss] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)
    trials: int = 0
    candidates: int = 0
    busy_seconds: float = 0.0
    ending: str = ""
    _recent: deque[tuple[float, int]] = field(default_factory=deque)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return math.inf if self.limit is None else max(0, self.limit - self.elapsed)

    @property
    def rate(self) -> float:
        """Candidates a second, lately."""
        now = time.monotonic()
        return sum(count for when, count in self._recent if when > now - RATE_WINDOW) / min(
            RATE_WINDOW, self.elapsed + 1e-9
        )

    @property
    def near_misses(self) -> list[NearMiss]:
        """The closest attempt at each goal that still stands, closest first."""
        standing = (miss for cell, miss in self.misses.items() if self.hunt.goals.goal(*cell) == miss.trial.target)
        return sorted(standing, key=lambda miss: (miss.offenders, miss.gap))

    def count(self, item: Item, outcome: Outcome) -> None:
        self.candidates += outcome.candidates
        self.busy_seconds += 0 if isinstance(item, Warmup) else outcome.seconds
        self._recent.append((now := time.monotonic(), outcome.candidates))
        while self._recent[0][0] < now - RATE_WINDOW:
            self._recent.popleft()
        if isinstance(item, Trial):
            self.trials += 1
            old = self.misses.get(cell := (item.family.n, item.family.module.k))
            to_beat = old.offenders if old and old.trial.target == item.target else math.inf
            if outcome.offenders and outcome.offenders < to_beat and not item.family.columns:
                self.misses[cell] = NearMiss(item, outcome.offenders, outcome.gap)


class Observer(Protocol):
    def __call__(self, status: Status) -> None:
        """Called at the start, after each stored code, several times a second, and at the end."""
