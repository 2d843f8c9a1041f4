"""The live screen. It fits 80 x 24, grows with the window, and gives every status a mark as well as a colour."""

import time
from collections.abc import Sequence

from rich import box
from rich.console import Console, ConsoleDimensions, Group, RenderableType
from rich.layout import Layout
from rich.live import Live
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from qthunt.construction import plural
from qthunt.display import wording
from qthunt.result import Result, Tally, best_of
from qthunt.running.status import Status
from qthunt_tables.table import Bounds

REFRESH_SECONDS = 0.5
WIDE = 130


def _line(text: str, style: str = "") -> Text:
    return Text(text, style, no_wrap=True, overflow="ellipsis")


def _panel(content: RenderableType, title: str, note: str = "") -> Panel:
    return Panel(
        content,
        box.ROUNDED,
        title=Text(title, "bold"),
        title_align="left",
        subtitle=Text(note, "dim") or None,
        subtitle_align="right",
    )


def _table(headers: Sequence[str], rows: Sequence[tuple[Sequence[str], str]]) -> Table:
    """The last column takes the room that is left."""
    table = Table(box=None, padding=(0, 1), pad_edge=False, expand=True, header_style="dim")
    for header in headers:
        table.add_column(header, no_wrap=True, ratio=1 if header == headers[-1] else None)
    for cells, style in rows:
        table.add_row(*map(_line, cells), style=style)
    return table


def _header(status: Status) -> list[Text]:
    hunt = status.hunt
    title = Text.assemble(
        ("qthunt  ", "bold"),
        f"{hunt.request}  ",
        (wording.table_date(hunt.goals.table.date), "dim"),
        no_wrap=True,
        overflow="ellipsis",
    )
    if status.compiling:
        return [
            title,
            _line(
                f"{wording.clock(status.elapsed)}  Compiling the kernels: once only, under a minute.",
                "bold yellow",
            ),
        ]
    left = wording.clock(status.left) + " left" * (status.limit is not None)
    rate = f"{wording.amount(status.rate)} candidates/s"
    progress = f"{wording.clock(status.elapsed)} used, {left} | {rate} | {plural(status.trials, 'trial')}"
    return [
        title,
        _line(progress),
        *(_line(notice, "yellow") for notice in [*hunt.goals.notices, *status.failures[-1:]]),
    ]


def _improvements(results: list[Result], tally: Tally, rows: int, wide: bool) -> Panel:
    """Codes above the table, newest first; where there is no table to beat, the latest best codes."""
    above = [result for result in results if result.beats_table]
    shown = (above or [result for result in results if result.status != "below"])[::-1]
    lines = [
        (
            [
                str(r),
                str(r.bounds.lower or "-"),
                f"{wording.MARKS[r.status]:2} {r.status}",
                r.construction.summary,
                *[wording.consequences(r)] * wide,
            ],
            wording.STYLES[r.status],
        )
        for r in shown[: rows - 1]
    ]
    content = (
        _table(["proved", "table", "status", "construction", *["also gives"] * wide], lines)
        if lines
        else _line("None yet.", "dim")
    )
    hidden = len(shown) - len(lines)
    return _panel(content, f"Improvements: {wording.tally_line(tally)}", f"and {hidden} earlier" * (hidden > 0))


def _cell(bounds: Bounds, d: int | None, with_k: bool) -> Text:
    name = f"{bounds.n},{bounds.k}" if with_k else str(bounds.n)
    status = bounds.status(d) if d else None
    figures = f"{d or '-'}/{bounds.lower or '-'}{wording.MARKS[status] if status else ''}"
    return Text.assemble(
        (f"{name}:".rjust(7 if with_k else 4), "dim"),
        (figures.ljust(9 if bounds.upper > 99 else 7), wording.STYLES[status] if status else "dim"),
    )


