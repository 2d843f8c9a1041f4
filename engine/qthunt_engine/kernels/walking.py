"""Greedy substitution on the whole matrix of weights, for codes with few orbits (Bierbrauer and Gulliver).

Row u of `by_message` and row c of `by_block` both hold the weight of message orbit u on block c.
"""

from typing import NamedTuple

import numpy as np

from qthunt_engine.fields import Integers, Symbols
from qthunt_engine.kernels.compiling import hot, inline, int64, kernel
from qthunt_engine.kernels.sampling import next_random, random_below
from qthunt_engine.kernels.symbols import blank
from qthunt_engine.kernels.vectors import (
    WIDTH,
    equal,
    largest_byte,
    load,
    lowest_bit,
    splat,
    store,
    subtract_saturating,
)

TENURE = 8


class WeightMatrix(NamedTuple):
    by_message: Symbols  # padded, with weight 0 on the blocks beyond the last
    by_block: Symbols
    rarely_below: Integers  # for each message, a weight that nearly every block gives it


@inline
def _apply(matrix: WeightMatrix, block: int, sign: int, needs: Integers) -> None:
    weights = matrix.by_block[block]
    for u in range(needs.size):
        needs[u] += sign * weights[u]


@hot
def _score(matrix: WeightMatrix, needs: Integers, scores: Symbols) -> int:
    """Take from 255 the total weight that each block leaves lacking. Returns how many messages mattered."""
    width, used = scores.shape[1], 0
    for u in range(needs.size):
        if needs[u] > matrix.rarely_below[u]:
            need, used = splat(min(needs[u], 255)), used + 1
            for at in range(0, width, WIDTH):
                lacking = subtract_saturating(need, load(matrix.by_message, u * width + at))
                store(scores, at, subtract_saturating(load(scores, at), lacking))
    return used


@hot
def _best_block(scores: Symbols, start: int) -> int:
    """The first block of the highest score, going round from `start`."""
    width, top = scores.shape[1], 0
    for at in range(0, width, WIDTH):
        top = max(top, largest_byte(load(scores, at)))
    for step in range(width // WIDTH + 1):
        at = (start // WIDTH * WIDTH + step * WIDTH) % width
        found = equal(load(scores, at), splat(top))
        if step == 0:
            found &= ~np.uint64(0) << np.uint64(start % WIDTH)
        if found:
            return int64(at + lowest_bit(found))
    return start


@kernel
def walk(
    matrix: WeightMatrix, needs: Integers, chosen: Integers, best: Integers, steps: int, shake: int, seed: int
) -> tuple[int, int]:
    """Substitute blocks of `chosen` until no message needs more weight, or for `steps`.

    `needs` is the weight that each message lacks with the chosen blocks, and is kept up to date. One step in
    `shake` takes a random block. The state with the fewest offenders goes to `best`. Returns their number,
    and the rows of the matrix that were read.
    """
    blocks = matrix.by_block.shape[0]
    scores, tabu = blank(1, blocks), np.zeros(min(TENURE, blocks // 2 + 1), np.int64)
    fewest, rows, slot = needs.size + 1, 0, 0
    for step in range(steps):
        seed = next_random(seed)
        slot = (slot + 1 + random_below(seed, max(1, chosen.size - 1))) % chosen.size
        _apply(matrix, chosen[slot], 1, needs)
        tabu[step % tabu.size] = chosen[slot]
        seed = next_random(seed)
        block = random_below(seed, blocks)
        if random_below(next_random(seed + 1), shake):
            scores[0, :blocks].fill(255)
            rows += _score(matrix, needs, scores)
            for recent in tabu:
                scores[0, recent] = 0
            block = min(_best_block(scores, block), blocks - 1)
        chosen[slot] = block
        _apply(matrix, block, -1, needs)
        offenders = 0
        for u in range(needs.size):
            offenders += needs[u] > 0
        if offenders < fewest:
            fewest = offenders
            for i in range(chosen.size):
                best[i] = chosen[i]
            if fewest == 0:
                break
    return fewest, rows
