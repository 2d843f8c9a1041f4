import doctest
import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import galois
import numpy as np
import pytest

import naive
import qthunt
from qthunt import ranking
from qthunt_engine import second_opinion
from qthunt_engine.fields import ORDERS

ROOT = Path(__file__).parents[2]


def save(rows):
    np.savetxt("code.txt", rows, fmt="%d")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("search -q 6 -k 3", "q = 6"),
        ("search -q 7 -k 0", "k must be"),
        ("search -q 7 -k 11 -n 10", "larger than the length"),
        ("search -q 7 -k 11 --time soon", "'soon'"),
        ("search -q 7 -k 11 -n 66 --target 60", "upper bound"),
        ("search -q 7 -k 11 -n 300", "256"),
        ("search -q 7 -k 9..8", "empty"),
        ("search -q 7 -k 11 --jobs 0", "jobs"),
        ("search -q 7 -k 11 --method best", "method"),
        ("search -q seven -k 11", "-q"),
        ("search -q 7", "-k"),
        ("search -q 9 -k 60 -n 130", "too large to prove"),
        ("results nowhere", "does not exist"),
        ("distance nowhere -q 2", "No such file"),
        ("constacyclic -q 7 -m 10 -a 7", "a must be"),
        ("bounds -q 7 -n 5 -k 6", "larger than the length"),
    ],
)
def test_bad_input_is_one_line_and_changes_nothing(cli, tmp_path, line, cause):
    status, out, error = cli(line)
    assert (status, out, error.count("\n"), cause in error) == (2, "", 1, True)
    assert [path.name for path in tmp_path.rglob("*")] == ["work"]


@pytest.mark.parametrize(
    ("rows", "k", "d", "dual"),
    [
        ([[0, 0, 0]], 0, None, 1),
        ([[1, 2, 0, 1]], 1, 3, 1),
        ([[1, 0], [1, 1]], 2, 1, None),
        ([[1, 1, 0, 2, 2], [2, 2, 0, 1, 1], [0, 0, 0, 0, 0], [0, 0, 0, 1, 1]], 2, 2, 1),
    ],
)
def test_odd_codes(cli, rows, k, d, dual):
    save(rows)
    status, out, _ = cli("distance code.txt -q 3 --weights --dual --words --json")
    report = json.loads(out)
    assert (status, report["k"], report["d"], report["dual"]["d"]) == (0, k, d, dual)
    assert report["weights"] == {str(weight): count for weight, count in naive.weights(3, rows).items()}
    assert set(map(tuple, report["words"] or ())) == naive.light_words(3, rows, d or 0)
    assert cli("distance code.txt -q 3 --weights --dual --words")[0] == 0


def test_a_long_proof_stops_with_an_honest_interval_and_resumes(cli, spawn):
    rows = np.random.default_rng(0).integers(3, size=(60, 200))
    save(rows)
    process = spawn("distance code.txt -q 3 --json")
    assert any("<= d <=" in line for line in process.stderr)
    process.send_signal(signal.SIGINT)
    first = json.loads(process.communicate()[0])
    assert (process.returncode, first["d"], np.count_nonzero(first["witness"])) == (1, None, first["upper"])
    assert qthunt.Code([*rows, first["witness"]], 3).k == 60
    status, out, _ = cli("distance code.txt -q 3 --time 0.001s --json")
    assert status == 1
    assert 1 < first["lower"] <= json.loads(out)["lower"] < json.loads(out)["upper"] <= first["upper"]


def test_bounds(cli):
    cell = json.loads(cli("bounds -q 7 -n 90 -k 11 --json")[1])
    assert (cell["lower"], cell["reported"], cell["date"]) == (58, 59, "2026-10-12")
    assert len(json.loads(cli("bounds -q 7 -k 11 --json")[1])) == 90


def test_constacyclic_codes_are_ranked_kept_and_capped(cli, monkeypatch):
    listed = json.loads(cli("constacyclic -q 3 -m 26 -k 7 --json")[1])
    distances = [naive.distance(3, qthunt.Code.constacyclic(3, 26, a=c["a"], g=c["g"]).matrix) for c in listed]
    assert [code["d"] for code in listed] == distances == sorted(distances, reverse=True)
    assert "capped at 5" in cli("constacyclic -q 3 -m 26 -k 7 --cap 5")[2]
    monkeypatch.setattr(ranking.constacyclic, "measure", None)
    assert json.loads(cli("constacyclic -q 3 -m 26 -k 7 --json")[1]) == listed


def test_plan_ranks_without_searching(cli):
    rows = json.loads(cli("plan -q 7 -k 11 -n 60..70 --json")[1])
    assert [row["priority"] for row in rows] == sorted(row["priority"] for row in rows)
    assert all(row["d"] == row["table_lower"] + 1 for row in rows)
    assert (len(rows), list(Path().iterdir())) == (20, [])


