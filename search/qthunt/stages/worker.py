"""The function that every worker runs."""

import time
from collections.abc import Callable

import numpy as np

from qthunt.stages import work as items
from qthunt.stages.families.spaces import Space
from qthunt.stages.group_survey import run_group_survey
from qthunt.stages.group_trial import run_group_trial
from qthunt.stages.improvement import run_improvement
from qthunt.stages.proving import run_claim, run_range
from qthunt.stages.substitution.greedy import Substitution
from qthunt.stages.substitution.sieve import Sieve
from qthunt.stages.survey import run_survey
from qthunt.stages.trial import run_trial
from qthunt.stages.work import Item, Outcome
from qthunt_engine import warmup
from qthunt_engine.algebra import linalg
from qthunt_engine.groups.action import Action
from qthunt_engine.kernels.walking import WeightMatrix, walk


def _warm_up(item: items.Warmup) -> Outcome:
    """Part 0 compiles what looks for light words, part 1 the rest; two workers can take one each."""
    rng, rows = np.random.default_rng(0), linalg.identity(2)
    if item.part != 1:
        Substitution(Action.trivial(2, 2), [], rows, 2, rng).screen([rows], 0, rows[None], capacity=1)
        warmup.compile_scans()
        warmup.compile_passes()
    if item.part != 0:
        warmup.compile_counts()
        warmup.measure_pace()
        sieve, needs = Sieve(2, rows), np.ones(2, np.int64)
        walk(WeightMatrix(linalg.padded(rows), rows, needs), needs.copy(), needs.copy(), needs.copy(), 1, 1, 0)
        sieve.lacking(sieve.batch(Space(2, rows[:, :, None]), needs, 1, 2, rng, wanted=1).blocks, needs)
    return Outcome()


_RUNNERS: dict[type, Callable[..., Outcome]] = {
    items.Warmup: _warm_up,
    items.Survey: run_survey,
    items.Trial: run_trial,
    items.GroupSurvey: run_group_survey,
    items.GroupTrial: run_group_trial,
    items.Improvement: run_improvement,
    items.Claim: run_claim,
    items.ProofRange: run_range,
}


def work(item: Item) -> Outcome:
    started, computed = time.perf_counter(), time.thread_time()
    outcome = _RUNNERS[type(item)](item)
    outcome.seconds, outcome.computing = time.perf_counter() - started, time.thread_time() - computed
    return outcome
