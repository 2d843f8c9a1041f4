from dataclasses import replace

import numpy as np
import pytest

import naive
from qthunt.construction import Construction
from qthunt.planning.derivation import derive
from qthunt.planning.estimates import Estimates
from qthunt.planning.goals import Goals
from qthunt.planning.kinship import Kinship
from qthunt.planning.memory import Memory
from qthunt.planning.planner import Planner
from qthunt.planning.request import Request
from qthunt.running.hunt import checked_matrix
from qthunt.stages import columns, multipliers, orthogonal
from qthunt.stages.draws import Draws
from qthunt.stages.families import Family, Module, Tail, action_of
from qthunt.stages.positions import choose_positions
from qthunt.stages.proving import run_claim, settle
from qthunt.stages.residue_starts import residue_blocks
from qthunt.stages.sieve import Sieve, Space
from qthunt.stages.suspects import suspects
from qthunt.stages.tails import short_code, short_distance
from qthunt.stages.work import Claim, Find, Improvement, Outcome, Prospect, Trial, Warmup
from qthunt.stages.worker import work
from qthunt_engine import linalg
from qthunt_engine.classical import power_residue
from qthunt_engine.codes import LinearCode
from qthunt_engine.constructions import quasi_twisted
from qthunt_engine.cyclotomic import roots
from qthunt_engine.fields import ORDERS, field
from qthunt_tables.published import published_codes


def module(q, m, a, k, which=0):
    return Module(q, m, a, (list(roots(q, m, a).divisors(k, 100))[which],))


def is_true(find):
    code = find.construction.build()
    return (code.n, code.k, naive.distance(code.q, code.matrix)) == (find.n, find.k, find.d)


@pytest.mark.parametrize("q", ORDERS)
def test_a_sweep_of_the_sieve_finds_the_best_of_all_blocks(q):
    rng = np.random.default_rng(q)
    for length in (1, 7, 21, 70):
        size, k = naive.largest_k(q, 9000), 5
        space = Space(q, rng.integers(q, size=(size, k, length), dtype=np.uint8))
        messages = rng.integers(q, size=(150, k), dtype=np.uint8)
        needs = rng.integers(0, length * (1 - 1 / q) + 2, size=150)
        words = np.hstack([linalg.product(q, messages, block).reshape(1, -1) for block in space.basis])
        weights = np.count_nonzero(naive.all_words(q, words.reshape(size, -1)).reshape(-1, 150, length), axis=2)
        fewest = int((weights < needs).sum(axis=1).min())
        sieve = Sieve(q, messages)
        batch = sieve.batch(space, needs, space.heads_for_all, fewest + 1, rng, wanted=5)
        assert batch.offenders[0] == fewest
        for block, count in zip(batch.blocks, batch.offenders, strict=True):
            assert (np.count_nonzero(linalg.product(q, messages, block), axis=1) < needs).sum() == count
        assert fewest == 0 or not len(sieve.batch(space, needs, space.heads_for_all, fewest - 1, rng, 5).blocks)


def test_chosen_columns_meet_every_need():
    rng = np.random.default_rng(0)
    messages, needs = rng.integers(1, 7, size=(80, 8), dtype=np.uint8), rng.integers(1, 3, size=80)
    found = columns.cover(7, messages, needs, 2, 1.0, rng).columns
    assert (np.count_nonzero(linalg.product(7, messages, found), axis=1) >= needs).all()


@pytest.mark.parametrize("words", [40, 2000])
def test_chosen_positions_help_every_word_or_there_are_none(words):
    rng = np.random.default_rng(words)
    helps, needs = rng.random((words, 30)) < 0.1, np.ones(words, np.int64)
    assert choose_positions(helps, needs, 3, 60, rng) is None
    helps[np.arange(words), rng.choice([4, 9, 20], words)] = True
    assert choose_positions(helps, needs, 3, 60, rng) == [4, 9, 20]


@pytest.mark.parametrize(("q", "s", "length"), [(2, 4, 8), (3, 3, 9), (4, 3, 6), (7, 2, 11), (8, 3, 10)])
def test_short_codes_are_optimal(q, s, length):
    assert naive.distance(q, short_code(q, s, length)) == short_distance(q, s, length)


def test_random_draws_are_coprime_to_h():
    blocks = Draws(module(2, 15, 1, 7)).blocks(200, np.random.default_rng(0))
    assert {linalg.rank(2, block) for block in blocks} == {7}


@pytest.mark.parametrize(("q", "m", "k", "divisor"), [(2, 17, 8, 4), (3, 13, 7, 3), (4, 5, 4, 2)])
@pytest.mark.parametrize("index", [4, 5])
def test_orthogonal_spaces_hold_only_divisible_codes(q, m, k, divisor, index):
    rng, on = np.random.default_rng(1), module(q, m, 1, k)
    spaces = orthogonal.orthogonal_spaces(on, action_of(on), index, rng)
    for _ in range(10):
        code = LinearCode.spanned_by(q, np.hstack([space.draw(rng, 1)[0] for space in spaces]))
        assert code.n == m * index
        assert {weight % divisor for weight in naive.weights(q, code.matrix)} == {0}


