import math

import pytest

from qthunt.planning import shortlist
from qthunt.planning.goals import goals_for
from qthunt.planning.memory import Memory
from qthunt.planning.planner import Planner
from qthunt.planning.requests.pins import Pin
from qthunt.planning.requests.request import Request
from qthunt.problems import Linear
from qthunt.recipes.construction import Construction
from qthunt.recipes.starts import Matrix
from qthunt.stages.work import Claim, Find, Improvement, Outcome, Trial, Warmup
from qthunt.stages.worker import work


def claim(n, k, d, seconds):
    return Claim(Linear(5), Construction(5, Matrix(((n, k, d),))), n, k, d, seconds_left=seconds)


def planner_with(*claims, horizon=math.inf):
    """It has no ring or group to survey, so only the claims are left to choose from."""
    planner = Planner(goals_for(Request.checked(Linear(5), (28, 30), (95, 105))), Memory(), 0, horizon)
    planner.sweep.best = lambda: math.inf
    planner.group_sweep.best = lambda rival: math.inf
    planner.accept(Warmup(None), Outcome(claims=list(claims)))
    return planner


def above(n, k, by=1):
    return n, k, int(goals_for(Request.checked(Linear(5))).needs[n, k]) + by - 1


@pytest.mark.parametrize("better_holds", [True, False])
def test_a_long_proof_waits_for_a_better_candidate_and_runs_if_that_fails(better_holds):
    first, better = claim(*above(100, 30), 12.0), claim(*above(100, 30, by=2), 24.0)
    planner, proofs = planner_with(first), []
    building = planner.next_item()
    assert (type(building), building.d, building.goals[100, 30]) == (Improvement, first.target, better.target)
    planner.accept(building, Outcome(claims=[better]))
    while (item := planner.next_item()) and not (better_holds and proofs):
        proofs += [item] * isinstance(item, Claim)
        finds = [Find(Linear(5), better.construction, *better.parameters[:3], [], "")] * (
            better_holds and item is better
        )
        planner.accept(item, Outcome(finds=finds, spent=1.0))
    assert (proofs, planner.memory.abandoned) == (([better], [first]) if better_holds else ([better, first], []))


def test_claims_go_by_seconds_a_cell_and_one_out_of_reach_is_never_built_on():
    small, large = claim(*above(96, 28), 1.0), claim(*above(105, 30, by=3), 2.5)
    slow, endless = claim(*above(95, 30, by=4), 500.0), claim(*above(101, 30, by=5), 1e10)
    planner, items = planner_with(small, endless, slow, large, horizon=100), []
    assert planner.memory.abandoned == [endless]
    while item := planner.next_item():
        items.append(item)
        planner.accept(item, Outcome())
    assert items == [large, small, slow]


def test_an_exhausted_family_is_never_tried_again():
    planner, tried = Planner(goals_for(Request.checked(Linear(5), 8, 30)), Memory(), seed=0), []
    while len(tried) < 30:
        item = planner.next_item()
        if isinstance(item, Trial):
            tried.append(item.family)
        planner.accept(item, Outcome(gap=1.0, exhausted=True) if isinstance(item, Trial) else work(item))
    assert len(set(tried)) == 30


def test_a_search_ends_though_more_surveys_are_swept_than_the_shortlist_holds(monkeypatch):
    added, honest = [], shortlist.Shortlist.add

    def add(self, done, families):
        added.append(done.page)
        assert len(added) < 500, "the same surveys are recalled for ever"
        return honest(self, done, families)

    monkeypatch.setattr(shortlist, "MOST_SURVEYS", 3)
    monkeypatch.setattr(shortlist.Shortlist, "add", add)
    request = Request.checked(Linear(5), 3, (4, 31), pin=Pin.checked(Linear(5), index=1))
    planner = Planner(goals_for(request), Memory(), seed=0)
    while item := planner.next_item():
        planner.accept(item, work(item))
    assert len(set(added)) > 2 * shortlist.MOST_SURVEYS
