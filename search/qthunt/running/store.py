"""The SQLite file of a run. One process writes; any number may read."""

import json
import secrets
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from qthunt.construction import Construction
from qthunt.errors import InputError
from qthunt.planning.planner import Memory, Ring, Surveyed, subject
from qthunt.planning.priorities import Progress
from qthunt.result import Result, best_of
from qthunt.stages.families import Family
from qthunt.stages.work import Claim, Find, Improvement, Item, Outcome, Prospect, Survey, Trial
from qthunt_engine.distance.proof import Checkpoint
from qthunt_engine.fields import Symbols

FILE_NAME = "run.sqlite"
SCHEMA_VERSION = 1
APPLICATION_ID = int.from_bytes(b"qthn")
SAVE_SECONDS = 3.0  # finds and proofs are committed at once, trials this often

_SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION};
CREATE TABLE run (q INTEGER NOT NULL, seed TEXT NOT NULL);
CREATE TABLE codes (n INTEGER, k INTEGER, d INTEGER, matrix BLOB, construction TEXT, witness BLOB, proof TEXT,
    found TEXT, PRIMARY KEY (n, k, d));
CREATE TABLE surveys (method TEXT, k INTEGER, m INTEGER, a INTEGER, page INTEGER, last INTEGER, content BLOB,
    PRIMARY KEY (method, k, m, a, page));
CREATE TABLE trials (subject TEXT, target INTEGER, number INTEGER, seed INTEGER, spent REAL, gap REAL,
    exhausted INTEGER, seconds REAL, candidates INTEGER, finds INTEGER);
CREATE TABLE claims (construction TEXT PRIMARY KEY, n INTEGER, k INTEGER, target INTEGER, lower INTEGER,
    checkpoint TEXT, seconds_left REAL);
