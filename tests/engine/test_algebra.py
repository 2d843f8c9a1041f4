import galois
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from qthunt_engine import constructions, linalg, polynomials
from qthunt_engine.codes import LinearCode
from qthunt_engine.cyclotomic import class_leader, factorise, roots, shift_constants
from qthunt_engine.fields import ORDERS, field

seeded = settings(derandomize=True, deadline=None, max_examples=120, database=None)
fields, seeds = st.sampled_from(ORDERS), st.integers(0, 1 << 30)


@pytest.mark.parametrize("q", ORDERS)
def test_tables_agree_with_galois(q):
    reference = galois.GF(q, compile="python-calculate")
    x, tables = reference.elements, field(q)
    assert np.array_equal(tables.add, x[:, None] + x)
    assert np.array_equal(tables.mul, x[:, None] * x)
    assert np.array_equal(tables.neg, -x)
    assert np.array_equal(tables.inv[1:], x[1:] ** -1)
    assert np.array_equal(tables.power, reference.primitive_element ** np.arange(q - 1))


@seeded
@given(fields, seeds)
def test_echelon_form_and_null_space(q, seed):
    rng = np.random.default_rng(seed)
    rows = rng.integers(q, size=(rng.integers(1, 4), rng.integers(1, 140)), dtype=np.uint8)
    rows[-1] = rows[0]
    reduced, _ = linalg.echelon(q, rows)
    assert np.array_equal(np.unique(naive.all_words(q, rows), axis=0), np.unique(naive.all_words(q, reduced), axis=0))
    null = linalg.null_space(q, rows)
    assert linalg.rank(q, null) == rows.shape[1] - len(reduced)
    assert not linalg.product(q, null, rows.T).any()


@pytest.mark.parametrize("q", ORDERS)
def test_factors_multiply_back_for_every_constant(q):
    for m in [*range(1, 41), 63, 121, 243, 251, 255, 256]:
        for a in range(1, q) if m < 20 else shift_constants(q, m):
            ring = roots(q, m, a)
            assert [len(f) - 1 for f in factorise(q, m, a)] == ring.degrees
            assert np.array_equal(ring.polynomial(ring.complement(())), polynomials.binomial(q, m, a))


@pytest.mark.parametrize("q", ORDERS)
def test_divisors_of_one_class_have_one_weight_distribution_above_the_bch_bound(q):
    for m in range(2, 25):
        for a in shift_constants(q, m):
            ring, seen = roots(q, m, a), {}
            for k in range(1, min(m, naive.largest_k(q, 2500)) + 1):
                checks = list(ring.divisors(k, 30))
                assert ring.count(k) > 30 or len(set(checks)) == ring.count(k)
                for check in checks:
                    code = constructions.quasi_twisted(q, m, a, [[ring.polynomial(ring.complement(check))]])
                    weights = naive.weights(q, code.matrix)
                    assert code.k == k
                    assert ring.bch_bound(check) <= sorted(weights)[1]
                    assert seen.setdefault(class_leader(ring.equivalences, check), weights) == weights


def test_the_bch_bound_is_sharp_for_reed_solomon_codes():
    ring = roots(13, 12, 1)
    assert max(ring.bch_bound(check) for check in ring.divisors(5, 1000)) == 8


@seeded
@given(fields, seeds)
def test_new_codes_from_old(q, seed):
    code = naive.random_code(q, np.random.default_rng(seed), k=3, n=8)
    words = naive.all_words(q, code.matrix)

    def word_set(rows):
        return set(map(tuple, rows.tolist()))

    def span(derived):
        return word_set(naive.all_words(q, derived.matrix))

    assert span(constructions.puncture(code, [1, 4])) == word_set(np.delete(words, [1, 4], axis=1))
    assert span(constructions.shorten(code, [2])) == word_set(np.delete(words[words[:, 2] == 0], 2, axis=1))
    assert not linalg.product(q, constructions.extend(code).matrix, np.ones((9, 1), np.uint8)).any()
    if code.k > 1:
        inner = constructions.subcode(code, code.k - 1)
        longer = constructions.construction_x(code, inner, LinearCode.spanned_by(q, [[1, 1]]))
        expected = min(naive.distance(q, inner.matrix), naive.distance(q, code.matrix) + 2)
        assert naive.distance(q, longer.matrix) >= expected
