"""A field's dated table of bounds, and the status of a code against it."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

import numpy as np

from qthunt_tables import storage
from qthunt_tables.limits import upper_bound
from qthunt_tables.propagation import SIZE, Grid, closure, implied, implied_by_all

Status = Literal["below", "ties", "reported", "record", "unlisted"]
SITE = "https://www.codetables.de"
LONGEST_ON_SITE = {2: 256, 3: 243, 4: 256, 5: 130, 7: 100, 8: 130, 9: 130}


@dataclass(frozen=True)
class Bounds:
    """What is known of the best [n, k] code. `lower` and `date` are None where no table has the cell.

    `reported` is the best distance claimed outside the table, where that is higher than `lower`.
    """

    q: int
    n: int
    k: int
    lower: int | None
    upper: int
    reported: int | None
    date: str | None

    def status(self, d: int) -> Status:
        if self.lower is None:
            return "unlisted"
        if d <= self.lower:
            return "ties" if d == self.lower else "below"
        return "reported" if d <= (self.reported or 0) else "record"

    @property
    def link(self) -> str | None:
        """The cell's live page."""
        on_site = self.date and self.n <= LONGEST_ON_SITE.get(self.q, 0)
        return f"{SITE}/BKLC/BKLC.php?q={self.q}&n={self.n}&k={self.k}" if on_site else None


@dataclass(frozen=True, eq=False)
class Table:
    """Grids of bounds and their dates, 0 outside the table. A field with no table has an empty one."""

    q: int
    lower: Grid
    upper: Grid
    dates: storage.Dates
    with_catalogue: bool = True

    @cached_property
    def without_catalogue(self) -> "Table":
        return replace(self, with_catalogue=False)

    @cached_property
    def longest(self) -> int:
        return int(np.flatnonzero(self.lower.any(axis=1)).max(initial=0))

    @cached_property
    def dates_in_use(self) -> list[str]:
        return [str(date) for date in np.unique(self.dates[self.lower > 0])]

    @cached_property
    def _catalogued(self) -> dict[tuple[int, int, int], str]:
        return storage.catalogued(self.q) if self.with_catalogue else {}

    def has_entry(self, n: int, k: int, d: int, found: str) -> bool:
        """Whether qthunt's own catalogue holds this very find, and not just a code with its parameters."""
        return self._catalogued.get((n, k, d)) == found

    @cached_property
    def reported(self) -> Grid:
        """The codes known outside the table, with all that they imply."""
        return implied_by_all(self.q, [*storage.reports(self.q), *self._catalogued])

    def bounds(self, n: int, k: int) -> Bounds:
        if not 1 <= k <= n:
            raise ValueError(f"there is no [{n},{k}] code: k must be from 1 to n")
        lower, reported = (int(self.lower[n, k]), int(self.reported[n, k])) if n < SIZE else (0, 0)
        upper = int(self.upper[n, k]) if lower else upper_bound(self.q, n, k)
        date = str(self.dates[n, k]) if lower else None
        return Bounds(self.q, n, k, lower or None, upper, reported if reported > lower else None, date)

    def improved_cells(self, n: int, k: int, d: int) -> list[tuple[int, int, int]]:
        """The cells, with their new d, that an [n, k, d] code lifts above the table and all reports."""
        grid = implied(self.q, n, k, d)
        better = (self.lower > 0) & (grid > np.maximum(self.lower, self.reported))
        return [(length, dimension, int(grid[length, dimension])) for length, dimension in np.argwhere(better).tolist()]


@cache
def table(q: int) -> Table:
    """The bundled table with the user's own on top. No lower bound ever falls: that could make a false record."""
    (old, old_dates), (new, new_dates) = storage.bundled(q), storage.own(q)
    if not new.lower.any():
        return Table(q, old.lower, old.upper, old_dates)
    lower, newer = np.maximum(old.lower, new.lower), (new.lower > 0) & ~(old_dates > new_dates)
    lower = np.where(lower > 0, closure(lower), lower)
    upper = np.where(newer & ((old.upper < new.lower) | (new.upper < old.upper)), new.upper, old.upper)
    return Table(q, lower, np.maximum(lower, upper), np.where(newer, new_dates, old_dates))
