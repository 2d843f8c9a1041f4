import json

import numpy as np
import pytest

import naive
import qthunt
from qthunt.planning.goals import goals_for
from qthunt.planning.requests.request import Request
from qthunt.problems import Linear
from qthunt_tables.published import published_codes

FIELDS, DIMENSIONS = (11, 13), range(3, 8)


@pytest.mark.parametrize("q", FIELDS)
def test_every_cell_has_a_baseline_within_the_upper_bound_and_the_short_ones_are_mds(q):
    table = Linear(q).table
    for k in DIMENSIONS:
        for n in range(k, 257):
            assert 1 <= table.baseline[n, k] <= table.bounds(n, k).upper
        assert table.baseline[k : q + 2, k].tolist() == list(range(1, q + 3 - k))


@pytest.mark.parametrize("q", FIELDS)
def test_its_entries_are_proved_and_checked_and_none_is_a_record(q):
    entries = qthunt.results("catalogue", q=q)
    assert {(entry.status, entry.proved, entry.verified) for entry in entries} == {("unlisted", True, "confirmed")}
    assert not any(entry.improves for entry in entries)
    assert q not in {entry.q for entry in qthunt.results("catalogue")}
    planar = [entry for entry in entries if entry.k == 3]
    for number in np.random.default_rng(q).choice(len(planar), 3):
        assert naive.distance(q, planar[number].matrix) == planar[number].d


def test_bounds_names_it_and_show_builds_its_code(cli):
    bounds = json.loads(cli("bounds -q 13 -n 48 -k 5 --json")[1])
    assert (bounds["lower"], bounds["reported_by"]) == (None, "qthunt baseline")
    shown = json.loads(cli("show catalogue -q 13 -n 48 -k 5 --json")[1])
    code = qthunt.Code(shown["matrix"], 13)
    assert (code.n, code.k, code.d, code.status) == (48, 5, bounds["reported"], "unlisted")


def test_a_search_aims_above_it_and_its_finds_are_held_against_it(cli):
    baseline = qthunt.bounds(13, 48, 5).reported
    assert goals_for(Request.checked(Linear(13), k=5, n=48)).goal(48, 5) == baseline + 1
    assert f"unlisted (baseline {baseline})" in cli("search -q 13 -k 5 -n 48 --target 36 --jobs 1 --seed 1")[1]


def test_it_reaches_the_published_codes():
    published = [code for code in published_codes() if code.q in FIELDS]
    assert len(published) == 25
    assert [code for code in published if Linear(code.q).table.baseline[code.n, code.k] < code.d] == []