@pytest.mark.parametrize(
    ("family", "d"),
    [
        (Family(module(3, 13, 1, 7), 3), 20),
        (Family(module(3, 13, 1, 7), 3, (Tail("X", (0,), 2),)), 21),
        (Family(module(3, 13, 1, 7), 3, columns=2), 21),
        (Family(module(3, 13, 1, 7), 1, (Tail("X", (0,), 1),)), 5),
        (Family(Module(5, 4, 1, ((0, 1, 2, 3), (0, 1))), 5), 11),
        (Family(module(5, 10, 2, 6), 2), 11),
        (Family(module(3, 13, 1, 7), 4, multiplier=3, order=3), 27),
        (Family(module(7, 3, 1, 3), 9), 22),
    ],
    ids=str,
)
def test_a_trial_finds_a_true_code(family, d):
    goals = tuple(d * (count == family.columns) for count in range(4))
    finds = [find for seed in range(3) for find in work(Trial(family, goals, 0, "auto", 0.2, 0, seed)).finds]
    assert any(find.n == family.n and find.d >= d for find in finds)
    assert all(map(is_true, finds))


@pytest.mark.parametrize("q", [2, 3, 4, 5, 9])
def test_improvements_are_true_and_meet_their_goals(q):
    rng, count = np.random.default_rng(q), 0
    for _ in range(4):
        code = naive.random_qt(q, rng, words=800)
        n, k, d = code.n, code.k, naive.distance(q, code.matrix)
        goals = {(n + 2, k): d + 1, (n + 4, k): d + 2, (n - 2, k): d - 1, (n, k - 1): d + 1, (n, k + 1): d - 1}
        goals = {cell: goal for cell, goal in goals.items() if goal > 0 and cell[0] >= cell[1]}
        for find in work(Improvement(Construction.of_matrix(code), n, k, d, goals, 0.1, 0, 0)).finds:
            assert is_true(find)
            assert find.d >= goals[find.n, find.k]
            count += 1
    assert count >= 4


@pytest.mark.parametrize("cell", [(23, 12, 7), (22, 10, 8), (21, 11, 6), (24, 10, 8)])
def test_a_derived_code_has_the_distance_that_it_inherits(cell):
    start = {"m": 23, "a": 1, "generators": [{"h": [1, 0, 1, 0, 0, 1, 0, 0, 1, 1, 1, 1, 1], "f": [[1]]}]}
    [golay] = run_claim(Claim(Construction(2, start).then("extend", 1, "extend"), 24, 12, 8)).finds
    [find] = run_claim(derive(golay, {cell[:2]: cell[2]})).finds
    assert (find.n, find.k, find.d, find.proof) == (*cell, "propagation from a proved code")
    assert is_true(find)
    assert derive(golay, {cell[:2]: cell[2] + 1}) is None


def test_a_proof_ends_however_short_its_slices_are():
    """Sampling before a long proof outlasts a slice, so a checkpoint has to keep it."""
    [entry] = [entry for entry in published_codes() if (entry.n, entry.k) == (96, 15)]
    code = quasi_twisted(7, entry.m, entry.a, entry.rows)
    outcome, estimates = Outcome(claims=[Claim(Construction.of_matrix(code), 96, 15, 58)]), []
    while outcome.claims and len(estimates) < 200:
        [claim], outcome = outcome.claims, Outcome()
        settle(claim, outcome, seconds=5e-4)
        estimates += [claim.seconds_left for claim in outcome.claims]
    assert ([find.d for find in outcome.finds], min(estimates[:-1]) > 0) == ([58], True)


def test_a_claim_below_its_target_gives_no_find():
    assert run_claim(Claim(Construction(2, {"matrix": [[1, 1, 0], [0, 1, 1]]}), 3, 2, 3)).finds == []


def test_the_goal_moves_above_the_reports_once_the_table_is_beaten():
    goals = Goals(Request.checked(5, 14, 130))
    bounds = goals.bounds[130, 14]
    assert goals.goal(130, 14) == bounds.lower + 1 <= bounds.reported
    goals.add(130, 14, bounds.lower + 1)
    assert goals.goal(130, 14) == bounds.reported + 1


def test_small_codes_and_lagging_kinds_come_later_unless_there_is_a_target():
    def rating(k, target=None, kind="plain", lag=0.0):
        estimates = Estimates(Goals(Request.checked(5, k, 100, target)), Memory())
        estimates.memory.ledger.accounts |= {kind: (20.0, 0.0), "tails": (20.0, lag)}
        return estimates.of_prospect(Prospect("", 100, k, 3, kind, 1, [8.0] * 100, 0.01))

    assert rating(8) > 10 * rating(14) == 10 * rating(8, target=60)
    assert rating(14, kind="multiplier", lag=5.0) > 10 * rating(14, kind="multiplier")


