"""Local search over changes of basis: codeword c takes the point that codeword A c had.

Such a change only permutes the differences between codewords, so its cost is a sum of 2^N table
entries. A step adds a shift t to the half of the codewords where a parity f is odd, and one
Walsh-Hadamard transform prices every f at once.
"""

import numpy as np

from ...model.geometry import Costs, Geometry, Integers
from ...support.native import native
from ..budget import Budget

# About how many steps one batch prices.
_BATCH = 1 << 15
# Give up after this many random jumps that led to nothing better.
_PATIENCE = 12


def rebased(
    geometry: Geometry, costs: Costs, start: Integers, budget: Budget, rng: np.random.Generator
) -> Integers:
    size, words = geometry.size, np.arange(geometry.size)
    kinds: dict[bytes, int] = {}
    kind = np.array([kinds.setdefault(row.tobytes(), len(kinds)) for row in costs])
    pairs = geometry.pair_counts(geometry.by_difference(start))
    pairs[0] = 0
    # [kind of d, e]: the cost if the pairs that now differ by e came to differ by d.
    table = costs[np.unique(kind, return_index=True)[1]] @ pairs.T
    budget.spend(100 + size**2 / 40 + table.size * costs.shape[1] / 1000)
    odd = np.zeros(1, dtype=bool)
    for _ in range(geometry.length):
        odd = np.concatenate([odd, ~odd])
    best = source = words
    lowest = table[kind, best].sum()
    stuck = jumps = 0
    while lowest > 0 and jumps < _PATIENCE * geometry.length and budget.left:
        shifts = rng.permutation(words[1:])[: _BATCH // size]
        changes = np.empty((size, len(shifts)), np.int64)
        native.price_basis_changes(table.ravel(), kind, source, shifts, changes.ravel())
        budget.spend(60 + 8 * geometry.length + changes.size / 25)
        parity, which = divmod(int(changes.argmin()), len(shifts))
        if changes[parity, which] < 0:
            source, stuck = source[words ^ shifts[which] * odd[words & parity]], 0
            if (cost := table[kind, source].sum()) < lowest:
                best, lowest, jumps = source, cost, 0
        elif (stuck := stuck + len(shifts)) >= size - 1:
            source, stuck, jumps = best, 0, jumps + 1
            for shift in rng.integers(1, size, rng.integers(2, geometry.length + 2)):
                even = np.flatnonzero(~odd[words & shift])
                source = source[words ^ shift * odd[words & even[rng.integers(len(even))]]]
    return start[best]
