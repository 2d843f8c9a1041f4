"""Whole proofs on one core, against commit d71f01a and against Qubitserf where that is installed.

The sides take turns, get the same plain matrix, and must find its structure. Times are of the processor, without
start-up. The distances must agree.
"""

import argparse
import json
import math
import select
import subprocess
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import proof_cases as cases
from qthunt_engine.codes.linear import LinearCode
from qthunt_engine.codes.sectors import sectors_of
from qthunt_engine.codes.stabilizer import StabilizerCode
from release import RELEASE, install

LONG_SECONDS = (5, 120)
PROVER = """
import json, sys, time
from qthunt_engine import warmup
from qthunt_engine.distance.proof import LinearCode, Proof
warmup.load_distance_kernels()
print(flush=True)
for line in sys.stdin:
    q, rows, jobs = json.loads(line)
    clock = time.process_time if jobs == 1 else time.perf_counter
    if q:
        started, proof = clock(), Proof(LinearCode.spanned_by(q, rows))
    else:
        from qthunt_engine.distance.stabilizer_proof import StabilizerCode, StabilizerProof
        started, proof = clock(), StabilizerProof(StabilizerCode.from_rows(rows))
    for _ in proof.run(jobs=jobs, stages=False):
        pass
    print(json.dumps([proof.upper, clock() - started, proof.spent]), flush=True)
"""
PEER = """
import json, sys, time
import numpy as np
from qubitserf import distfind
name, rows, method = json.load(sys.stdin)
started = time.process_time()
d = getattr(distfind, name)(np.array(rows, np.uint8), method=method, backend="cpu", threads=1)
print(json.dumps([d, time.process_time() - started, 0]))
"""

Code = LinearCode | StabilizerCode


class Timing(NamedTuple):
    d: int | None  # None if it did not finish
    seconds: float
    nominal: float


Row = tuple[Code, Timing, Timing]  # theirs, ours


