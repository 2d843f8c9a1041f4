"""Campaigns, and the faults that they must survive, with real processes."""

import json
import re
import resource
import shutil
import signal
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

import naive
import qthunt
from qthunt.planning.campaign import read_campaign
from qthunt.planning.goals import Goals
from qthunt.running.glance import Glance
from qthunt.running.hunt import Hunt
from qthunt.running.portfolio import Portfolio
from qthunt.running.store import Store
from waiting import until, until_proved

TESTS = Path(__file__).parents[1]
CAMPAIGN = """
name = "Café <night>"
time = "1h"
jobs = 2
[[search]]
q = [11, 13]
k = 4
n = "20..60"
[[search]]
q = 7
k = "8..9"
"""


@pytest.fixture(autouse=True)
def _campaign(private_folders):
    Path("night.toml").write_text(CAMPAIGN, "utf-8")


def all_are_stored(log):
    best = {(r.n, r.k, r.q): r.d for r in qthunt.results("runs/night")}
    shown = [tuple(map(int, code)) for code in re.findall(r"\[(\d+),(\d+),(\d+)\]_(\d+) \w+(?: \(|:|,)", log)]
    return shown and all(best[n, k, q] >= d for n, k, d, q in shown)


def workers_of(process):
    return [child for child in psutil.Process(process.pid).children() if "popen_loky" in " ".join(child.cmdline())]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("time =", "tiem =", "unknown key 'tiem'; did you mean 'time'?"),
        ("k = 4", "k = 4\ncolour = 1", "search 1: unknown key 'colour'"),
        ("q = 7", "", "search 2: q is missing"),
        ("q = 7", "q = 6", "q = 6 is not"),
        ("k = 4", "k = 4\nweight = 0", "weight"),
        ('"1h"', "1h", "not valid TOML"),
        ('"1h"', '"soon"', "duration"),
        ("[[search]]", "[[searches]]", "'searches'"),
    ],
)
def test_a_bad_campaign_is_refused_before_anything_is_made(cli, old, new, cause):
    Path("night.toml").write_text(CAMPAIGN.replace(old, new), "utf-8")
    status, _, error = cli("batch night.toml")
    assert (status, cause in error, error.count("\n"), Path("runs").exists()) == (2, True, 1, False)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encoding_line_ends_and_letter_case_do_not_matter(encoding):
    clean = read_campaign(Path("night.toml"))
    Path("night.toml").write_text(CAMPAIGN.replace("q =", "Q =").replace("search", "Search"), encoding, newline="\r\n")
    assert read_campaign(Path("night.toml")) == clean


def test_the_example_campaigns_are_valid():
    campaigns = list(map(read_campaign, TESTS.parent.glob("runs/*.toml")))
    assert {request.q for campaign in campaigns for request in campaign.weights} == {2, 3, 4, 5, 7, 8, 9}


@pytest.mark.parametrize(("worked", "q"), [(200, 11), (2000, 13)])
def test_a_search_with_no_finds_gives_way_but_is_not_starved(worked, q):
    with ExitStack() as stores:
        hunts = []
        for request in list(read_campaign(Path("night.toml")).weights)[:2]:
            store = Store(Path(request.name), request.q, request.method, 1, "test")
            stores.callback(store.close)
            hunts.append(Hunt(Goals(request), store))
        hunts[0].store.worked, hunts[1].store.worked = worked, 100
        hunts[0]._found_at = [worked - 1.0] * 20
        assert Portfolio("night", Path(), hunts, stores).next_item(workers=1).q == q


def test_a_campaign_can_be_read_while_it_runs_and_outlives_a_worker(spawn, cli):
    process = spawn("batch night.toml")
    log = until_proved(process)
    assert "another qthunt is writing" in cli("batch night.toml")[2]
    until(lambda: all(share.worked for share in Glance.read(Path("runs/night")).shares))
    assert "Café <night>" in cli("watch runs/night --once")[1]
    assert json.loads(cli("results runs/night --json")[1])
    victims = workers_of(process)
    for worker in victims:
        worker.kill()
    trials = Glance.read(Path("runs/night")).trials
    until(lambda: Glance.read(Path("runs/night")).trials > trials + 60 and len(workers_of(process)) == 2)
    assert not set(victims) & set(workers_of(process))
    process.send_signal(signal.SIGHUP)
    out, error = process.communicate(timeout=60)
    assert (process.returncode, error, "failed" in out) == (0, "", False)
    assert all_are_stored(log + out)
    assert "not running (Stopped)" in cli("watch runs/night")[1]


def test_under_nohup_a_campaign_outlives_its_terminal(spawn):
    process = spawn("batch night.toml", on_hang_up=signal.SIG_IGN)
    until_proved(process)
    process.send_signal(signal.SIGHUP)
    trials = Glance.read(Path("runs/night")).trials
    until(lambda: process.poll() is not None or Glance.read(Path("runs/night")).trials > trials + 200)
    assert process.poll() is None


def test_kill_9_at_any_moment_loses_no_code_and_leaves_no_worker(spawn):
    log, used = "", 0.0
    for delay in (0, 0.37, 1.3):
        process = spawn("batch night.toml")
        log += until_proved(process)
        time.sleep(delay)
        children = psutil.Process(process.pid).children()
        process.kill()
        log += process.communicate(timeout=60)[0]
        until(lambda children=children: not any(map(is_alive, children)), seconds=20)
        assert all_are_stored(log)
        assert used <= (used := Glance.read(Path("runs/night")).elapsed)  # the budget is not granted anew
    assert log.count("Resuming") == 2


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_full_disk_ends_the_run_with_one_line_and_it_resumes(spawn, cli):
    process = spawn("batch night.toml")
    log = until_proved(process)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (4096, 4096))
    out, error = process.communicate(timeout=120)
    assert (process.returncode, error.count("\n"), "cannot write to" in error) == (1, 1, True)
    assert all_are_stored(log + out)
    assert cli("batch night.toml --time 1s")[0] == 0


def test_a_store_of_schema_version_1_opens_whole_and_resumes(cli):
    Path("old").mkdir()
    shutil.copy(TESTS / "fixtures" / "schema-1.sqlite", "old/run.sqlite")
    before = {str(result): result for result in qthunt.results("old")}
    assert list(before) == json.loads((TESTS / "fixtures" / "schema-1.json").read_text())
    for result in before.values():
        assert naive.distance(result.q, result.matrix) == result.d
        assert (result.construction.build().matrix == result.matrix).all()
    assert "Resuming" in cli("search -q 3 -k 7 -n 30..42 --run old --time 3s --jobs 1")[1]
    after = {(result.n, result.k): result.d for result in qthunt.results("old")}
    assert all(after[result.n, result.k] >= result.d for result in before.values())
    assert cli("report old")[0] == 0
