"""The one place where a candidate becomes a find."""

import time
from dataclasses import replace

from qthunt import costs
from qthunt.problems.problem import InadmissibleError
from qthunt.stages.work import Claim, Find, Outcome, ProofRange
from qthunt_engine.distance import ranges
from qthunt_engine.distance.stabilizer_proof import StabilizerProof, proof_of
from qthunt_engine.fields import Symbols

SLICE_SECONDS = 0.5  # a longer proof goes back to the coordinator, which stores its checkpoint
QUICK_SECONDS = 0.2  # a trial finishes a shorter proof itself
CHECK_SECONDS = 0.2  # long enough for sampling, which finds nearly any lighter word


def settle(claim: Claim, outcome: Outcome, seconds: float = SLICE_SECONDS, begin: bool = True) -> Symbols | None:
    """Rebuild the code from its recipe and work on its proof. Returns a word below the target, if one turns up.

    Otherwise `outcome` gains a find, or the claim again with its progress; or nothing, if the code does not
    meet its problem's constraint. Without `begin`, a long route is left for the planner, which may have a better claim.
    """
    started = time.perf_counter()
    problem = claim.problem
    try:
        code = problem.relaxed.code(claim.construction)
    except InadmissibleError:
        return None
    if (code.n, code.k) != (claim.n, claim.k):
        raise ArithmeticError(f"a recipe for an [{claim.n},{claim.k}] code built an [{code.n},{code.k}] code")
    proof = proof_of(code, claim.lower)
    if claim.lower > 1:
        proof.method = "propagation from a proved code"
    if claim.checkpoint and (reason := proof.restore(claim.checkpoint)):
        label = problem.kind.label(code.n, code.k)
        outcome.notices.append(f"The saved proof of an {label} code starts again: {reason}.")
    for _ in proof.run(claim.target, stages=False):
        if proof.spent > seconds or (not begin and proof.seconds_left > QUICK_SECONDS and proof.checkpoint().steps):
            break
    outcome.spent += proof.spent + costs.REBUILDING_SECONDS
    outcome.proving += time.perf_counter() - started
    if proof.upper < claim.target:
        return proof.witness
    if proof.exact:
        pure = not isinstance(proof, StabilizerProof) or bool(proof.pure)
        recipe, word = problem.admitted(claim.construction, proof.witness)
        find = Find(problem, recipe, code.n, code.k, proof.upper, problem.witness(word), proof.method, pure)
        outcome.finds.append(find)
    else:
        outcome.claims.append(replace(claim, checkpoint=proof.checkpoint(), seconds_left=proof.seconds_left))
    return None


def contradicts(find: Find) -> bool:
    """Whether a word below d turns up when the proof is done again, as far as CHECK_SECONDS allow."""
    proof = proof_of(find.problem.code(find.construction))
    for _ in proof.run(find.d, stages=False):
        if proof.spent > CHECK_SECONDS:
            break
    return proof.upper < find.d


def run_claim(claim: Claim) -> Outcome:
    outcome = Outcome()
    settle(claim, outcome)
    return outcome


def run_range(item: ProofRange) -> Outcome:
    if not (checkpoint := item.claim.checkpoint):
        raise ValueError("a proof without a checkpoint has no steps")
    code = item.claim.problem.relaxed.code(item.claim.construction)
    steps = ranges.run_range(code, checkpoint, item.first, item.last)
    return Outcome(steps=steps, spent=steps.seconds)
