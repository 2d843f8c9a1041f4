"""Showing a search while it runs, and summing it up afterwards."""

import os
import shlex
import sys
from collections.abc import Callable
from contextlib import suppress

from rich.console import Console

from qthunt.construction import plural
from qthunt.display import wording
from qthunt.display.dashboard import Dashboard
from qthunt.display.log import Log
from qthunt.result import Tally, independent
from qthunt.running.status import Observer, Status
from qthunt.searching import results_of

MOST_LISTED = 20


def watch(run: Callable[[Observer], Status]) -> Status:
    """Run with the dashboard on a terminal, and with log lines elsewhere."""
    console = Console()
    dashboard = Dashboard(console)
    observer: Observer = dashboard if sys.stdout.isatty() and not console.is_dumb_terminal else Log()
    try:
        status = run(lambda status: _unless_gone(lambda: observer(status)))
    finally:
        _unless_gone(dashboard.live.stop)
    _unless_gone(lambda: _summarise(status))
    return status


def _unless_gone(show: Callable[[], None]) -> None:
    """A closed terminal or pipe must not end a search in mid-step; what is shown goes nowhere from then on."""
    try:
        show()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _summarise(status: Status) -> None:
    hunt, results = status.hunt, results_of(status)
    effort = f"{wording.effort_line(status)}, {status.busy_seconds:.2f} s of worker time"
    print(f"{status.ending} after {wording.clock(status.elapsed)}: {effort}.")
    wanted = [r for r in results if (r.n, r.k) in hunt.goals.bounds and r.d >= (hunt.request.target or 0)]
    listed = [result for result in results if result.beats_table]
    if hunt.request.target or hunt.goals.around or not listed:
        listed += [r for r in independent(wanted) if not r.beats_table]
    listed.sort(key=lambda result: (result.status != "record", (result.bounds.lower or result.d) - result.d))
    for result in listed[:MOST_LISTED]:
        print(" ", wording.find_line(result))
    if len(listed) > MOST_LISTED:
        print(f"  and {len(listed) - MOST_LISTED} more")
    if hunt.request.target and not hunt.target_reached:
        print(f"The target d >= {hunt.request.target} was not reached.")
    if date := hunt.goals.table.date:
        print(f"Against the {wording.table_date(date)}: {wording.tally_line(Tally.of(results))}.")
    if any(result.status == "record" for result in results):
        print("The live table moves every week: check a record there before you announce it.")
    if status.failures:
        print(f"{plural(len(status.failures), 'work item')} failed; the last: {status.failures[-1]}")
    print(
        f"{plural(len(results), 'proved code')} in all: qthunt results {shlex.quote(str(hunt.folder))}",
        flush=True,
    )
