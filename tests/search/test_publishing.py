"""Exports, the report and the catalogue."""

import json
import os
import re
import shutil
import subprocess
from contextlib import closing
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

import naive
import qthunt
from qthunt.construction import Construction
from qthunt.result import independent
from qthunt.running.store import Store
from qthunt.stages.proving import run_claim
from qthunt.stages.work import Claim, Find
from qthunt_engine.cyclotomic import roots
from qthunt_engine.fields import ORDERS
from qthunt_tables import storage
from qthunt_tables.table import table

RECORDS = Path(__file__).parents[2] / "records"
HOSTILE = '</code><script>alert(1)</script>\nError("injected"); \\input{x} 50% & $_\\'


def store(folder, *recipes, command="qthunt search"):
    with closing(Store(Path(folder), recipes[0].q, "auto", 0, command)) as opened:
        for recipe in recipes:
            code = recipe.build()
            opened.add_code(run_claim(Claim(recipe, code.n, code.k, 1)).finds[0], code.matrix)


@pytest.fixture
def run():
    """A quasi-twisted code with a tail in every field."""
    for q in ORDERS:
        rng, ring = np.random.default_rng(q), roots(q, 7 if q == 2 else 4, q - 1)
        h = ring.polynomial(next(ring.divisors(4, 9)))
        start = {
            "m": ring.m,
            "a": ring.a,
            "generators": [{"h": h.tolist(), "f": [[1], rng.integers(q, size=4).tolist()]}],
        }
        store(f"run/q{q}", Construction(q, start).with_columns(rng.integers(q, size=(4, 5)), HOSTILE), command=HOSTILE)
    return qthunt.results("run")


@pytest.mark.parametrize("kind", ["magma", "gap", "sage", "json", "matrix"])
def test_every_export_of_a_code_reads_back(run, cli, kind):
    status, out, _ = cli(f"export run --format {kind} --out {kind}")
    assert (status, len(out.split())) == (0, len(ORDERS))
    for result, path in zip(run, out.split(), strict=True):
        assert (qthunt.Code.read(path, result.q if kind == "matrix" else None).matrix == result.matrix).all()
        assert json.loads(cli(f"distance {path} -q {result.q} --json")[1])["d"] == result.d
        assert "\nError(" not in Path(path).read_text()


@pytest.mark.skipif(not shutil.which("gap") and not os.environ.get("CI"), reason="GAP is not installed")
def test_gap_confirms_the_exported_scripts_and_refuses_a_false_one(run):
    store("run/high-rate", *(Construction.of_matrix(r.code.dual()._code) for r in run if r.q == 9))
    paths, run = qthunt.export("run", "gap"), qthunt.results("run")
    Path("false.g").write_text(paths[0].read_text().replace(f"found <> {run[0].d} then", "found <> 99 then"))
    script = "".join(f'Read("{path}");' for path in [*paths, "false.g"])
    done = subprocess.run(["gap", "-q", "--quitonbreak"], input=script, text=True, capture_output=True, timeout=120)
    assert re.findall(r"(?m)^\d+ \d+ \d+$", done.stdout) == [f"{r.n} {r.k} {r.d}" for r in run]
    assert (done.returncode, "other parameters" in done.stdout + done.stderr) == (1, True)


def test_a_note_stays_text_in_latex(run):
    [path] = qthunt.export("run", "latex")
    rows = [line for line in path.read_text().splitlines() if line.startswith("$[") and "n,k" not in line]
    assert [len(re.findall(r"(?<!\\)&", row)) for row in rows] == [5] * len(run)
    assert not re.search(r"\\input|(?<!\\)%", path.read_text())


def test_the_report_is_self_contained_and_keeps_text_as_text(run):
    tags, texts = [], []

    class Reader(HTMLParser):
        handle_data = texts.append

        def handle_starttag(self, tag, attrs):
            tags.append((tag, dict(attrs)))

    Reader().feed(qthunt.report("run").read_text("utf-8"))
    names = [tag for tag, _ in tags]
    assert (names.count("details"), names.count("img"), {"script", "link"} & set(names)) == (9, 10, set())
    assert all(attrs["src"].startswith("data:") for _, attrs in tags if "src" in attrs)
    assert HOSTILE in texts
    weights = naive.weights(2, run[0].matrix)
    assert "".join(f"{weight}{count} " for weight, count in weights.items()) in "".join(texts)


def quick_record():
    return min(qthunt.results(RECORDS / "q5.jsonl"), key=lambda r: (r.k, r.n))


