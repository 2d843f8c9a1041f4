"""The time of a proof from the shape of a code alone, as if every window were an information set."""

import math
from functools import lru_cache

from qthunt_engine.costs import JOIN_SECONDS, WINDOW_SECONDS
from qthunt_engine.distance.plans import ceilings, times
from qthunt_engine.distance.plans.ceilings import Grouping

MOST_PLACES = 1 << 18  # in all windows of a join
MOST_SCANNED_PLACES = 1 << 21  # in those of a scan, which holds less for each


@lru_cache(maxsize=1 << 11)
def scan_groupings(q: int, k: int, m: int, blocks: int, bound: int) -> list[tuple[float, Grouping]]:
    """The groupings for Brouwer and Zimmermann's route, each with its time."""
    n = m * blocks
    if bound < 1 or max(k, bound) > n:
        return []
    most = min(MOST_SCANNED_PLACES / n, times.full_seconds(q, n, k) / WINDOW_SECONDS)
    fitting = (grouping for grouping in ceilings.few_groupings(m, blocks, k, bound) if grouping.most_windows <= most)
    return [(times.scan_seconds(q, n, ceilings.windows(grouping)[1][:, :k]), grouping) for grouping in fitting]


@lru_cache(maxsize=1 << 10)
def ranked_groupings(q: int, k: int, m: int, blocks: int, bound: int) -> list[tuple[float, Grouping]]:
    """The groupings for a join, each with a rough time, quickest first."""
    if not 1 < bound <= m * blocks:
        return []
    fitting = (g for g in ceilings.groupings(m, blocks, bound) if g.most_windows * m * blocks <= MOST_PLACES)
    rough = ((float(times.rough_seconds(q, k, ceilings.windows(g)[1]).sum()), g) for g in fitting)
    return sorted(choice for choice in rough if choice[0] < math.inf)


def proof_seconds(q: int, k: int, m: int, index: int, d: int) -> float:
    """Roughly the time to prove distance d for a code with so many blocks of m positions."""
    scans = [times.full_seconds(q, m * index, k), *(seconds for seconds, _ in scan_groupings(q, k, m, index, d))]
    joins = ranked_groupings(q, k, m, index, d) if min(scans) > JOIN_SECONDS and k <= m * index else []
    return min(scans + [JOIN_SECONDS + seconds for seconds, _ in joins])
