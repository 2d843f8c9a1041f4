"""The cells that a new campaign gains in a given time.

`release` and `head` run `qthunt batch` from the catalogue and the exhausted rings of d71f01a. `qubits` runs
`qthunt batch quantum` from there too, and so from no qubit code at all. A run that is already in --runs is only scored.
"""

import argparse
import json
import os
import re
import resource
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from qthunt import Result, options, results
from qthunt.problems import Problem
from qthunt_tables.propagation import Grid
from release import RELEASE, ROOT, git, install

SIDES = {"release": (RELEASE, []), "head": ("HEAD", []), "qubits": ("HEAD", ["quantum"])}
SUMMARY_LINES = 4  # at the end of a log: the tally, and how the time divides


def run(side: str, folder: Path, time: str, jobs: int, seed: int) -> None:
    revision, campaign = SIDES[side]
    clone = install(revision)
    qthunt = clone / ".venv/bin/qthunt"
    shutil.rmtree(clone / "records")
    subprocess.check_call(["git", "-C", clone, "checkout", "--quiet", RELEASE, "--", "records"])
    with tempfile.TemporaryDirectory() as scratch:
        kernels = os.environ.get("NUMBA_CACHE_DIR") or str(user_cache_path("qthunt"))
        environment = os.environ | {"XDG_DATA_HOME": scratch, "XDG_CACHE_HOME": scratch, "NUMBA_CACHE_DIR": kernels}
        compiling = [qthunt, "search", "-q", "2", "-k", "5", "--time", "1s", "--run", Path(scratch, "compiling")]
        subprocess.run(compiling, env=environment, check=True, stdout=subprocess.DEVNULL)
        settings = ["--time", time, "--jobs", str(jobs), "--seed", str(seed), "--run", folder]
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        with folder.with_suffix(".log").open("w") as log:
            subprocess.run([qthunt, "batch", *campaign, *settings], env=environment, check=True, stdout=log)
            used = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
            print(f"processor time: {used / jobs / options.seconds(time):.0%} of {jobs} cores", file=log)


def known_before(problem: Problem) -> Grid:
    """The table, the reports and the catalogue of d71f01a."""
    lines = [] if problem.quantum else git("show", f"{RELEASE}:records/{problem.kind.catalogue_file}").splitlines()
    entries = problem.kind.implied((entry["n"], entry["k"], entry["d"]) for entry in map(json.loads, lines))
    table = problem.table.without_catalogue
    return np.maximum.reduce([table.lower, table.reported, entries])


def kind_of(result: Result) -> str:
    summary = result.construction.summary
    if re.search(r" [Gu]=", summary):
        return "a larger group"
    return "the shift, with steps" if result.construction.steps else "the shift"


def gained(found: list[Result]) -> tuple[Counter[str], Counter[str]]:
    """The cells by table, and by the kind of the first code that lifted each."""
    by_table, by_kind = Counter[str](), Counter[str]()
    for problem in dict.fromkeys(result.problem for result in found):
        known = known_before(problem)
        untouched = problem.table.lower > 0
        for result in sorted((r for r in found if r.problem == problem), key=lambda r: r.found):
            lifted = untouched & (problem.kind.implied([result.parameters]) > known)
            untouched &= ~lifted
            by_table[problem.title] += int(lifted.sum())
            by_kind[kind_of(result)] += int(lifted.sum())
    return by_table, by_kind


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sides", nargs="*", default=list(SIDES), help=f"any of {', '.join(SIDES)}")
    parser.add_argument("--runs", type=Path, default=ROOT / "runs/cells", help="where the runs are kept")
    parser.add_argument("--time", default="20m")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    arguments = parser.parse_args()
    arguments.runs.mkdir(parents=True, exist_ok=True)
    for seed in arguments.seeds:
        for side in arguments.sides:
            folder = arguments.runs.resolve() / f"{side}-{seed}"
            if not folder.exists():
                run(side, folder, arguments.time, arguments.jobs, seed)
            by_table, by_kind = gained(results(folder))
            print(f"{side}, seed {seed}: {by_table.total()} cells")
            for counts in (by_table, by_kind):
                print("  " + "; ".join(f"{name}: {cells}" for name, cells in counts.items()))
            for line in folder.with_suffix(".log").read_text().splitlines()[-SUMMARY_LINES:]:
                print(f"  {line}", flush=True)


if __name__ == "__main__":
    main()
