"""Time from the start of `qthunt search` to a proved code, given only q, n, k and the target.

Each run is a new process with a fresh run folder and an empty master list; only the kernels are cached.
"""

import argparse
import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from qthunt_engine.kernels.compiling import CACHE_FOLDER

QTHUNT = [sys.executable, "-m", "qthunt"]
LIMITS = {"qt": 60, "tail": 240}


def seconds_to(row: dict[str, str], seed: int, limit: float, method: str = "auto") -> tuple[float, str]:
    """The wall time to the target, or infinity, and the construction."""
    with tempfile.TemporaryDirectory() as scratch:
        environment = os.environ | {"XDG_CACHE_HOME": scratch, "NUMBA_CACHE_DIR": str(CACHE_FOLDER.parent)}
        cell = ["-q", row["q"], "-n", row["n"], "-k", row["k"], "--target", row["d"]]
        settings = ["--time", f"{limit}s", "--jobs", "2", "--seed", str(seed), "--method", method, "--run", scratch]
        started = time.perf_counter()
        run = subprocess.run([*QTHUNT, "search", *cell, *settings], env=environment, capture_output=True, text=True)
        seconds = time.perf_counter() - started
        if run.returncode > 1 or run.stderr or "failed" in run.stdout:
            raise RuntimeError(run.stdout + run.stderr)
        listed = json.loads(subprocess.check_output([*QTHUNT, "results", scratch, "--json"]))
    for code in listed:
        if (code["n"], code["k"]) == (int(row["n"]), int(row["k"])) and code["d"] >= int(row["d"]):
            return seconds, code["construction"]["summary"]
    return math.inf, ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", default=list(LIMITS), choices=LIMITS)
    parser.add_argument("--seeds", type=int, default=3, help="for the qt rows; a tail row gets one")
    parser.add_argument("--limit", type=float, help="seconds for each run; default 60 for qt and 240 for tail")
    parser.add_argument("--random", type=float, default=60, help="seconds for --method random on a qt row; 0 skips it")
    parser.add_argument("--rows", type=Path, default=Path(__file__).with_name("ladder.tsv"))
    arguments = parser.parse_args()
    rows = list(csv.DictReader(arguments.rows.read_text().splitlines(), delimiter="\t"))
    easy = {"q": "2", "n": "7", "k": "4", "d": "3"}
    seconds_to(easy, 0, 60)  # compiles the kernels if need be
    start_up = min(seconds_to(easy, seed, 60)[0] for seed in range(3))
    print(f"start-up and shut-down, included in every time: {start_up:.1f} s")
    for kind in arguments.kinds:
        times = []
        for row in (row for row in rows if row["kind"] == kind):
            seeds = range(1, 1 + (arguments.seeds if kind == "qt" else 1))
            runs = [seconds_to(row, seed, arguments.limit or LIMITS[kind]) for seed in seeds]
            times += [seconds for seconds, _ in runs]
            line = "[{n},{k},{d}]_{q}".format(**row).ljust(16) + " ".join(f"{seconds:6.1f}" for seconds, _ in runs)
            if kind == "qt" and arguments.random:
                slow = seconds_to(row, 1, arguments.random, "random")[0]
                ratio = min(slow, arguments.random) / statistics.median(seconds for seconds, _ in runs)
                line += f"   random {slow:6.1f}  {'>' if slow == math.inf else ' '}{ratio:5.1f}x"
            print(line, " ", min(runs)[1], flush=True)
        reached = sum(seconds < math.inf for seconds in times)
        print(
            f"{kind}: {reached} of {len(times)} runs reached; median {statistics.median(times):.1f} s, slowest {max(times):.1f} s"
        )


if __name__ == "__main__":
    main()