"""


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


@contextmanager
def _reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection to a store of this version. It writes only to roll back a commit that a crash cut short."""
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True, timeout=30)) as db:
            if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                raise InputError(f"{path} is not a qthunt store; it was left untouched")
            if (version := db.execute("PRAGMA user_version").fetchone()[0]) > SCHEMA_VERSION:
                raise InputError(f"{path} is from a newer qthunt (schema version {version}); it was left untouched")
            if (verdict := db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(" ".join(verdict.split()))
            yield db
    except InputError:
        raise
    except (sqlite3.Error, zlib.error, ValueError, TypeError, KeyError) as error:
        raise InputError(f"{path} is damaged or unreadable ({error}); it was left untouched") from None


def _results(db: sqlite3.Connection) -> list[Result]:
    (q,) = db.execute("SELECT q FROM run").fetchone()
    return [
        Result(
            q, n, k, d, np.frombuffer(matrix, np.uint8).reshape(k, n).copy(),
            Construction.from_json(q, json.loads(construction)), list(witness), proof, found,
        )
        for n, k, d, matrix, construction, witness, proof, found in db.execute("SELECT * FROM codes ORDER BY rowid")
    ]  # fmt: skip


def read_results(folder: Path) -> list[Result]:
    """The best proved code for each (q, n, k) in a run folder, or in the run folders directly below one."""
    paths = [folder] if folder.is_file() else [*folder.glob(FILE_NAME), *sorted(folder.glob(f"*/{FILE_NAME}"))]
    if not paths:
        raise InputError(
            f"{folder} is not a run folder: " + (f"it has no {FILE_NAME}" if folder.exists() else "it does not exist")
        )
    results = []
    for path in paths:
        with _reading(path) as db:
            results += _results(db)
    return best_of(results)


class Store:
    """A run folder, locked for writing. The folder is checked before anything in it is made or changed."""

    def __init__(self, folder: Path, q: int, method: str, seed: int | None) -> None:
        self.path, self.q, self.method = folder / FILE_NAME, q, method
        self.resumed = self.path.exists()
        if self.resumed:
            with _reading(self.path) as db:
                if (other := db.execute("SELECT q FROM run").fetchone()[0]) != q:
                    raise InputError(f"the run folder {folder} was made for q = {other}, not q = {q}")
        self._lock = FileLock(folder / "run.lock")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(timeout=0)
            if not self.path.exists():
                self._create(secrets.randbits(48) if seed is None else seed)
        except Timeout:
            raise InputError(f"another qthunt is writing to the run folder {folder}") from None
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"cannot write to the run folder {folder}: {getattr(error, 'strerror', error)}") from None
        try:
            with _reading(self.path) as db:
                self.seed = int(db.execute("SELECT seed FROM run").fetchone()[0]) if seed is None else seed
                self.results = _results(db)
                self.memory = self._recall(db)
        except InputError:
            self._lock.release()
            raise
        self._db, self._saved = sqlite3.connect(self.path, timeout=30), time.monotonic()

    def _create(self, seed: int) -> None:
        """Build the file under another name, so that a crash leaves no half of one."""
        draft = self.path.with_suffix(".new")
        draft.unlink(missing_ok=True)
        with closing(sqlite3.connect(draft)) as db:
            db.executescript(f"BEGIN; {_SCHEMA} COMMIT;")
            db.execute("INSERT INTO run VALUES (?, ?)", (self.q, str(seed)))
            db.commit()
        draft.replace(self.path)

    def _recall(self, db: sqlite3.Connection) -> Memory:
        memory = Memory(finds=[Find(r.construction, r.n, r.k, r.d, r.witness, r.proof) for r in self.results])
        for _, *ring, last, content in db.execute("SELECT * FROM surveys WHERE method = ?", (self.method,)):
            goals, rows = json.loads(zlib.decompress(content))
            prospects = [Prospect(Family.from_json(family), *forecast) for family, *forecast in rows]
            memory.surveys[Ring(*ring)] = Surveyed(dict(goals), prospects, bool(last))
        for name, target, number, *lesson in db.execute(
            "SELECT subject, target, number, spent, gap, exhausted FROM trials"
        ):
            progress = memory.progress.setdefault((name, target), Progress())
            progress.learn(*lesson)
            progress.trials = max(progress.trials, number + 1)
        for construction, n, k, target, lower, checkpoint, left in db.execute("SELECT * FROM claims"):
            recipe = Construction.from_json(self.q, json.loads(construction))
            memory.claims.append(Claim(recipe, n, k, target, lower, Checkpoint(**json.loads(checkpoint)), left))
        return memory

    def add_code(self, find: Find, matrix: Symbols) -> Result:
        """Commit a code. Only what this returns may be shown."""
        found = datetime.now(UTC).isoformat(timespec="seconds")
        recipe = _compact(find.construction.to_json())
        row = find.n, find.k, find.d, matrix.tobytes(), recipe, bytes(find.witness), find.proof, found
        self._db.execute("INSERT OR IGNORE INTO codes VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
        self.save()
        self.results.append(
            Result(self.q, find.n, find.k, find.d, matrix, find.construction, find.witness, find.proof, found)
        )
        return self.results[-1]

    def add_outcome(self, item: Item, outcome: Outcome) -> None:
        """Record finished work, after its codes."""
        execute = self._db.execute
        if isinstance(item, Survey):
            content = zlib.compress(
                _compact([list(item.goals.items()), [p.to_json() for p in outcome.prospects]]).encode()
            )
            row = self.method, item.k, item.m, item.a, item.page, outcome.exhausted, content
            execute("INSERT OR REPLACE INTO surveys VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        elif isinstance(item, Trial | Improvement):
            lessons = item.number, item.seed, outcome.spent, outcome.gap, outcome.exhausted
            figures = outcome.seconds, outcome.candidates, len(outcome.finds)
            execute(
                "INSERT INTO trials VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (*subject(item), *lessons, *figures),
            )
        elif isinstance(item, Claim):
            execute("DELETE FROM claims WHERE construction = ?", (_compact(item.construction.to_json()),))
        for claim in outcome.claims:
            state = _compact(claim.checkpoint and asdict(claim.checkpoint)), claim.seconds_left
            values = (
                _compact(claim.construction.to_json()),
                claim.n,
                claim.k,
                claim.target,
                claim.lower,
                *state,
            )
            execute("INSERT OR REPLACE INTO claims VALUES (?, ?, ?, ?, ?, ?, ?)", values)
        if outcome.claims or time.monotonic() > self._saved + SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        self._db.commit()
        self._saved = time.monotonic()

    def close(self) -> None:
        try:
            self.save()
        finally:
            self._db.close()
            self._lock.release()
