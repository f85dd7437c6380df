"""Local search: codewords exchange their points, a whole coset at a time.

A move adds one shift t to every codeword in a coset of some subspace. The smallest swaps two
codewords. Larger ones carry whole effective sets, and so keep distances that a swap would ruin.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model import gf2
from ...model.code import View
from ...model.geometry import Costs, Geometry, Integers
from ...support.native import native
from ..budget import Budget

# About how many pairs of codewords one batch of moves may look at.
_BATCH = 12_000
# Batches without a gain before a random jump.
_PATIENCE = 6


def exchanged(
    geometry: Geometry,
    costs: Costs,
    start: Integers,
    views: Sequence[View],
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[Integers, int]:
    """The best places found and their cost, stopping at once if it is 0."""
    walk = _Walk(geometry, costs, start, views, rng)
    best, lowest = start, walk.cost
    idle = 0
    while lowest > 0 and budget.left:
        moves = walk.some_moves(budget)
        choice = int(moves.changes.argmin())
        idle = 0 if moves.changes[choice] < 0 else idle + 1
        if idle > _PATIENCE:
            # Take one of the least harmful moves that leave this valley.
            uphill = np.flatnonzero(moves.changes > 0)
            mildest = uphill[np.argsort(moves.changes[uphill], kind="stable")[:8]]
            if rng.random() < 0.1:
                walk.places, walk.cost = best.copy(), lowest
            elif len(mildest):
                walk.make(moves, rng.choice(mildest))
                idle = _PATIENCE // 2
        elif moves.changes[choice] <= 0:
            walk.make(moves, choice)
        if walk.cost < lowest:
            best, lowest = walk.places.copy(), walk.cost
    return best, lowest


@dataclass
class _Moves:
    # Each one's coset of the subspace exchanges points with the one `shifts[move]` away.
    subspace: Integers
    words: Integers
    shifts: Integers
    changes: Costs


class _Walk:
    def __init__(
        self,
        geometry: Geometry,
        costs: Costs,
        start: Integers,
        views: Sequence[View],
        rng: np.random.Generator,
    ) -> None:
        self._size, self._rng = geometry.size, rng
        self._pairs = native.pair_costs(geometry.size, geometry.levels.ravel(), costs.ravel())
        self._differences: int = self._pairs.differences
        self._bases = [view.wanted_rows + view.interference for view in views[:12]]
        self._bases += [view.interference for view in views[:12]]
        self._bases = [basis for basis in self._bases if 0 < len(basis) < geometry.length]
        self.places = start.copy()
        self.cost = int(self._costs_of(np.arange(self._size)).sum()) // 2

    def some_moves(self, budget: Budget) -> _Moves:
        subspace = gf2.span(self._random_basis())
        pairs = 2 * len(subspace) * self._differences
        count = min(max(_BATCH // pairs, 4), self._size**2 // len(subspace))
        shifts = self._rng.integers(1, self._size, count, np.intp)
        words, changes = self._costly_words(count), np.empty(count, np.int64)
        self._pairs.of_exchanges(self.places, subspace, words, shifts, changes)
        budget.spend(90 + count * pairs / 80)
        return _Moves(subspace, words, shifts, changes)

    def make(self, moves: _Moves, choice: int) -> None:
        words = moves.subspace ^ moves.words[choice]
        partners = words ^ moves.shifts[choice]
        self.places[words], self.places[partners] = self.places[partners], self.places[words]
        self.cost += int(moves.changes[choice])

    def _costs_of(self, words: Integers) -> Costs:
        costs = np.empty(len(words), np.int64)
        self._pairs.of_words(self.places, words, costs)
        return costs

    def _costly_words(self, count: int) -> Integers:
        """Random codewords, leaning to those that cost something."""
        sample = self._rng.integers(self._size, size=min(self._size, 32), dtype=np.intp)
        costly = sample[self._costs_of(sample) > 0]
        pool = costly if len(costly) else sample
        return pool[self._rng.integers(len(pool), size=count)]

    def _random_basis(self) -> list[int]:
        """Nothing, or all or part of what a receiver cannot rule out, or a little more."""
        rng = self._rng
        draws = rng.random(4)
        basis: list[int] = []
        if self._bases and draws[0] < 0.7:
            basis += self._bases[int(draws[1] ** 2 * len(self._bases))]
            if draws[2] < 0.3:
                del basis[rng.integers(len(basis))]
        if draws[3] < 0.4:
            basis += rng.integers(self._size, size=1 + (draws[3] < 0.15)).tolist()
        while self._differences << len(basis) > 4 * _BATCH:
            del basis[rng.integers(len(basis))]
        return gf2.independent(basis)
