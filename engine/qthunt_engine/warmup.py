"""Compiling or loading the kernels ahead of time, so that no clock or progress display has to wait for them."""

import contextlib
import hashlib
import os
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
from llvmlite import binding

from qthunt_engine.algebra import linalg
from qthunt_engine.codes.linear import LinearCode
from qthunt_engine.distance.forecast import proof_seconds, ranked_groupings
from qthunt_engine.distance.join import JoinRoute
from qthunt_engine.distance.plans.ceilings import Grouping
from qthunt_engine.distance.routes import Route, steps_from
from qthunt_engine.distance.symmetry import CodeWithShift
from qthunt_engine.distance.weights import WeightCount
from qthunt_engine.distance.windows import window_route
from qthunt_engine.kernels.compiling import CACHE_FOLDER, engine_version
from qthunt_engine.kernels.sampling import sample
from qthunt_engine.screening.orbits import new_pool
from qthunt_engine.screening.plans import Passes
from qthunt_engine.screening.witnesses import by_passes

PACE_CODE = 4, 84, 28, 27  # q, n, k and a bound whose join takes some tenths of a second


def _small_code() -> LinearCode:
    return LinearCode.spanned_by(2, np.hstack([linalg.identity(2)] * 3))


def load_linear_algebra() -> None:
    code = _small_code()
    code.contains(code.matrix)


def _run(route: Route) -> None:
    for step, _ in steps_from(route.series()):
        step.run(route.bound)


def compile_scans() -> None:
    symmetric = CodeWithShift.plain(_small_code())
    sample(symmetric.weigher, new_pool(symmetric.weigher, 2, 1), 1, 1, 0)
    _run(window_route(symmetric, Grouping(m=1, blocks=6, groups=3, starts=1, bound=4)))
    proof_seconds(2, 2, 3, 2, 3)


def compile_passes() -> None:
    """Stern's search."""
    weigher = CodeWithShift.plain(_small_code()).weigher
    passes = Passes(columns=2, each=1, meetings=1.0, pass_seconds=1.0, set_seconds=1.0)
    by_passes(weigher, new_pool(weigher, 2, 1), passes, seconds=1.0, seed=0)


def compile_counts() -> None:
    """Weight counts and the join."""
    code = _small_code()
    list(WeightCount(code).run())
    _run(JoinRoute(CodeWithShift.plain(code), ranked_groupings(2, code.k, 1, code.n, 3)[0][1]))


@cache
def load_distance_kernels() -> None:
    compile_scans()
    compile_passes()
    compile_counts()
    measure_pace()
    mark_compiled("distance")


def measure_pace() -> None:
    """Time the join on a fixed code, once for each installation and processor. Its kernels must be compiled."""
    if _marker("pace").exists():
        return
    q, n, k, bound = PACE_CODE
    code = LinearCode.spanned_by(q, np.random.default_rng(0).integers(q, size=(k, n)))
    route = JoinRoute(CodeWithShift.plain(code), ranked_groupings(q, k, 1, n, bound)[0][1])
    started = time.thread_time()
    _run(route)
    with contextlib.suppress(OSError):
        _marker("pace").write_text(f"{(time.thread_time() - started) / route.seconds:.3g}")


def pace() -> float:
    """The seconds that a nominal second takes on this machine; 1 until that is measured. No plan may depend on it."""
    try:
        return float(_marker("pace").read_text())
    except (OSError, ValueError):
        return 1.0


def _marker(purpose: str) -> Path:
    """numba keeps kernels apart by installation, Python and processor."""
    chosen = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    identity = repr(
        (__file__, Path(__file__).stat().st_mtime, engine_version(), sys.version, binding.get_host_cpu_name(), chosen)
    )
    return CACHE_FOLDER / f"{purpose}-{hashlib.sha256(identity.encode()).hexdigest()[:16]}"


def is_compiled(purpose: str) -> bool:
    return _marker(purpose).exists()


def mark_compiled(purpose: str) -> None:
    with contextlib.suppress(OSError):
        _marker(purpose).touch()
