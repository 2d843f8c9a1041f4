import pytest

from modules import is_true, module
from qthunt.problems import Linear
from qthunt.stages.families.family import Family, Module, Tail
from qthunt.stages.work import Trial
from qthunt.stages.worker import work


@pytest.mark.parametrize(
    ("family", "d"),
    [
        (Family(module(3, 13, 1, 7), 3), 20),
        (Family(module(3, 13, 1, 7), 3, (Tail("X", (0,), 2),)), 21),
        (Family(module(3, 13, 1, 7), 3, columns=2), 21),
        (Family(module(3, 13, 1, 7), 1, (Tail("X", (0,), 1),)), 5),
        (Family(Module(5, 4, 1, ((0, 1, 2, 3), (0, 1))), 5), 11),
        (Family(Module(2, 7, 1, ((0, 1, 2), (0, 1))), 3, (Tail("X", (0,), 1, 1),)), 6),
        (Family(module(5, 10, 2, 6), 2), 11),
        (Family(module(7, 3, 1, 3), 9), 22),
    ],
    ids=str,
)
def test_a_trial_finds_a_true_code(family, d):
    goals = tuple(d * (count == family.columns) for count in range(4))
    finds = [
        find
        for seed in range(3)
        for find in work(Trial(Linear(family.module.q), 0.2, 0, seed, family, goals, 0, "auto")).finds
    ]
    assert any(find.n == family.n and find.d >= d for find in finds)
    assert all(map(is_true, finds))
