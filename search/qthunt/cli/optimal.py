from typing import Annotated

import typer

from qthunt.cli import common
from qthunt.optimality.lengths import OptimalLength, bracket
from qthunt.running.signals import stop_signals
from qthunt_engine import warmup


def _row(entry: OptimalLength) -> list[object]:
    length = entry.n_lower if entry.n_lower == entry.n_upper else f"{entry.n_lower}..{entry.n_upper} (open)"
    source = "Griesmer" if entry.n_lower == entry.griesmer else "proved here"
    if entry.n_lower > entry.n_proved:
        source = "from the table"
    return [entry.d, entry.griesmer, length, source, entry.codes[0].method]


def command(
    q: common.Q,
    k: Annotated[int, typer.Option("-k", help="The dimension.")],
    d: Annotated[str | None, typer.Option("-d", metavar="D|D1..D2", help="Default: 1 to q^(k-1), 50 at most.")] = None,
    time: common.Limit = "60s",
    distinct: Annotated[int, typer.Option(metavar="N", help="Look for N codes with different weights.")] = 1,
    seed: Annotated[int, typer.Option(metavar="S")] = 0,
    json: common.AsJson = False,
) -> None:
    """Bracket the least length of a code with dimension k and distance d."""
    common.announce_compiling()
    warmup.load_distance_kernels()
    with stop_signals() as stopped:
        entries = bracket(q, k, d, time or "", distinct, seed, stopped)
    if json:
        common.print_json([entry.to_json() for entry in entries])
        return
    common.print_table(["d", "Griesmer", "least length", "lower bound", "code"], map(_row, entries))
    for entry in entries:
        if entry.n_upper > entry.griesmer:
            print(f"\nd = {entry.d}: {entry.reason}")
        if distinct > 1:
            print(f"\nInequivalent [{entry.n_upper},{k},{entry.d}] codes, by their weights:")
            for code in entry.codes:
                print(" ", common.weights_text(code.weights))
