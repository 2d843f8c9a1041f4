"""One trial: search a family for a while, and say how close it came."""

import math

import numpy as np

from qthunt import costs
from qthunt.recipes.construction import Construction
from qthunt.recipes.starts import QuasiTwisted
from qthunt.stages.constacyclic.block_codes import code_of
from qthunt.stages.families import expectation
from qthunt.stages.families.family import Family, action_of
from qthunt.stages.families.orthogonal import orthogonal_spaces
from qthunt.stages.families.spaces import Space
from qthunt.stages.families.tails import orbit_space, tail_pieces
from qthunt.stages.finishing import Finisher
from qthunt.stages.substitution import screening, weight_matrix
from qthunt.stages.substitution.draws import Draws
from qthunt.stages.substitution.greedy import Substitution
from qthunt.stages.substitution.structured_messages import structured_messages
from qthunt.stages.work import Outcome, Trial
from qthunt_engine.algebra import linalg
from qthunt_engine.distance.forecast import proof_seconds

COVERAGE = 5  # a space counts as exhausted once each class has been drawn this often on average
DRAWS = 256  # in a batch of the random method
LARGEST_GAP = 30.0  # a greater one says no more
COLUMNS_SECONDS = 0.01  # for one attempt at single columns
LIFTED_OFFENDERS = 3  # more than the best code has, with which another may yet do better once it has its columns
SOME_SECONDS = 0.25  # for which a list would be in use, in a family that is kept on


def _body_target(trial: Trial) -> int:
    """The distance to ask of the code before its columns: words that they lift cheaply may stay below."""
    family = trial.family
    lifts = expectation.column_costs(family.module.q, family.columns) * family.module.m
    return max(1, trial.target - int((lifts[1:] < 1).sum()))


def _block_spaces(family: Family, rng: np.random.Generator) -> list[Space] | None:
    """The space of each piece of the body; None if no sound one was drawn."""
    module, action = family.module, action_of(family.module)
    if family.orthogonal:
        return orthogonal_spaces(module, action, family.index, rng)
    spaces = [orbit_space(action, linalg.identity(module.k), module.m)] * family.index
    if family.index <= 2 and len(module.checks) == 1:  # multiplying through by 1 / f_1 changes nothing
        spaces[0] = Space.only(module.q, code_of(module.ring, module.checks[0]).matrix)
    return spaces


