"""Time from the start of `qthunt search` to a proved code, given only q, n, k and the target.

Each run is a new process with a fresh run folder and an empty master list; only the kernels are cached.
"""

import argparse
import csv
import json
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import NamedTuple

from qthunt_engine.kernels.compiling import CACHE_FOLDER
from release import RELEASE, install

QTHUNT = [sys.executable, "-m", "qthunt"]
LIMITS = {"qt": 60, "tail": 240}


class Run(NamedTuple):
    seconds: float  # from the start of the process to its end; infinite if the target was not reached
    worker_seconds: float  # searching and proving alone, summed over the workers
    construction: str


def search(row: dict[str, str], seed: int, limit: float, method: str = "auto", qthunt: list[str] = QTHUNT) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        environment = os.environ | {"XDG_CACHE_HOME": scratch, "NUMBA_CACHE_DIR": str(CACHE_FOLDER.parent)}
        cell = ["-q", row["q"], "-n", row["n"], "-k", row["k"], "--target", row["d"]]
        settings = ["--time", f"{limit}s", "--jobs", "2", "--seed", str(seed), "--method", method, "--run", scratch]
        started = time.perf_counter()
        run = subprocess.run([*qthunt, "search", *cell, *settings], env=environment, capture_output=True, text=True)
        seconds = time.perf_counter() - started
        if run.returncode > 1 or run.stderr or "failed" in run.stdout:
            raise RuntimeError(run.stdout + run.stderr)
        listed = json.loads(subprocess.check_output([*qthunt, "results", scratch, "--json"]))
    worked = float(re.search(r"([\d.]+) s of worker time", run.stdout)[1])
    for code in listed:
        if (code["n"], code["k"]) == (int(row["n"]), int(row["k"])) and code["d"] >= int(row["d"]):
            return Run(seconds, worked, code["construction"]["summary"])
    return Run(math.inf, worked, "")


def against_random(row: dict[str, str], runs: list[Run], limit: float) -> str:
    """Random draws get the time that would show a factor of 100, up to the limit."""
    auto = statistics.median(run.worker_seconds for run in runs)
    slow = search(row, 1, min(limit, 3 + 55 * auto), "random")
    sign = ">" if slow.seconds == math.inf else " "
    return (
        f"  worker time {auto:5.2f}, random {sign}{slow.worker_seconds:5.1f}: {sign}{slow.worker_seconds / auto:5.1f}x"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", default=list(LIMITS), choices=LIMITS)
    parser.add_argument("--seeds", type=int, default=3, help="for the qt rows; a tail row gets one")
    parser.add_argument("--limit", type=float, help="seconds for each run; default 60 for qt and 240 for tail")
    parser.add_argument("--random", type=float, default=30, help="most seconds for random draws on a qt row, or 0")
    parser.add_argument("--release", action="store_true", help=f"run commit {RELEASE} after each run, and compare")
    parser.add_argument("--rows", type=Path, default=Path(__file__).with_name("ladder.tsv"))
    arguments = parser.parse_args()
    rows = list(csv.DictReader(arguments.rows.read_text().splitlines(), delimiter="\t"))
    easy = {"q": "2", "n": "7", "k": "4", "d": "3"}
    sides = {"now": QTHUNT} | (
        {"release": [str(install() / ".venv/bin/python"), *QTHUNT[1:]]} if arguments.release else {}
    )
    for side, qthunt in sides.items():
        search(easy, 0, 60, qthunt=qthunt)  # compiles the kernels if need be
        print(f"{side}: start-up and shut-down, in every time: {search(easy, 0, 60, qthunt=qthunt).seconds:.1f} s")
    for kind in arguments.kinds:
        times: dict[str, list[float]] = {side: [] for side in sides}
        for row in (row for row in rows if row["kind"] == kind):
            runs: dict[str, list[Run]] = {side: [] for side in sides}
            for seed, side in product(range(1, 1 + (arguments.seeds if kind == "qt" else 1)), sides):
                runs[side].append(search(row, seed, arguments.limit or LIMITS[kind], qthunt=sides[side]))
                times[side].append(runs[side][-1].seconds)
            line = "[{n},{k},{d}]_{q}".format(**row).ljust(16)
            line += " |".join(" ".join(f"{run.seconds:5.1f}" for run in each) for each in runs.values())
            if kind == "qt" and arguments.random:
                line += against_random(row, runs["now"], arguments.random)
            print(line, "", min(runs["now"]).construction, flush=True)
        for side, each in times.items():
            reached = [seconds for seconds in each if seconds < math.inf]
            figures = {"median": statistics.median, "mean": statistics.mean, "slowest": max} if reached else {}
            spread = ", ".join(f"{name} {figure(reached):.1f} s" for name, figure in figures.items())
            print(f"{kind}, {side}: {len(reached)} of {len(each)} runs reached; {spread}")


if __name__ == "__main__":
    main()
