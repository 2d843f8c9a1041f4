"""Setting a search or an improvement up from a user's options. Everything is checked before the disk is touched."""

from dataclasses import dataclass
from pathlib import Path

from qthunt import options
from qthunt.construction import Construction
from qthunt.errors import InputError
from qthunt.planning.goals import Goals
from qthunt.planning.request import LONGEST_PROOF, MAX_K, MAX_N, Request, rough_proof_seconds
from qthunt.result import Result, best_of
from qthunt.running import coordinator
from qthunt.running.hunt import Hunt
from qthunt.running.status import Observer, Status
from qthunt.stages.improvement import MOST_REMOVED
from qthunt.stages.tails import longest_tail
from qthunt.stages.work import Claim
from qthunt_engine.codes import LinearCode
from qthunt_engine.distance.proof import Proof


@dataclass(frozen=True)
class Settings:
    limit: float | None
    jobs: int
    seed: int | None
    folder: Path | None

    @classmethod
    def checked(
        cls, time: options.Duration | None, jobs: int | None, seed: int | None, run: str | Path | None
    ) -> "Settings":
        seed = None if seed is None else options.whole_number("the seed", seed, 0)
        return cls(
            options.seconds(time),
            options.job_count(jobs),
            seed,
            None if run is None else Path(run).expanduser(),
        )


def search(request: Request, settings: Settings, observer: Observer) -> Status:
    goals = Goals(request)
    goals.check_proofs()
    folder = settings.folder or Path("runs") / f"q{request.q}-k{options.span_text(request.ks).replace('..', '-')}"
    return coordinator.run(Hunt(goals, folder, settings.seed), settings.limit, settings.jobs, observer)


def improve(code: LinearCode, construction: Construction | None, settings: Settings, observer: Observer) -> Status:
    """Prove a code, then look around it for codes that do not follow from it by plain propagation."""
    q, n, k = code.q, code.n, code.k
    if n > MAX_N or not 1 <= k <= MAX_K:
        raise InputError(f"an [{n},{k}] code cannot be improved: n may be up to {MAX_N}, and k from 1 to {MAX_K}")
    sampled = Proof(code)
    next(sampled.run(), None)
    if (seconds := rough_proof_seconds(q, n, k, max(1, sampled.upper * 3 // 4))) > LONGEST_PROOF:
        raise InputError(
            f"k = {k} is too large to prove over GF({q}): one proof would take {options.duration_text(seconds)} or more"
        )
    if (
        construction is None
        or (rebuilt := construction.build()).n != n
        or rebuilt.k != k
        or not code.contains(rebuilt.matrix)
    ):
        construction = Construction.of_matrix(code)
    ks = range(max(1, k - MOST_REMOVED), min(k + 1, MAX_K) + 1)
    ns = range(max(ks[0], n - 2 * MOST_REMOVED), min(MAX_N, n + max(n // 2, longest_tail(q))) + 1)
    hunt = Hunt(
        Goals(Request(q, ks, ns), around=True),
        settings.folder or Path("runs") / f"q{q}-n{n}-k{k}",
        settings.seed,
    )
    hunt.planner.add_claim(Claim(construction, n, k, 1))
    return coordinator.run(hunt, settings.limit, settings.jobs, observer)


def results_of(status: Status) -> list[Result]:
    return best_of(status.hunt.store.results)
