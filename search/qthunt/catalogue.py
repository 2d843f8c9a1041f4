"""A catalogue: a folder with a file of records for each field, one JSON object a line."""

import json
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing
from pathlib import Path

from qthunt import verification
from qthunt.construction import Construction, Json
from qthunt.errors import InputError, SearchError
from qthunt.formats.text import read_text
from qthunt.notation import compact
from qthunt.result import Origin, Result, best_of, independent
from qthunt.running import archive
from qthunt.running.folders import lock_folder
from qthunt.verification import Verdict
from qthunt_tables.storage import write_atomically
from qthunt_tables.table import table

FORMAT = 1
MAX_BYTES = 64 << 20


def _entries(path: Path) -> list[tuple[Result, Json]]:
    entries = []
    for number, line in enumerate(read_text(path, MAX_BYTES).split("\n"), 1):
        try:
            entries += [(_result(entry := json.loads(line)), entry)] if line.strip() else []
        except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
            cause = f"the key {error} is missing" if isinstance(error, KeyError) else error
            raise InputError(f"{path}: line {number}: {cause}") from None
    return entries


def _result(entry: Json) -> Result:
    if entry["format"] > FORMAT:
        raise ValueError(f"this entry is from a newer qthunt (format {entry['format']})")
    (q, n, k, d), witness = (int(entry[key]) for key in "qnkd"), entry["witness"]
    construction = Construction.from_json(q, entry["construction"])
    if (code := construction.build()).matrix.shape != (k, n):
        raise ValueError(f"the construction gives an [{code.n},{code.k}] code, not an [{n},{k}] code")
    origin = Origin(entry["version"], entry["command"], entry["worked"])
    proof, found, verified = (str(entry[key]) for key in ("proof", "found", "verified"))
    return Result(q, n, k, d, code.matrix, construction, witness, proof, found, origin, verified)


def _entry(result: Result) -> Json:
    origin, bounds = result.origin, result.bounds
    return {
        "q": result.q,
        "n": result.n,
        "k": result.k,
        "d": result.d,
        "table_lower": bounds.lower,
        "table_date": bounds.date,
        "verified": result.verified,
        "proof": result.proof,
        "found": result.found,
        "version": origin.version,
        "command": origin.command,
        "worked": round(origin.worked),
        "construction": result.construction.to_json(),
        "witness": result.witness,
        "format": FORMAT,
    }


def _files_in(folder: Path) -> list[Path]:
    return [folder] if folder.suffix == ".jsonl" and folder.is_file() else sorted(folder.glob("q[0-9]*.jsonl"))


def read_results(folder: Path) -> list[Result]:
    """The best proved code for each (q, n, k) in a catalogue, a run, a campaign, or a folder of runs."""
    if files := _files_in(folder):
        return best_of(result for path in files for result, _ in _entries(path))
    if not (stores := archive.stores_in(folder)):
        cause = f"it has no {archive.FILE_NAME}" if folder.exists() else "it does not exist"
        raise InputError(f"{folder} is not a run folder or a catalogue: {cause}")
    results = []
    for path in stores:
        with archive.reading(path) as db:
            results += archive.results_in(db)
    return best_of(results)


def _write(path: Path, entries: dict[Result, Json]) -> None:
    kept = best_of(independent(list(entries)))
    try:
        write_atomically(path, "".join(compact(entries[result]) + "\n" for result in kept))
    except OSError as error:
        raise SearchError(f"cannot write {path}: {error.strerror}; it is as it was") from None


def _merge_field(path: Path, records: list[Result], seconds: float, jobs: int) -> Generator[Verdict]:
    entries = dict(_entries(path)) if path.exists() else {}
    again = {str(result) for result in records if result.verified == "one route"}
    settled = {entry for entry in entries if entry.verified != "one route" or str(entry) not in again}
    candidates = [*entries, *records]
    # A false claim may have stood in the way of true ones, which then get their turn.
    while waiting := [result for result in independent(candidates) if result not in settled]:
        claims = list(map(verification.claim_of, waiting))
        with closing(verification.check_all(claims, None, seconds, jobs)) as verdicts:
            for result, verdict in zip(waiting, verdicts, strict=True):
                settled.add(result)
                if verdict.holds:
                    entries[result] = entries.get(result, _entry(result)) | {"verified": verdict.outcome}
                    _write(path, entries)
                else:
                    candidates = [other for other in candidates if not _same_claim(other, result)]
                    if entries.pop(result, None):
                        _write(path, entries)
                yield verdict


def _same_claim(one: Result, other: Result) -> bool:
    return str(one) == str(other) and (one.construction, one.witness) == (other.construction, other.witness)


def merge(
    results: Iterable[Result], folder: Path, seconds: float, jobs: int, tell: Callable[[Verdict], None]
) -> list[Verdict]:
    """Prove each new record again, give the second route `seconds`, and enter it if it holds.

    A code that follows from another is left out. Each is written at once, so a merge can be stopped and repeated.
    Merging a catalogue into itself tries the second route again on the entries that lack it, and removes a false one.
    """
    records = [r for r in results if table(r.q).without_catalogue.bounds(r.n, r.k).status(r.d) == "record"]
    verdicts = []
    with ExitStack() as stack:
        stack.callback(lock_folder(folder).release)
        for q in sorted({result.q for result in records}):
            field = _merge_field(folder / f"q{q}.jsonl", [r for r in records if r.q == q], seconds, jobs)
            for verdict in stack.enter_context(closing(field)):
                verdicts.append(verdict)
                tell(verdict)
    return verdicts
