"""From one ring to its most promising families."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from qthunt.stages import constacyclic, odds, orthogonal
from qthunt.stages.families import Family, Module
from qthunt.stages.forecast import BEST_DIVISOR, Forecast
from qthunt.stages.tails import best_tails, short_distance
from qthunt.stages.work import MOST_COLUMNS, Outcome, Prospect, Survey
from qthunt_engine.cyclotomic import Divisor, Roots, class_leader, roots
from qthunt_engine.distance.covers import proof_seconds
from qthunt_engine.distance.middle import middle_seconds
from qthunt_engine.fields import Floats

PAGE = 24  # check polynomials with one generator; there are a third as many with a further one
DIVISORS_DRAWN = 600
BLOCK_EFFORT = 0.004  # nominal seconds for the distance of one constacyclic code
MODULES_FOR_EACH_LENGTH = 6
MOST_PROSPECTS = 150


def _chains(ring: Roots, k: int, extra: bool) -> Iterator[tuple[Divisor, ...]]:
    """Check polynomials of total degree k: as few as can be, or with one more that divides the last."""
    whole, rest = divmod(k - 1, ring.m)
    full, rest = (ring.complement(()),) * whole, rest + 1
    if not extra:
        yield from ((*full, check) for check in ring.divisors(rest, DIVISORS_DRAWN))
        return
    if whole and 2 * rest <= ring.m:
        full, rest = full[1:], rest + ring.m
    for degree in range(max(1, rest - ring.m + 1), rest // 2 + 1):
        for check in ring.divisors(rest - degree, DIVISORS_DRAWN // 20):
            for start in range(len(check)):
                ends = (end for end in range(start + 1, len(check) + 1) if ring.degree(check[start:end]) == degree)
                yield from ((*full, check, check[start:end]) for end in ends)


def _distinct(ring: Roots, chains: Iterator[tuple[Divisor, ...]]) -> Iterator[tuple[Divisor, ...]]:
    seen = set()
    for chain in chains:
        if (leader := class_leader(ring.equivalences, *chain)) not in seen:
            seen.add(leader)
            yield leader


def _modules(survey: Survey) -> tuple[list[Module], bool]:
    """The modules of the survey's page, and whether another page follows."""
    ring, chains, more = roots(survey.q, survey.m, survey.a), [], False
    for extra, size in ((False, PAGE), (True, PAGE // 3))[: 2 if survey.method == "auto" else 1]:
        listed = list(islice(_chains(ring, survey.k, extra), DIVISORS_DRAWN))
        order = np.arange(len(listed)) if extra else np.random.default_rng(0).permutation(len(listed))
        page = list(
            islice(_distinct(ring, (listed[i] for i in order)), survey.page * size, (survey.page + 1) * size + 1)
        )
        chains, more = chains + page[:size], more or len(page) > size
    return [Module(survey.q, survey.m, survey.a, chain) for chain in chains], more


def _families(survey: Survey, forecast: Forecast) -> Iterator[Family]:
    module, q = forecast.module, survey.q
    n, d = sorted(survey.goals.items())[len(survey.goals) // 2]
    everything = survey.method == "auto" and module.m > 1
    tails = best_tails(module, min(0.9, d / (n - d + 1) / (q - 1))) if everything else {0: ()}
    for n in survey.goals:
        for columns in range(MOST_COLUMNS + 1 if everything else 1):
            for length, parts in tails.items():
                index, left = divmod(n - columns - length, module.m)
                if left == 0 and index >= len(module.checks) and columns + length < 2 * module.m:
                    yield Family(module, index, parts, columns)
                    if (
                        everything
                        and q <= 4
                        and forecast.code.divisor < BEST_DIVISOR[q]
                        and orthogonal.is_searchable(module, index)
                    ):
                        yield Family(module, index, parts, columns, orthogonal=True)


def _difficulties(family: Family, forecast: Forecast) -> Floats:
    module = family.module
    values = odds.difficulty(module.q, module.k, module.m, family.columns, forecast.below(family))
    if family.index == 1:  # nothing is random but the tail, and the body's distance is known
        lift = sum(
            short_distance(module.q, module.dimension_of(t.factor), t.length) for t in family.tails if t.kind == "X"
        )
        lift += family.columns + sum(tail.length for tail in family.tails if tail.kind == "orbit")
        values = np.minimum(values / 2, values[: forecast.block_distance + 1].max() + 30) * (lift > 0)
        values[forecast.block_distance + lift + 1 :] = odds.IMPOSSIBLE
    return values


def _prospect(family: Family, values: Floats, goal: int) -> Prospect:
    q, m, k = family.module.q, family.module.m, family.module.k
    proof = min(
        proof_seconds(q, k, m, family.index, family.n - m * family.index, goal),
        middle_seconds(q, family.n, k, goal),
    )
    kept = values[goal : goal + 8]
    return Prospect(family, goal, kept[kept < odds.IMPOSSIBLE].round(1).tolist(), float(f"{proof:.2g}"))


def run_survey(survey: Survey) -> Outcome:
    modules, more = _modules(survey)
    outcome, known = Outcome(exhausted=not more), {entry.h: entry for entry in survey.known}
    rated: dict[tuple[int, int, int], list[tuple[float, Family, Floats]]] = {}
    for module in modules:
        h = tuple(module.ring.polynomial(module.checks[0]).tolist())
        if h not in known or not known[h].settles(BLOCK_EFFORT):
            known[h] = constacyclic.measure(module.ring, module.checks[0], BLOCK_EFFORT)
            outcome.constacyclic.append(known[h])
        forecast = Forecast(module, known[h].upper)
        for family in _families(survey, forecast):
            values = _difficulties(family, forecast)
            if (value := values[survey.goals[family.n]]) < odds.IMPOSSIBLE:
                rated.setdefault((family.n, family.index, family.columns), []).append((value, family, values))
    # Each kind of family gets its best module in before any gets its second.
    ranked = [
        (value * (1 + 0.15 * place), family, values)
        for options in rated.values()
        for place, (value, family, values) in enumerate(sorted(options, key=lambda o: o[0])[:MODULES_FOR_EACH_LENGTH])
    ]
    for _, family, values in sorted(ranked, key=lambda option: option[0])[:MOST_PROSPECTS]:
        outcome.prospects.append(_prospect(family, values, survey.goals[family.n]))
    return outcome
