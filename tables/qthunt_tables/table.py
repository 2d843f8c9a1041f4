"""A field's dated table of bounds, and the status of a code against it."""

import csv
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Literal

import numpy as np

from qthunt_tables.limits import upper_bound
from qthunt_tables.propagation import SIZE, Grid, empty_grid, implied

Status = Literal["below", "ties", "reported", "record", "unlisted"]
DATA = files("qthunt_tables") / "data"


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
        return self.date and f"https://www.codetables.de/BKLC/BKLC.php?q={self.q}&n={self.n}&k={self.k}"


@dataclass(frozen=True, eq=False)
class Table:
    """Grids of bounds, 0 outside the table. A field with no table has an empty one without a date."""

    q: int
    date: str | None
    lower: Grid
    upper: Grid

    @classmethod
    def from_text(cls, text: str) -> "Table":
        lines = dict(line.split(": ") for line in text.splitlines() if not line.startswith("#"))
        table = cls(int(lines.pop("q")), lines.pop("date"), empty_grid(), empty_grid())
        for n, row in lines.items():
            cells = [cell.split("-") for cell in row.split()]
            table.lower[int(n), 1 : len(cells) + 1] = [int(cell[0]) for cell in cells]
            table.upper[int(n), 1 : len(cells) + 1] = [int(cell[-1]) for cell in cells]
        return table

    @cached_property
    def longest(self) -> int:
        return int(np.flatnonzero(self.lower[:, 1]).max(initial=0))

    @cached_property
    def reported(self) -> Grid:
        """The codes reported outside the table, with all that they imply."""
        grid = empty_grid()
        for row in csv.DictReader((DATA / "reported.tsv").read_text("utf-8").splitlines(), delimiter="\t"):
            if int(row["q"]) == self.q:
                np.maximum(grid, implied(self.q, int(row["n"]), int(row["k"]), int(row["d"])), out=grid)
        return grid

    def bounds(self, n: int, k: int) -> Bounds:
        if not 1 <= k <= n:
            raise ValueError(f"there is no [{n},{k}] code: k must be from 1 to n")
        lower, reported = (int(self.lower[n, k]), int(self.reported[n, k])) if n < SIZE else (0, 0)
        upper = int(self.upper[n, k]) if lower else upper_bound(self.q, n, k)
        return Bounds(
            self.q,
            n,
            k,
            lower or None,
            upper,
            reported if reported > lower else None,
            self.date if lower else None,
        )

    def improved_cells(self, n: int, k: int, d: int) -> list[tuple[int, int, int]]:
        """The cells, with their new d, that an [n, k, d] code lifts above the table and all reports."""
        grid = implied(self.q, n, k, d)
        better = (self.lower > 0) & (grid > np.maximum(self.lower, self.reported))
        return [(length, dimension, int(grid[length, dimension])) for length, dimension in np.argwhere(better).tolist()]


@cache
def table(q: int) -> Table:
    source = DATA / f"q{q}.txt"
    if not source.is_file():
        return Table(q, None, empty_grid(), empty_grid())
    return Table.from_text(source.read_text("utf-8"))