class _FamilySearch:
    def __init__(self, trial: Trial, blocks: list[Space], rng: np.random.Generator) -> None:
        self.trial, self.family, self.rng = trial, trial.family, rng
        module, action = self.family.module, action_of(self.family.module)
        orbits, tail = tail_pieces(action, module.ring, self.family.tails, rng)
        if trial.method != "random" and weight_matrix.suits(self.family, trial.effort):
            self.substitution: Substitution = weight_matrix.MatrixSubstitution(
                module, blocks, tail, _body_target(trial), rng
            )
        else:
            self.substitution = Substitution(action, blocks + orbits, tail, _body_target(trial), rng)
        self.substitution.remember(structured_messages(module))
        if self.family.columns:
            self.substitution.patience = LIFTED_OFFENDERS
        self.outcome = Outcome()
        self.finisher = Finisher(trial.problem, self.substitution, self.recipe, self.outcome)
        self.best = self.substitution.pieces.copy()

    def recipe(self) -> Construction | None:
        module, matrix = self.family.module, self.substitution.matrix
        body, tail = np.hsplit(matrix, [module.m * self.family.index])
        if linalg.rank(module.q, body) < module.k:
            return None
        start = QuasiTwisted.of_blocks(module.q, module.m, module.a, module.polynomials(), body)
        recipe = Construction(module.q, start)
        return recipe.with_columns(tail, " + ".join(part.note for part in self.family.tails)) if tail.size else recipe

    def judge(self, offenders: int) -> bool:
        """Note how good the present code is, and finish it if that is possible."""
        trial, substitution, outcome, own = self.trial, self.substitution, self.outcome, self.family.columns
        promising = outcome.offenders is None or offenders < outcome.offenders
        if promising:
            outcome.offenders, self.best = offenders, substitution.pieces.copy()
        if offenders == 0 and 0 < trial.goals[0] <= substitution.target and self.finisher.prove(trial.goals[0]):
            return True
        gap = expectation.gap(max(1, offenders), substitution.expected)
        if own and offenders <= (outcome.offenders or 0) + LIFTED_OFFENDERS:
            excess = self.finisher.add_columns(own, trial.target, seconds=COLUMNS_SECONDS)
            if excess == -np.inf:
                return True
            outcome.gap = min(outcome.gap, 1 + max(0, excess) / 2)
        elif not own:
            outcome.gap = min(outcome.gap, gap)
        return False

    def substitute(self) -> bool:
        substitution, trial, movable = self.substitution, self.trial, self.substitution.movable
        if not movable:
            self.outcome.exhausted = not substitution.tail.size or trial.number > 3
            return self.judge(substitution.offenders())
        steps, piece = 0, movable[-1]
        seconds = trial.effort if len(movable) == 1 else min(0.3, trial.effort / 2)
        while steps < substitution.fewest_steps or substitution.spent + self.outcome.spent < trial.effort:
            piece = int(self.rng.choice([other for other in movable if other != piece] or movable))
            if len(movable) > 1 and self.rng.random() < 4 / len(movable) ** 3:
                substitution.shake(int(self.rng.choice([other for other in movable if other != piece])))
            offenders = substitution.substitute(piece, seconds)
            steps += 1
            if offenders is not None and self.judge(offenders):
                return True
            if len(movable) == 1 and (
                substitution.swept or substitution.tested > COVERAGE * substitution.spaces[piece].classes
            ):
                fixed = not (substitution.tail.size or self.family.orthogonal or self.family.columns)
                self.outcome.exhausted = fixed or trial.number > 6
                break
            hopeless = substitution.expected > 30 + 3 * len(movable)
            if substitution.spent > trial.effort * (1 if hopeless else 5):
                break
        return False

    def screen(self) -> bool:
        draws = screening.Screening(self.substitution)
        while not self.substitution.tested or self.substitution.spent + self.outcome.spent < self.trial.effort:
            if draws.step() and self.finisher.prove(self.trial.target):
                self.outcome.gap = 0.0
                return True
            if not self.substitution.movable:
                self.outcome.exhausted = not self.substitution.tail.size or self.trial.number > 3
                break
        self.outcome.gap, self.best = min(2 * LARGEST_GAP, draws.gap()), self.substitution.pieces
        return False

    def draw(self) -> bool:
        substitution, others = self.substitution, self.family.index - 1
        draws = Draws(self.family.module)
        while substitution.spent < self.trial.effort:
            drawn = draws.blocks(DRAWS * others, self.rng).reshape(DRAWS, others, substitution.action.k, -1)
            rest = np.ascontiguousarray(drawn.transpose(0, 2, 1, 3)).reshape(DRAWS, substitution.action.k, -1)
            best, offenders = substitution.screen([draws.first, rest[0]], 1, rest, capacity=1)
            substitution.pieces, substitution.tested = [draws.first, rest[best]], substitution.tested + DRAWS
            self.best = substitution.pieces
            if offenders == 0 and self.finisher.prove(self.trial.target):
                return True
        return False

    def gap(self) -> float:
        """The best code of a short trial is a noisy guide, so the lists' own forecast has a say."""
        seen = min(self.outcome.gap, LARGEST_GAP)
        if self.family.columns or not self.substitution.expected_successes:
            return seen
        forecast = max(2.0, costs.FORECAST_ERROR - math.log(self.substitution.expected_successes))
        return min(LARGEST_GAP, (forecast + min(seen, forecast + 10)) / 2)

    def salvage(self) -> None:
        """A near miss may be a find with other columns, or the best code so far for its length."""
        trial, substitution, family = self.trial, self.substitution, self.family
        substitution.pieces = self.best
        others = [(count, goal) for count, goal in enumerate(trial.goals) if goal and count not in (0, family.columns)]
        if trial.method == "auto" and (self.outcome.offenders or 0) < 10:
            self.finisher.try_columns(
                [(c, goal) for c, goal in others if goal - c < substitution.target], seconds=COLUMNS_SECONDS
            )
        _, weights = substitution.light_orbits(substitution.weigher(), substitution.target, 1, visits=4.0)
        if len(weights) and weights[0] > trial.held:
            module = family.module
            seconds = proof_seconds(module.q, module.k, module.m, family.index, int(weights[0]))
            if seconds < 0.03 + trial.effort / 4:
                self.finisher.prove(trial.held + 1)


def run_trial(trial: Trial) -> Outcome:
    """Search a family for the trial's effort. The outcome has any find, or else the gap that remained."""
    rng, family = np.random.default_rng(trial.seed), trial.family
    blocks = _block_spaces(family, rng)
    if blocks is None:
        return Outcome(gap=LARGEST_GAP / 4, spent=trial.effort, exhausted=trial.number > 2)
    search = _FamilySearch(trial, blocks, rng)
    if trial.method == "random" and family.index > 1:
        reached = search.draw()
    elif trial.method == "auto" and not family.columns and screening.suits(search.substitution, SOME_SECONDS):
        reached = search.screen()
    else:
        reached = search.substitute()
        search.outcome.gap = min(search.gap(), 3.0 if reached else math.inf)
    if not reached and (trial.held < family.n - family.columns or len(trial.goals) > 1):
        search.salvage()
    setup = costs.SETUP_SECONDS
    if family.orthogonal:
        setup *= costs.ORTHOGONAL_SETUP_FACTOR
    search.outcome.spent += search.substitution.spent + setup
    search.outcome.candidates = search.substitution.tested
    return search.outcome
