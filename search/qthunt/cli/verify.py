from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from qthunt import options, verification
from qthunt.cli import common
from qthunt.errors import InputError

HEADLINES = {
    "confirmed": "holds, confirmed by a second route",
    "one route": "holds, but is proved by one route only",
    "open": "is NOT PROVED in the time allowed",
    "false": "DOES NOT HOLD",
}


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files with codes, or run folders.")],
    q: common.FileQ = None,
    d: Annotated[int | None, typer.Option("-d", min=1, help="The claimed distance, if the file states none.")] = None,
    time: Annotated[str, typer.Option(metavar="T", help="The time for each route on each code.")] = "60s",
    jobs: common.Jobs = None,
    json: common.AsJson = False,
) -> int:
    """Check claimed parameters by a second route that shares no kernel or bound with the first."""
    seconds, jobs = options.seconds(time) or 0.0, options.job_count(jobs)
    sources = [source for file in files for source in verification.claims_in(file, q)]
    if not sources:
        raise InputError("there is no code to verify")
    common.announce_compiling()
    verdicts = []
    for source in sources:
        source.d = d or source.d
        verdicts.append(verdict := verification.check(source, seconds, jobs))
        if not json:
            print(f"{verdict.claim} {HEADLINES[verdict.outcome]}", *verdict.details, sep="\n  ", flush=True)
    if json:
        common.print_json([asdict(verdict) for verdict in verdicts])
    return int(not all(verdict.holds for verdict in verdicts))
