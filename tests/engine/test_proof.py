from itertools import islice

import numpy as np
import pytest

import naive
from qthunt_engine.codes import LinearCode
from qthunt_engine.constructions import quasi_twisted
from qthunt_engine.distance import choosing, proof, windows
from qthunt_engine.distance.macwilliams import DualRoute
from qthunt_engine.distance.proof import Proof, prove
from qthunt_engine.distance.weights import WeightCount, words_up_to
from qthunt_engine.fields import ORDERS
from qthunt_engine.structure import find_shift
from qthunt_tables.published import published_codes

PUBLISHED = published_codes()


def build(entry):
    if entry.matrix:
        return LinearCode.spanned_by(entry.q, entry.matrix)
    return quasi_twisted(entry.q, entry.m, entry.a, entry.rows)


def published(n, k):
    return build(next(entry for entry in PUBLISHED if (entry.n, entry.k) == (n, k)))


def distribution(code, jobs=1):
    count = WeightCount(code)
    list(count.run(jobs))
    return count.distribution()


@pytest.fixture
def no_sampling(monkeypatch):
    """Sampling nearly always finds the lightest word, and would hide a proof that does not."""
    monkeypatch.setattr(proof, "sample", lambda scales, pool, weight, rounds, seed: rounds)


@pytest.mark.usefixtures("no_sampling")
@pytest.mark.parametrize("q", ORDERS)
def test_distance_weights_and_light_words_match_brute_force(q):
    rng = np.random.default_rng(100 + q)
    for i in range(40):
        code = naive.random_qt(q, rng, tail=i % 3) if i % 2 else naive.random_code(q, rng)
        expected, result = naive.weights(q, code.matrix), prove(code)
        assert result.lower == result.upper == sorted(expected)[1]
        assert code.contains(result.witness[None])
        assert all(weight % code.divisor == 0 for weight in expected)
        assert distribution(code) == expected
        listed = words_up_to(code, result.upper).tolist()
        assert listed == sorted(map(list, naive.light_words(q, code.matrix, result.upper)))


@pytest.mark.parametrize("entry", PUBLISHED, ids=lambda entry: f"{entry.n}-{entry.k}-{entry.d}-q{entry.q}")
def test_published_code(entry):
    code = build(entry)
    result = prove(code)
    assert (code.n, code.k, result.lower, result.upper) == (entry.n, entry.k, entry.d, entry.d)
    if entry.weights:
        assert distribution(code, jobs=2) == entry.weights


@pytest.mark.usefixtures("no_sampling")
def test_published_distances_come_out_of_the_proof_alone():
    assert len(PUBLISHED) == 131
    for entry in PUBLISHED:
        if entry.q**entry.k < 1e11:
            assert prove(LinearCode(entry.q, build(entry).matrix)).lower == entry.d


@pytest.mark.parametrize("q", ORDERS)
def test_counting_by_orbits_equals_counting_every_word(q):
    rng, compared = np.random.default_rng(q), 0
    while compared < 4:
        code = naive.random_qt(q, rng, words=3e8)
        if q**code.k > 1e6 and 2 * code.k <= code.n:
            scrambled = LinearCode(q, code.matrix[:, rng.permutation(code.n)])
            assert distribution(code) == distribution(scrambled)
            compared += 1


@pytest.mark.parametrize("q", [2, 7])
@pytest.mark.parametrize("n", [255, 256, 300, 4096])
def test_long_codes_overflow_no_counter(q, n):
    rng = np.random.default_rng(n)
    rows = rng.integers(q, size=(naive.largest_k(q, 3000), n))
    rows[-1] *= rng.random(n) < 0.01
    code = LinearCode.spanned_by(q, rows)
    assert distribution(code) == naive.weights(q, rows)
    heaviest = int(n * (1 - 1 / q) * 0.96)
    assert set(map(tuple, words_up_to(code, heaviest).tolist())) == naive.light_words(q, code.matrix, heaviest)


def test_the_dual_route_goes_on_to_find_a_witness(monkeypatch):
    monkeypatch.setattr(choosing.Atlas, "cheapest", lambda atlas, bound: DualRoute(atlas.code, bound))
    real, calls = proof.sample, []
    monkeypatch.setattr(proof, "sample", lambda *a: real(*a) if calls else a[3])
    conclude = DualRoute.conclude
    monkeypatch.setattr(DualRoute, "conclude", lambda route: calls.append(1) or conclude(route))
    code = LinearCode.spanned_by(3, np.random.default_rng(5).integers(3, size=(9, 20)))
    assert Proof(code).upper > naive.distance(3, code.matrix)
    assert prove(code).upper == naive.distance(3, code.matrix)
    assert len(calls) == 1


def test_a_proof_stops_below_its_floor():
    result = prove(published(96, 15), floor=59)
    assert (result.upper, result.exact) == (58, False)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_proof_resumes_without_repeating_steps(jobs, monkeypatch):
    monkeypatch.setattr(windows, "STEP_SECONDS", 0.002)
    code = published(96, 15)
    whole = len(list(Proof(code).run(jobs=jobs)))
    first = Proof(code)
    list(islice(first.run(jobs=jobs), whole - 10))
    assert first.lower < first.upper == 58
    second = Proof(code)
    second.restore(first.checkpoint())
    assert len(list(second.run(jobs=jobs))) == 10
    assert second.lower == 58


@pytest.mark.parametrize("arrange", ["side by side", "interleaved", "tail last", "tail first"])
def test_structure_is_recognised(arrange):
    rng = np.random.default_rng(0)
    matrix = quasi_twisted(5, 12, 2, [rng.integers(5, size=(3, 12))]).matrix
    tail = rng.integers(5, size=(len(matrix), 2), dtype=np.uint8)
    matrix = {
        "side by side": matrix,
        "interleaved": matrix.reshape(-1, 3, 12).transpose(0, 2, 1).reshape(-1, 36),
        "tail last": np.hstack([matrix, tail]),
        "tail first": np.hstack([tail, matrix]),
    }[arrange]
    assert find_shift(LinearCode(5, matrix)).blocks.shape == (3, 12)


def test_one_changed_symbol_destroys_the_structure():
    matrix = published(40, 11).matrix.copy()
    matrix[3, 17] = (matrix[3, 17] + 1) % 7
    assert find_shift(LinearCode(7, matrix)) is None
