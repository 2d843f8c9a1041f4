"""Meet in the middle on a parity-check matrix: two combinations of columns with proportional sums.

Sums are hashed after scaling their first nonzero symbol to 1. A combination is packed into one integer,
16 bits a term: (position << 4) + coefficient. Equal hashes are only a hint, and are checked in full.
"""

import numpy as np
from numpy.typing import NDArray

from qthunt_engine.fields import Integers, Symbols
from qthunt_engine.kernels.compiling import hot, inline, int64, kernel
from qthunt_engine.kernels.symbols import INV, MUL, NEG, add_multiple, blank, scale, weight_of
from qthunt_engine.kernels.vectors import WIDTH, equal, load, lowest_bit, splat, store

MOST_STORED_TERMS = 4


@inline
def _normalise(q: int, sums: Symbols, row: int, out: Symbols) -> int:
    """out[0] = factor * sums[row], beginning with a 1; return the factor, which is 0 for a zero sum."""
    width, factor = sums.shape[1], 0
    for at in range(0, width, WIDTH):
        symbols = load(sums, row * width + at)
        nonzero = ~equal(symbols, splat(0))
        if factor == 0 and nonzero:
            factor = INV[q, sums[row, at + lowest_bit(nonzero)]]
        store(out, at, scale(q, factor, symbols))
    return factor


@hot
def _explain(
    q: int, columns: Symbols, terms: Integers, factor: int, packed: int, scratch: Symbols, word: Symbols
) -> bool:
    """Check that factor * terms and the packed combination differ by a nonzero codeword, and write it."""
    word.fill(0)
    scratch[0].fill(0)
    for i in range(terms.size + MOST_STORED_TERMS):
        term = terms[i] if i < terms.size else packed >> 16 * (i - terms.size) & 0xFFFF
        c = MUL[q, factor, term & 15] if i < terms.size else NEG[q, term & 15]
        word[i, term >> 4] = c
        add_multiple(q, scratch, 0, 0, c, columns, term >> 4)
        if i:
            add_multiple(q, word, 0, 0, 1, word, i)
    return weight_of(scratch[0], 0, scratch.shape[1]) == 0 and weight_of(word[0], 0, word.shape[1]) > 0


@inline
def _next_terms(q: int, columns: Symbols, terms: Integers, sums: Symbols) -> bool:
    """Step to the next combination with the same first term. sums[i] is the sum of the first i terms."""
    i = terms.size - 1
    while i > 0 and terms[i] == (columns.shape[0] - terms.size + i << 4) + q - 1:
        i -= 1
    if i == 0:
        return False
    _set_terms(q, columns, terms, sums, i, terms[i] + 1 if terms[i] & 15 < q - 1 else (terms[i] | 15) + 2)
    return True


@inline
def _set_terms(q: int, columns: Symbols, terms: Integers, sums: Symbols, first: int, term: int) -> None:
    for i in range(first, terms.size):
        terms[i] = term
        add_multiple(q, sums, i + 1, i, term & 15, columns, term >> 4)
        term = (term | 15) + 2


@kernel
def collide(
    q: int,
    columns: Symbols,
    size: int,
    first: int,
    keys: NDArray[np.uint32],
    values: Integers,
    insert: bool,
    word: Symbols,
) -> bool:
    """Look up, or insert, the combinations of `size` padded `columns` that begin at position `first`.

    Returns True, with a nonzero codeword in word[0], when one is zero or meets another in the table.
    `word` needs size + MOST_STORED_TERMS padded rows.
    """
    terms, sums, scratch = (
        np.zeros(size, np.int64),
        blank(size + 1, columns.shape[1]),
        blank(1, columns.shape[1]),
    )
    chunks, mask = scratch[0].view(np.int64), keys.size - 1
    _set_terms(q, columns, terms, sums, 0, (first << 4) + 1)
    while True:
        factor, digest = _normalise(q, sums, size, scratch), 0
        if factor == 0:
            return _explain(q, columns, terms, int64(1), int64(0), scratch, word)
        for chunk in chunks:
            digest = (digest ^ digest >> 29 ^ chunk) * 0x2545F4914F6CDD1D
        slot, key = digest >> 34 & mask, np.uint32(digest >> 2 | 1)
        while keys[slot]:
            if keys[slot] == key and _explain(q, columns, terms, factor, values[slot], scratch, word):
                return True
            slot = slot + 1 & mask
        if insert:
            keys[slot], values[slot] = key, 0
            for term in terms:
                values[slot] = (values[slot] << 16) + (term & ~15) + MUL[q, factor, term & 15]
        if not _next_terms(q, columns, terms, sums):
            return False