@pytest.mark.parametrize("q", ORDERS)
def test_the_second_route_matches_brute_force(q, monkeypatch):
    monkeypatch.setattr(second_opinion, "LIST_BYTES", 1 << 13)
    rng = np.random.default_rng(q)
    for i in range(12):
        monkeypatch.setattr(second_opinion, "QUICK_SECONDS", i % 2 * 2)
        code = naive.random_code(q, rng)
        d = naive.distance(q, code.matrix)
        opinion = second_opinion.examine(q, code.matrix, d, 60, may_use_bound=True)
        assert opinion.bound == d <= opinion.lightest
        assert second_opinion.examine(q, code.matrix, d + 1, 60, may_use_bound=True).lightest == d


@pytest.mark.parametrize("q", ORDERS)
def test_the_second_route_tries_each_message_of_a_weight_once(q, monkeypatch):
    rng, k = np.random.default_rng(q), 9 if q < 4 else 5 if q < 9 else 4
    messages = naive.all_words(q, np.eye(k, dtype=np.uint8))
    for columns, list_bytes in ((3, 1 << 20), (64, 0), (70, 1 << 12)):
        monkeypatch.setattr(second_opinion, "LIST_BYTES", list_bytes)
        rest = rng.integers(q, size=(k, columns), dtype=np.uint8)
        weights = np.count_nonzero(naive.all_words(q, rest), axis=1)
        for weight in range(1, k + 1):
            chosen = weights[np.count_nonzero(messages, axis=1) == weight]
            least, words = zip(*second_opinion._level(q, rest, weight), strict=True)
            assert (min(least), sum(words) * (q - 1)) == (weight + chosen.min(), len(chosen))


def test_verify_rejects_false_claims(cli):
    golay = qthunt.Code.constacyclic(2, 23, g="101011100011")
    assert [qthunt.verify(golay, d).outcome for d in (6, 7, 8)] == ["false", "confirmed", "false"]
    Path("claim.json").write_text(json.dumps({"q": 2, "n": 23, "k": 13, "d": 7, "matrix": golay.matrix.tolist()}))
    status, out, _ = cli("verify claim.json")
    assert (status, "k = 12" in out) == (1, True)


def test_galois_arrays_and_polynomials():
    gf = galois.GF(4, compile="python-calculate")
    hexacode = qthunt.Code(gf([[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]]))
    assert (hexacode.q, hexacode.weights(), hexacode.to_galois().shape) == (4, {0: 1, 4: 45, 6: 18}, (3, 6))
    assert qthunt.Code.constacyclic(4, 5, g=galois.Poly([1, 2, 1], field=gf)).d == 3
    other = galois.GF(9, irreducible_poly="x^2 + 1", compile="python-calculate")
    with pytest.raises(qthunt.InputError, match="Conway"):
        qthunt.Code(other([[1, 3]]))


def test_the_examples_in_the_manual():
    failed, tried = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False)
    assert (failed, tried > 10, doctest.testmod(qthunt.code).failed) == (0, True, 0)


@pytest.mark.skipif(not shutil.which("gap") and not os.environ.get("CI"), reason="GAP is not installed")
def test_gap_agrees_on_matrices_that_it_prints_itself():
    script = 'LoadPackage("guava");;'
    for q in ORDERS:
        script += f"""G := RandomMat(3, 9, GF({q}));; PrintTo("g{q}.txt", G);
            Print("d", MinimumDistance(GeneratorMatCode(G, GF({q}))), "\\n");"""
    out = subprocess.run(["gap", "-q"], input=script, text=True, capture_output=True, check=True).stdout
    assert [qthunt.Code.read(f"g{q}.txt", q).d for q in ORDERS] == list(map(int, re.findall(r"d(\d+)", out)))


@pytest.mark.skipif(os.uname().machine != "x86_64", reason="names x86 processors")
@pytest.mark.parametrize(("cpu", "features", "register"), [("haswell", "+avx2", "ymm"), ("generic", "", "xmm")])
def test_the_kernels_are_right_and_vectorised_without_avx512(cpu, features, register):
    environment = os.environ | {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": features}
    chosen = "every_layout_meets or high_rate_routes or light_words_match or sweep_of_the_sieve"
    tests = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-k", chosen, str(ROOT / "tests")]
    run = subprocess.run(tests, env=environment, text=True, capture_output=True)
    assert run.returncode == 0, run.stdout
    listing = [sys.executable, str(ROOT / "benchmarks" / "kernel.py"), "--assembly"]
    assembly = subprocess.check_output(listing, env=environment, text=True)
    assert (assembly.count(register) > 100, "zmm" in assembly) == (True, False)
