"""Hunts that share the workers by promise. A single search is a portfolio of one."""

import math
from contextlib import ExitStack
from pathlib import Path

from qthunt.result import Result
from qthunt.running.hunt import Hunt
from qthunt.stages.work import Item, Outcome

EFFORT_A_WORKER = 0.015  # seconds; more than the coordinator spends on an item, so that it keeps up
FORECAST_SHARE = 0.25  # of the say in which hunt goes next; the rest goes by what the hunts have yielded lately
LEAST_SHARE = 0.25  # of an even share of the time; without it, a hunt with a slow start never gets another turn


class Portfolio:
    def __init__(self, title: str, folder: Path, hunts: list[Hunt], stores: ExitStack, note: str = "") -> None:
        """`stores` closes the stores and frees the folder."""
        self.title, self.note, self.folder, self.hunts, self.close = title, note, folder, hunts, stores.close
        self._owners: dict[int, Hunt] = {}
        self.results = sorted((r for hunt in hunts for r in hunt.store.results), key=lambda result: result.found)
        for hunt in hunts:
            self._share(hunt, hunt.store.results)

    def _share(self, finder: Hunt, results: list[Result]) -> None:
        for hunt in self.hunts:
            if hunt is not finder and hunt.request.q == finder.request.q and not hunt.request.target:
                for result in results:
                    hunt.goals.add(result.n, result.k, result.d)

    @property
    def finished(self) -> bool:
        return all(hunt.finished for hunt in self.hunts)

    @property
    def missed_a_target(self) -> bool:
        return any(hunt.request.target and not hunt.target_reached for hunt in self.hunts)

    @property
    def has_work(self) -> bool:
        return any(hunt.planner.peek() < math.inf for hunt in self.hunts)

    @staticmethod
    def _cost(hunt: Hunt) -> float:
        """About the worker seconds to the hunt's next find."""
        forecast = hunt.planner.peek() ** FORECAST_SHARE
        return float(forecast * hunt.seconds_per_find ** (1 - FORECAST_SHARE) / hunt.weight)

    def _next_hunt(self) -> Hunt:
        if len(self.hunts) == 1:
            return self.hunts[0]
        even = sum(hunt.store.worked for hunt in self.hunts) / sum(hunt.weight for hunt in self.hunts)
        starved = [hunt for hunt in self.hunts if hunt.store.worked < LEAST_SHARE * even * hunt.weight]
        return min([hunt for hunt in starved if hunt.planner.peek() < math.inf] or self.hunts, key=self._cost)

    def next_item(self, workers: int) -> Item | None:
        hunt = self._next_hunt()
        hunt.planner.least_effort = EFFORT_A_WORKER * workers
        if (item := hunt.next_item()) is None:
            return None
        self._owners[id(item)] = hunt
        return item

    def accept(self, item: Item, outcome: Outcome) -> list[Result]:
        """Check, learn and store. Returns the codes that are now on disk."""
        if (hunt := self._owners.get(id(item))) is None:
            return []
        stored = hunt.accept(item, outcome)
        del self._owners[id(item)]
        self._share(hunt, stored)
        self.results += stored
        return stored

    def drop(self, item: Item) -> None:
        """Set an item that failed aside until the next start."""
        if hunt := self._owners.pop(id(item), None):
            hunt.planner.accept(item, Outcome(exhausted=True, spent=1.0))

    def save_if_due(self) -> None:
        for hunt in self.hunts:
            hunt.store.save_if_due()