def _lengths(status: Status, best: dict[tuple[int, int], int], width: int, rows: int) -> Panel:
    """Every cell if there is room; else those with a code, the best against the table first."""
    cells, with_k = list(status.hunt.goals.bounds.values()), len(status.hunt.request.ks) > 1
    size = (7 if with_k else 4) + (9 if max(bounds.upper for bounds in cells) > 99 else 7) + 1
    across = max(1, (width - 3) // size)

    def merit(bounds: Bounds) -> tuple[bool, int, int]:
        d = best.get((bounds.n, bounds.k))
        return d is None, (bounds.lower or d or 0) - (d or 0) if d else 0, -bounds.n

    shown = sorted(sorted(cells, key=merit)[: across * rows], key=lambda bounds: (bounds.k, bounds.n))
    texts = [_cell(bounds, best.get((bounds.n, bounds.k)), with_k) for bounds in shown]
    for text in texts:
        text.align("left", size - 1)
    lines = [Text(" ", no_wrap=True).join(texts[i : i + across]) for i in range(0, len(texts), across)]
    legend = "** record  * reported  = ties  < below" if status.hunt.goals.table.date else "? unlisted"
    part = f" ({len(shown)} of {len(cells)})" * (len(shown) < len(cells))
    return _panel(Group(*lines), f"Length: best proved d / table{part}", legend)


def _workers(status: Status, rows: int) -> Panel:
    lines = [_line(f"{i:>2} {item or 'idle'}") for i, item in enumerate(status.activity[:rows], 1)]
    return _panel(Group(*lines), "Workers", f"and {status.jobs - rows} more" * (status.jobs > rows))


def _misses(status: Status, rows: int) -> Panel:
    lines = [_line(f"{miss.offenders:>3} short of {miss.trial}") for miss in status.near_misses[:rows]]
    return _panel(
        Group(*lines) if lines else _line("None yet.", "dim"),
        "Near misses",
        "orbits of words too light, by sampling",
    )


class Dashboard:
    """An observer that draws on the alternate screen while it is entered."""

    def __init__(self, console: Console) -> None:
        self.console, self.live = console, Live(console=console, screen=True, auto_refresh=False)
        self._drawn = 0.0
        self._known, self._results, self._tally = -1, list[Result](), Tally(0, 0, 0)

    def __call__(self, status: Status) -> None:
        if time.monotonic() > self._drawn + REFRESH_SECONDS:
            self.live.start()
            self.live.update(self.screen(status, self.console.size), refresh=True)
            self._drawn = time.monotonic()

    def screen(self, status: Status, size: ConsoleDimensions) -> Layout:
        if len(stored := status.hunt.store.results) != self._known:
            best = set(best_of(stored))
            self._known, self._results = len(stored), [result for result in stored if result in best]
            self._tally = Tally.of(self._results)
        header, wide = _header(status), size.width >= WIDE
        room = max(4, size.height - len(header) - (6 if wide else 8))  # lines inside the panels
        workers = max(1, min(status.jobs, room // 4 + 1))
        misses = max(workers, room // 4) if wide else max(1, room // 6)
        lower = misses if wide else workers + misses
        cells = len(status.hunt.goals.bounds) * (15 if len(status.hunt.request.ks) > 1 else 12)
        lengths = max(1, min(-(-cells // max(1, size.width - 15)), (room - lower) // 2))
        found = max(1, room - lower - lengths)
        best_d = {(result.n, result.k): result.d for result in self._results}
        bottom = Layout(size=lower + (2 if wide else 4))
        if wide:
            bottom.split_row(_workers(status, misses), _misses(status, misses))
        else:
            bottom.split_column(Layout(_workers(status, workers), size=workers + 2), _misses(status, misses))
        screen = Layout()
        screen.split_column(
            Layout(Group(*header), size=len(header)),
            Layout(_improvements(self._results, self._tally, found, wide), size=found + 2),
            Layout(_lengths(status, best_d, size.width, lengths), size=lengths + 2),
            bottom,
        )
        return screen
