"""From one group to its most promising families. Few submodules are any good, and a few draws tell which."""

import math
from itertools import islice

import numpy as np

from qthunt import costs
from qthunt.stages.families import expectation
from qthunt.stages.groups.census import Census, Tally
from qthunt.stages.groups.family import GroupFamily, drawn_as, light_words, paying_divisor, submodules_of, units_of
from qthunt.stages.work import GroupSurvey, Outcome, RatedFamily
from qthunt_engine.groups.members import Shape, Shapes
from qthunt_engine.groups.straightening import frames

MOST_SHAPES = 32, 16  # for one cell; the second under a constraint, where more of them are good
GIVING_UP = {4: 400, 12: 50}  # after so many shapes, if the best has more offenders than this
FIRST_DRAWS, FINAL_DRAWS = 4, 8  # of each shape, and of the best one again, as its first count flatters it
EASY_OFFENDERS = 4.0  # a trial in such a family takes fewer draws than looking for a better one
SMALL_FAMILY = 50  # inequivalent members; trying them all costs about as much as choosing the shape
RATED_DISTANCES = 3


def _difficulty(census: Census, shape: Shape, draws: int, most: float) -> float:
    """The offenders that a few members show, and a penalty if the family is too small to hold a code without any."""
    tally = Tally()
    for member in islice(census.members(shape), draws):
        census.count(member, tally)
        if tally.words > most * tally.meetings + 2 or not shape.log_images:
            break
    if not shape.log_images:  # its only member has an offender, or seems to have none
        return 0.0 if not tally.words and census.is_clear(member) else tally.offenders + most
    shortage = max(0.0, tally.offenders - shape.log_members)
    return tally.offenders + costs.SHORTAGE_COST * shortage


def _final_difficulty(census: Census, shape: Shape, most: float) -> float:
    """A small family is tried out and not counted, since a few very poor members would spoil its mean."""
    if not 0 < shape.log_members < math.log(SMALL_FAMILY):
        return _difficulty(census, shape, FINAL_DRAWS, most)
    members = islice(census.members(shape), 3 * round(math.exp(shape.log_members)))  # each is met three times or so
    return shape.log_members if any(map(census.is_clear, members)) else math.inf


def _best_shape(census: Census, shapes: Shapes, chance_offenders: float, most: float) -> tuple[float, int]:
    """The difficulty and the seed of the best of some random shapes. None is likely to do better than chance."""
    least, best, seen, enough = math.inf, 0, set[bytes](), max(chance_offenders, EASY_OFFENDERS)
    count = MOST_SHAPES[bool(census.problem.constraint)]
    for number, seed in enumerate(census.rng.integers(1 << 30, size=count).tolist()):
        if least > GIVING_UP.get(number, math.inf) or least <= enough or number > 2 * len(seen) + 2:
            break
        shape = shapes.draw(seed)
        if shape.rows.tobytes() not in seen:
            seen.add(shape.rows.tobytes())
            least, best = min((least, best), (_difficulty(census, shape, FIRST_DRAWS, most), seed))
    return (_final_difficulty(census, shapes.draw(best), most) if least < most else least), best


def _kinds(survey: GroupSurvey, k: int) -> list[bool]:
    """Whether to draw a cell's codes self-orthogonal though nothing asks for it, in the order in which to try."""
    problem, group = survey.problem, survey.group
    pays = paying_divisor(problem, group.n, k, survey.goals[k]) > 1
    if pays and group.scalars <= set(units_of(drawn_as(problem, orthogonal=True))):
        return [True, False]
    return [False]


def _rated(survey: GroupSurvey, k: int, orthogonal: bool, census: Census) -> RatedFamily | None:
    problem, group, d, submodules = survey.problem, survey.group, survey.goals[k], census.submodules
    by_chance = light_words(problem, group.n, k, np.arange(d, d + RATED_DISTANCES)) / group.order
    shapes = Shapes(submodules, problem.dimension(group.n, k))
    difficulty, shape = _best_shape(census, shapes, by_chance[0], survey.most_offenders)
    if difficulty >= survey.most_offenders:
        return None
    return RatedFamily(
        key=GroupFamily(group, k, survey.number, shape, orthogonal).key,
        n=group.n,
        k=k,
        blocks=group.n // next(frames(submodules.elements)).m,
        kind="group",
        first=d,
        difficulties=(difficulty + by_chance - by_chance[0]).round(1).tolist(),
        divisor=expectation.BEST_DIVISOR[group.q] if orthogonal else 1,
    )


def run_group_survey(survey: GroupSurvey) -> Outcome:
    """The best family for each cell that has a good one. It is `exhausted` if the group keeps a code for no cell."""
    problem, group, rng = survey.problem, survey.group, np.random.default_rng(survey.seed)
    outcome, splittings = Outcome(exhausted=not group.is_modular), set()
    for k, d in survey.goals.items():
        for orthogonal in _kinds(survey, k):
            submodules = submodules_of(drawn_as(problem, orthogonal), group, survey.number)
            splittings.add(orthogonal)
            if problem.dimension(group.n, k) in submodules.dimensions:
                census = Census(problem, submodules, k, d, rng)
                outcome.rated_families += filter(None, [_rated(survey, k, orthogonal, census)])
                outcome.spent += census.spent
                outcome.exhausted = False
                break
    outcome.spent += costs.SPLITTING_SECONDS * group.n * len(splittings)
    return outcome
