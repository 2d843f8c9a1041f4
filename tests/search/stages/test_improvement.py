import numpy as np
import pytest

import naive
from modules import is_true
from qthunt.problems import Linear
from qthunt.recipes.construction import Construction
from qthunt.stages.work import Improvement
from qthunt.stages.worker import work


@pytest.mark.parametrize("q", [2, 3, 4, 5, 9])
def test_improvements_are_true_and_meet_their_goals(q):
    rng, count = np.random.default_rng(q), 0
    for _ in range(4):
        code = naive.random_qt(q, rng, words=800)
        n, k, d = code.n, code.k, naive.distance(q, code.matrix)
        goals = {(n + 2, k): d + 1, (n + 4, k): d + 2, (n - 2, k): d - 1, (n, k - 1): d + 1, (n, k + 1): d - 1}
        goals = {cell: goal for cell, goal in goals.items() if goal > 0 and cell[0] >= cell[1]}
        for find in work(Improvement(Linear(code.q), 0.1, 0, 0, Construction.of_matrix(code), n, k, d, goals)).finds:
            assert is_true(find)
            assert find.d >= goals[find.n, find.k]
            count += 1
    assert count >= 4