def test_a_poor_trial_counts_against_its_kin_alone():
    poor, kinship = Family(module(3, 26, 1, 7), 3), Kinship()
    kinship.learn(Trial(poor, (50, 0, 0, 0), 0, "auto", 0.1, 0, 0), Outcome(gap=20.0, offenders=30))

    def penalty(**changes):
        family = replace(poor, **changes)
        return kinship.penalty(Prospect(family.key, family.n, family.module.k, family.index, family.kind, 1, [], 0.0))

    assert penalty(tails=(Tail("X", (0,), 2),), columns=1) == penalty() > penalty(module=module(3, 26, 1, 7, 1)) > 0
    strangers = [{"index": 4}, {"multiplier": 3, "order": 3}, {"orthogonal": True}, {"module": module(3, 26, 1, 6)}]
    assert [penalty(**changes) for changes in strangers] == [0] * 4


@pytest.mark.parametrize("better_holds", [True, False])
def test_a_long_proof_waits_for_a_better_candidate_and_runs_if_that_fails(better_holds):
    goals, recipe = Goals(Request.checked(5, 14, (100, 101))), Construction(5, {})
    planner, d = Planner(goals, Memory(), seed=0), goals.goal(100, 14) + 1
    first, better = (Claim(recipe, 100 + i, 14, d + i, seconds_left=4.0) for i in range(2))
    planner.accept(Warmup(None), Outcome(claims=[first]))
    building = planner.next_item()
    assert (building.n, building.d, building.goals[101, 14]) == (100, d, d + 1)
    planner.accept(building, Outcome(claims=[better]))
    proofs = []
    while item := planner.next_item():
        if isinstance(item, Claim):
            proofs.append(item)
        finds = [Find(recipe, 101, 14, d + 1, [], "")] * (better_holds and item is better)
        planner.accept(item, Outcome(finds=finds, exhausted=True, spent=1.0))
        if finds or item is first:
            break
    assert (proofs, planner.docket.is_due(first)) == (([better], False) if better_holds else ([better, first], True))


def test_an_exhausted_family_is_never_tried_again():
    planner, tried = Planner(Goals(Request.checked(5, 8, 30)), Memory(), seed=0), []
    while len(tried) < 30:
        item = planner.next_item()
        if isinstance(item, Trial):
            tried.append(item.family)
        planner.accept(item, Outcome(gap=1.0, exhausted=True) if isinstance(item, Trial) else work(item))
    assert len(set(tried)) == 30


def test_the_store_refuses_a_find_that_does_not_fit_its_witness():
    with pytest.raises(ArithmeticError, match="does not fit"):
        checked_matrix(Find(Construction(2, {"matrix": [[1, 1, 0]]}), 3, 1, 3, [1, 1, 1], ""))


@pytest.mark.parametrize(
    ("q", "m", "a", "k"), [(2, 21, 1, 9), (3, 26, 2, 6), (5, 31, 1, 6), (4, 19, 2, 10), (2, 14, 1, 7)]
)
def test_a_multiplier_keeps_every_code_of_its_space(q, m, a, k):
    rng, on, checked = np.random.default_rng(0), module(q, m, a, k), 0
    for u, _ in multipliers.of_module(on):
        blocks = multipliers.fixed_space(on, u).draw(rng, 3)
        turns, places = np.divmod(np.arange(m) * u, m)
        images = np.zeros_like(blocks)
        images[:, :, places] = field(q).mul[blocks, [field(q).pow(a, int(turn)) for turn in turns]]
        assert LinearCode.spanned_by(q, np.hstack(blocks)).contains(np.hstack(images))
        checked += blocks.any()
    assert checked


def test_suspects_hold_every_word_of_a_short_period():
    on = module(3, 26, 1, 7)
    step, listed = action_of(on).powers[13], {bytes(field(3).mul[c, u]) for u in suspects(on, 1) for c in (1, 2)}
    messages = linalg.digits(3, 3**7, 7)[1:]
    periodic = messages[(linalg.product(3, messages, step) == messages).all(axis=1)]
    assert len(periodic)
    assert set(map(bytes, periodic)) <= listed


def test_a_power_residue_code_is_a_start_for_circulants():
    on = module(9, 4, 1, 4)
    blocks = residue_blocks(on, 10, np.random.default_rng(0))
    assert naive.weights(9, np.hstack(blocks)) == naive.weights(9, power_residue(9, 41).matrix[:, :-1])
    [find] = work(Trial(Family(on, 10), (32, 0, 0, 0), 40, "auto", 2.0, 1, 0)).finds
    assert is_true(find)
