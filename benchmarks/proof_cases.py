"""The codes that benchmarks/proofs.py times, by group. The random ones are the same in every run."""

import json
from collections.abc import Iterator

import numpy as np

from qthunt.recipes.construction import Construction
from qthunt_engine.codes.constructions import quasi_twisted
from qthunt_engine.codes.linear import LinearCode
from qthunt_engine.codes.stabilizer import StabilizerCode, anticommuting
from qthunt_engine.distance.choosing import RouteChooser
from qthunt_tables.published import published_codes
from release import RELEASE, git

FORECAST_SECONDS = (1.0, 120.0)  # nominal; no entry outside this takes the release 5 to 120 s on a usual core
ADDITIVE = [(71, 5), (97, 54), (112, 69), (141, 100)]
PEER_BINARY = [(96, 48), (120, 40), (140, 100), (150, 50), (140, 70)]
PEER_QUBITS = [(41, 2), (53, 30), (54, 12), (60, 12), (64, 30), (71, 5)]
# q, n, k, and the first draw that looked good to sampling
LARGE = [(2, 192, 64, 9), (3, 132, 44, 17), (3, 160, 40, 3), (4, 108, 36, 1)]
LARGE += [(5, 90, 30, 3), (7, 78, 26, 2), (8, 88, 22, 3)]
HIGH_RATE = [(2, 240, 180), (3, 160, 120), (4, 120, 90), (7, 100, 75), (9, 110, 88)]
NO_SYMMETRY = [(2, 160, 64), (3, 108, 38), (7, 66, 22)]


def _entries(q: int) -> list[dict]:
    return [json.loads(line) for line in git("show", f"{RELEASE}:records/q{q}.jsonl").splitlines()]


def catalogue_code(q: int, n: int, k: int) -> LinearCode:
    entry = next(entry for entry in _entries(q) if (entry["n"], entry["k"]) == (n, k))
    return Construction.from_json(q, entry["construction"]).build()


def long_entries(high_rate: bool, seed: int) -> Iterator[LinearCode]:
    """Catalogue codes of rate above 0.6, or the others, whose proofs may be long, in a random order."""
    entries = [entry for q in (2, 3, 4, 5, 7, 8, 9) for entry in _entries(q)]
    for number in np.random.default_rng(seed).permutation(len(entries)):
        entry = entries[number]
        if (entry["k"] > 0.6 * entry["n"]) == high_rate:
            code = Construction.from_json(entry["q"], entry["construction"]).build()
            if FORECAST_SECONDS[0] < RouteChooser(code).guess(entry["d"] - code.divisor + 1) < FORECAST_SECONDS[1]:
                yield code


def random_binary(n: int, k: int) -> LinearCode:
    return LinearCode.spanned_by(2, np.random.default_rng(n).integers(2, size=(k, n)))


def random_stabilizers(n: int, k: int) -> StabilizerCode:
    """Z on n - k qubits, moved by many random symplectic transvections."""
    rows = np.eye(n - k, 2 * n, n, dtype=np.uint8)
    for pauli in np.random.default_rng(n).integers(2, size=(8 * n, 2 * n), dtype=np.uint8):
        rows ^= anticommuting(rows, pauli[None]) * pauli
    return StabilizerCode.from_rows(rows)


def circulants(q: int, n: int, m: int, rng: np.random.Generator) -> LinearCode:
    while (code := quasi_twisted(q, m, 1, [list(rng.integers(q, size=(n // m, m)))])).k < m:
        pass
    return code


def large() -> Iterator[LinearCode]:
    for q, n, k, draws in LARGE:
        rng = np.random.default_rng(n)
        yield [circulants(q, n, k, rng) for _ in range(draws)][-1]


def high_rate() -> Iterator[LinearCode]:
    return (circulants(q, n, n - k, np.random.default_rng(n)).dual() for q, n, k in HIGH_RATE)


def no_symmetry() -> Iterator[LinearCode]:
    return (LinearCode.spanned_by(q, np.random.default_rng(n).integers(q, size=(k, n))) for q, n, k in NO_SYMMETRY)


def short() -> Iterator[LinearCode]:
    """Proofs of up to a second or so: the published codes, and random ones at all rates with and without a shift."""
    for p in published_codes():
        yield LinearCode.spanned_by(p.q, p.matrix or quasi_twisted(p.q, p.m, p.a, p.rows).matrix)
    rng = np.random.default_rng(0)
    for q in (2, 3, 4, 5, 7, 8, 9, 11, 13):
        for bits in (24, 32, 40):
            m = round(bits / np.log2(q))
            for index in (2, 3, 5):
                code = circulants(q, index * m, m, rng)
                yield from (code, code.dual())
            yield LinearCode.spanned_by(q, rng.integers(q, size=(m, 3 * m)))
            yield LinearCode.spanned_by(q, rng.integers(q, size=(m, 4 * m))).dual()


GROUPS = {"large": large, "high-rate": high_rate, "no-symmetry": no_symmetry, "short": short}
