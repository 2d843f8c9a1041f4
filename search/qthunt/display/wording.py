"""Phrases that the dashboard, the log and the summary share."""

import math

from qthunt.construction import plural
from qthunt.result import Result, Tally
from qthunt.running.status import Status

COMPILING = "Compiling the kernels for this processor. This happens once, and takes under a minute."
MARKS = {"record": "**", "reported": "*", "ties": "=", "below": "<", "unlisted": "?"}
STYLES = {"record": "bold green", "reported": "bold cyan", "ties": "", "below": "dim", "unlisted": ""}


def clock(seconds: float) -> str:
    if seconds == math.inf:
        return "until Ctrl-C"
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def amount(count: float) -> str:
    """1234567 as 1.2M."""
    power = min(5, int(math.log(max(count, 1), 1000)))
    return f"{count / 1000**power:.{int(power > 0)}f}{' kMGTP'[power]}".strip()


def table_date(date: str | None) -> str:
    return f"table of {date}" if date else "no table for this field"


def standing(result: Result) -> str:
    return result.status + ", optimal" * result.optimal


def tally_line(tally: Tally) -> str:
    records = plural(tally.records, "independent record")
    return f"{records} in {plural(tally.cells, 'cell')}; {tally.reported} already reported"


def consequences(result: Result, most: int = 6) -> str:
    """The other cells that a code improves, nearest first."""
    others = [
        f"[{n},{k},{d}]"
        for n, k, d in sorted(result.improves, key=lambda c: (-c[1], -c[0]))
        if (n, k) != (result.n, result.k)
    ]
    return " ".join(others[:most]) + f" and {len(others) - most} more" * (len(others) > most)


def find_line(result: Result) -> str:
    table = f" (table {result.bounds.lower})" if result.bounds.lower else ""
    also = f"; also gives {text}" if (text := consequences(result)) else ""
    return f"{result} {standing(result)}{table}: {result.construction.summary}{also}"


def effort_line(status: Status) -> str:
    return f"{plural(status.trials, 'trial')}, {amount(status.candidates)} candidates"