class Prover:
    """A process that proves codes. It is stopped, and the next code gets a new one, after `patience` seconds."""

    def __init__(self, python: Path | str, patience: float | None = None) -> None:
        isolated = [] if python == sys.executable else ["-I"]  # so that no PYTHONPATH leads it to the working tree
        self._command, self._patience, self._process = [python, *isolated, "-c", PROVER], patience, None

    def time(self, code: Code, jobs: int = 1) -> Timing:
        if not self._process:
            self._process = subprocess.Popen(self._command, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            self._process.stdout.readline()  # its kernels are loaded
        q, rows = (code.q, code.matrix) if isinstance(code, LinearCode) else (0, code.stabilizers)
        print(json.dumps([q, rows.tolist(), jobs]), file=self._process.stdin, flush=True)
        if select.select([self._process.stdout], [], [], self._patience)[0]:
            return Timing(*json.loads(self._process.stdout.readline()))
        self._process.kill()
        self._process = None
        return Timing(None, self._patience, 0)


def peer_timing(python: str, code: Code, method: str, patience: float) -> Timing:
    """Qubitserf has Z before X, which changes no weight."""
    if isinstance(code, LinearCode):
        task = ["classical_distance", code.checks.tolist(), method]
    else:
        task = ["stabilizer_distance", code.stabilizers.tolist(), method]
    try:
        answer = subprocess.check_output([python, "-c", PEER], input=json.dumps(task), text=True, timeout=patience)
    except subprocess.TimeoutExpired:
        return Timing(None, patience, 0)
    except subprocess.CalledProcessError:  # as when its tables outgrow the memory
        print(f"Qubitserf's method {method} failed, and does not count")
        return Timing(None, math.inf, 0)
    return Timing(*json.loads(answer))


def report(title: str, other: str, rows: Iterable[Row]) -> None:
    print(f"\n{title}:\n{'code':18} {other + ' s':>12} {'now s':>8} {'speed-up':>9} {'nominal s':>10}")
    ratios = []
    for code, theirs, ours in rows:
        name = f"[{code.n},{code.k},{ours.d}]"
        name = f"{name}_{code.q}" if isinstance(code, LinearCode) else f"[{name}]"
        if theirs.d not in (None, ours.d):
            sys.exit(f"{name}: {other} says d = {theirs.d}")
        ratios.append(theirs.seconds / ours.seconds)
        mark = "" if theirs.d else " (it did not finish)"
        print(
            f"{name:18} {theirs.seconds:12.3g} {ours.seconds:8.3g} {ratios[-1]:9.2f} {ours.nominal:10.3g}{mark}",
            flush=True,
        )
    print(f"speed-up: geometric mean {geometric_mean(ratios):.2f}, least {min(ratios):.2f}")


def catalogue(old: Prover, new: Prover, count: int, seed: int) -> Iterator[Row]:
    """Entries that take the release LONG_SECONDS, half of them of rate above 0.6."""
    for high_rate in (True, False):
        timed = ((code, old.time(code)) for code in cases.long_entries(high_rate, seed))
        long = (row for row in timed if row[1].d and LONG_SECONDS[0] <= row[1].seconds <= LONG_SECONDS[1])
        for code, before in islice(long, count // 2):
            yield code, before, new.time(code)


def additive(old: Prover, new: Prover) -> Iterator[Row]:
    """The release gets the tripled code, whose distance is twice that of a pure code."""
    for shape in cases.ADDITIVE:
        code = cases.random_stabilizers(*shape)
        before = old.time(sectors_of(code)[0].code)
        yield code, before._replace(d=before.d and before.d // 2), new.time(code)


def against_peer(python: str, new: Prover, patience: float) -> Iterator[Row]:
    """By its better method."""
    codes = [cases.random_binary(*shape) for shape in cases.PEER_BINARY]
    for code in codes + [cases.random_stabilizers(*shape) for shape in cases.PEER_QUBITS]:
        timings = [peer_timing(python, code, method, patience) for method in ("bz", "mitm")]
        yield code, min(timings, key=lambda timing: timing.seconds), new.time(code)


def punctured(new: Prover) -> None:
    code = cases.catalogue_code(4, 219, 22)
    child, parent = new.time(code), new.time(code.parent.code)
    print(f"\n[219,22,{child.d}]_4 takes {child.seconds:.1f} s, {child.seconds / parent.seconds:.2f} times its parent")


def two_threads(new: Prover) -> None:
    print("\ntwo threads against one:")
    for code in (cases.catalogue_code(5, 84, 34), next(cases.no_symmetry())):
        one, two = (new.time(code, jobs).seconds for jobs in (1, 2))
        print(f"[{code.n},{code.k}]_{code.q}: {one:.2f} s, {two:.2f} s, {one / two:.2f} times", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    usual = ["catalogue", "additive", "punctured", "peer", "threads"]
    parser.add_argument("groups", nargs="*", default=usual, help=f"any of {', '.join([*usual, *cases.GROUPS])}")
    parser.add_argument("--count", type=int, default=20, help="of catalogue codes")
    parser.add_argument("--patience", type=float, default=LONG_SECONDS[1], help="seconds that the other side gets")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--release", help=f"a Python that has {RELEASE}; by default one is installed")
    parser.add_argument("--peer", default=sys.executable, help="a Python that has Qubitserf")
    arguments = parser.parse_args()
    new = Prover(sys.executable)
    for group in arguments.groups:
        if group == "punctured":
            punctured(new)
        elif group == "threads":
            two_threads(new)
        elif group == "peer":
            if subprocess.run([arguments.peer, "-c", "import qubitserf"], capture_output=True).returncode:
                print("\nQubitserf is not installed, and is left out")
            else:
                report("random codes", "Qubitserf", against_peer(arguments.peer, new, arguments.patience))
        else:
            old = Prover(arguments.release or install() / ".venv/bin/python", arguments.patience)
            if group == "catalogue":
                rows = catalogue(old, new, arguments.count, arguments.seed)
            elif group == "additive":
                rows = additive(old, new)
            else:
                rows = ((code, old.time(code), new.time(code)) for code in cases.GROUPS[group]())
            report(group, RELEASE, rows)


if __name__ == "__main__":
    main()