@pytest.fixture
def known(monkeypatch):
    """A code that is a new record, because qthunt's own catalogue is the empty folder `ours`."""
    monkeypatch.setattr(storage, "CATALOGUE", Path("ours"))
    table.cache_clear()
    yield quick_record()
    table.cache_clear()


def test_a_code_of_our_catalogue_is_never_offered_as_a_users_record(cli):
    store("run", quick_record().construction)
    assert [result.status for result in qthunt.results("run")] == ["reported"]
    assert "0 records entered" in cli("merge run --into mine")[1]
    assert cli("export run --format message")[0] == 2


def test_a_users_entry_stops_being_a_record_when_our_catalogue_gains_it(cli, known):
    store("run", known.construction)
    assert "1 record entered" in cli("merge run --into mine")[1]
    shutil.copytree(RECORDS, "ours")
    table.cache_clear()
    assert [result.status for result in qthunt.results("mine")] == ["reported"]
    assert cli("export mine --format message")[0] == 2
    assert quick_record().status == "record"  # in any copy of our catalogue


def test_merging_verifies_leaves_out_what_follows_and_can_be_repeated(cli, known):
    store(
        "run", known.construction, known.construction.then("pad", 1, "pad"), known.construction.then("subcode", 2, "s")
    )
    assert "1 record entered" in cli("merge run --into mine")[1]
    assert "0 records entered" in cli("merge run --into mine")[1]
    [entry] = qthunt.results("mine")
    assert (str(entry), entry.status, entry.verified) == (str(known), "record", "confirmed")
    assert entry.bounds.link in qthunt.export("mine", "message")[0].read_text()
    assert (cli("verify mine")[0], cli("report mine --time 0.1s")[0]) == (0, 0)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format":1', '"format":2', "newer qthunt"),
        ('"q":5', '"q":Infinity', "q must be a whole number"),
        ('"witness":[', '"witness":[9,', "the symbol 9"),
        ('"verified":"', '"verified":"not ', "verified must be"),
        ('"found":"', '"found":"in ', "isoformat"),
        ('"proof"', '"prof"', "'proof' is missing"),
        ('{"q"', '<<<<<<< {"q"', "line 2 is not one JSON object"),
    ],
)
def test_a_damaged_entry_is_named(cli, old, new, cause):
    first, second = (RECORDS / "q5.jsonl").read_text().splitlines()[:2]
    Path("q5.jsonl").write_text(f"{first}\n{second.replace(old, new)}\n", "utf-16", newline="\r\n")
    status, _, error = cli("results q5.jsonl")
    assert (status, "line 2" in error, cause in error) == (2, True, True)


def heavier_word(known):
    return next(word for word in naive.all_words(5, known.matrix[:7]).tolist() if known.n - word.count(0) > known.d)


def test_a_false_entry_is_removed_and_makes_way_for_a_true_one(cli, known):
    store("run", known.construction)
    cli("merge run --into mine")
    entry, word = json.loads(Path("mine/q5.jsonl").read_text()), heavier_word(known)
    entry |= {"d": known.n - word.count(0), "witness": word, "verified": "one route"}
    Path("mine/q5.jsonl").write_text(json.dumps(entry))
    status, out, _ = cli("merge mine run --into mine")
    assert (status, out.count("DOES NOT HOLD"), list(map(str, qthunt.results("mine")))) == (1, 1, [str(known)])


def test_a_false_claim_does_not_enter_a_catalogue(cli, known):
    heavier = heavier_word(known)
    with closing(Store(Path("run"), 5, "auto", 0, "")) as opened:
        opened.add_code(
            Find(known.construction, known.n, known.k, known.n - heavier.count(0), heavier, ""), known.matrix
        )
    status, out, _ = cli("merge run --into mine")
    assert (status, "DOES NOT HOLD" in out, Path("mine/q5.jsonl").exists()) == (1, True, False)


def test_the_catalogue_holds_independent_records_and_a_seeded_sample_is_proved():
    entries = qthunt.results(RECORDS)
    assert independent(entries) == entries
    for entry in entries:
        assert (entry.status, table(entry.q).bounds(entry.n, entry.k).status(entry.d)) == ("record", "reported")
        assert np.count_nonzero(entry.witness) == entry.d
        assert entry.code._code.contains(np.array([entry.witness], np.uint8))
    quick = [entry for entry in entries if entry.q**entry.k < 1e13]
    for i in np.random.default_rng(0).choice(len(quick), 25, replace=False):
        assert quick[i].code.d == quick[i].d
