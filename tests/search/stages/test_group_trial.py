import numpy as np
import pytest

import naive
from modules import is_true
from monomial_groups import keeps, permutation_group, psl2, sampled
from qthunt.problems import Linear, Qubits
from qthunt.recipes.construction import Construction
from qthunt.stages.group_trial import recipe_with
from qthunt.stages.groups.census import Census, Tally
from qthunt.stages.groups.family import GroupFamily
from qthunt.stages.work import GroupSurvey, GroupTrial
from qthunt.stages.worker import work
from qthunt_engine.groups.members import Shapes, Submodules
from qthunt_engine.groups.metacyclic import Metacyclic


@pytest.mark.parametrize("q", [2, 3, 4, 5, 9])
def test_a_recipe_has_the_weights_of_its_code_and_a_group_that_keeps_it(q):
    rng, checked = np.random.default_rng(0), 0
    diagonal = permutation_group(q, [[1, 0, 2, 3], [0, 1, 3, 2]], 4)  # only the identity has equal cycles on all four
    for group in [diagonal, permutation_group(q, psl2(7), 168), *(each.group() for each in sampled(q, 20))]:
        submodules = Submodules(group, seed=0)
        for k in [k for k in submodules.dimensions if 0 < k <= naive.largest_k(q)][-2:]:
            rows = next(submodules.walk(Shapes(submodules, k).draw(0).rows, rng))
            recipe = Construction.from_json(q, recipe_with(group, submodules.elements, rows).to_json())
            assert naive.weights(q, recipe.build().matrix) == naive.weights(q, rows)
            assert recipe.group is None or keeps(recipe.group, recipe.before(0).build().matrix), group.name
            checked += 1
    assert checked > 20


def test_a_census_counts_the_orbits_of_light_words():
    submodules, rng = Submodules(Metacyclic.parse(3, "13:3,u=3+3x13", 39).group(), seed=0), np.random.default_rng(0)
    census, tally, words = Census(Linear(3), submodules, k=9, target=18, rng=rng), Tally(), []
    for member, _ in zip(census.members(Shapes(submodules, 9).draw(0)), range(40), strict=False):
        weights = naive.weights(3, member)
        words.append(sum(count for weight, count in weights.items() if 0 < weight < 18) / 2)
        census.count(member, tally)
        assert census.is_clear(member) == (words[-1] == 0)
    assert 0.8 < tally.offenders / (np.mean(words) / 39) < 2.5  # words far below the target count for more


def finds(problem, name, k, d):
    group = Metacyclic.parse(problem.q, name, 256).group()
    [rated] = work(GroupSurvey(problem, group, {k: d}, most_offenders=14, number=0, seed=0)).rated_families
    family = GroupFamily.from_key(group, rated.key)
    assert family.key == rated.key
    return work(GroupTrial(problem, effort=1.0, number=0, seed=0, family=family, target=d)).finds


@pytest.mark.parametrize(
    ("q", "name", "k", "d"),
    [
        (3, "13:3,u=3+3x13", 9, 18),
        (2, "7:3,u=2+3x7+1x1", 10, 6),
        (5, "5:4,u=2+4x5", 6, 10),
        (3, "13:3,u=3+1x13,r=4", 7, 27),
        (3, "14:2,u=27+2x14,a=2,b=2", 12, 9),
        (2, "7:3,u=2+3x7,r=2", 6, 18),
    ],
)
def test_a_survey_and_a_trial_find_a_true_code(q, name, k, d):
    [find] = finds(Linear(q), name, k, d)
    assert (find.k, find.d >= d, is_true(find), find.construction.group.name) == (k, True, True, name)


def test_they_find_a_qubit_code():
    [find] = finds(Qubits(), "7:3,u=2+3x7", k=3, d=5)
    assert (find.n, find.k, find.d >= 5) == (21, 3, True)
