"""The progress of a proof, on standard error."""

import sys

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from qthunt.display.wording import clock
from qthunt.notation import duration_text


class ProofProgress:
    """A bar on a terminal, and else a line now and then. A short proof shows nothing."""

    def __init__(self) -> None:
        self._live = Live(console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False)
        self._shown = 0.0

    def __call__(self, text: str, used: float, left: float) -> None:
        terminal = sys.stderr.isatty()
        if used < 1 or abs(used - self._shown) < (0.25 if terminal else max(1, self._shown / 4)):
            return
        self._shown = used
        done = f"{used / (used + left):.0%}, {clock(used)} used, about {duration_text(left)} left"
        if not terminal:
            print(f"{text}: {done}", file=sys.stderr, flush=True)
            return
        row = Table.grid(padding=(0, 2))
        row.add_row(text, ProgressBar(used + left, used, width=16), done)
        self._live.start()
        self._live.update(row, refresh=True)

    def close(self) -> None:
        self._live.stop()
