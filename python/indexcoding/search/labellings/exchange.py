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
                walk.go_to(best)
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
    # [move, k]: codewords that exchange points with those `shifts[move]` away.
    words: Integers
    shifts: Integers
    changes: Integers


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
        self._levels, self._costs = geometry.levels.ravel(), costs.ravel()
        self._apart = np.flatnonzero(costs[1:, 1:].any(axis=1)) + 1
        self._rows = self._apart * costs.shape[1]
        self._bases = [view.wanted_rows + view.interference for view in views[:12]]
        self._bases += [view.interference for view in views[:12]]
        self._bases = [basis for basis in self._bases if 0 < len(basis) < geometry.length]
        self._columns = np.arange(len(self._apart))
        self.places = start.copy()
        # [word, d]: the point of the word's partner at each difference, and what that pair costs.
        self._partners = start[np.arange(self._size)[:, None] ^ self._apart]
        self._paid = self._pair_costs(start, self._partners)
        self.cost = int(self._paid.sum()) // 2

    def some_moves(self, budget: Budget) -> _Moves:
        rng, size = self._rng, self._size
        group = gf2.span(self._random_basis())
        in_group = np.zeros(size, dtype=bool)
        in_group[group] = True
        count = min(max(_BATCH // (2 * len(group) * len(self._apart)), 4), size**2 // len(group))
        shifts = rng.integers(1, size, count)
        words = group[:, None] ^ self._costly_words(count)
        # [member, move], so that the sum over members adds whole blocks.
        both = np.concatenate([words, words ^ shifts])
        after = self._pair_costs(self.places[both ^ shifts], self._partners.take(both, axis=0))
        after -= self._paid.take(both, axis=0)
        # Pairs that move together only trade their distances among themselves.
        alone = ~(in_group[self._apart] | in_group.take(self._apart ^ shifts[:, None]))
        changes = np.einsum("md,md->m", after.sum(axis=0), alone) >> in_group[shifts]
        budget.spend(90 + after.size / 80)
        return _Moves(words.T, shifts, changes)

    def make(self, moves: _Moves, choice: int) -> None:
        words, partners = moves.words[choice], moves.words[choice] ^ moves.shifts[choice]
        self.places[words], self.places[partners] = self.places[partners], self.places[words]
        self._update(np.concatenate([words, partners]))
        self.cost += int(moves.changes[choice])

    def go_to(self, places: Integers) -> None:
        moved = np.flatnonzero(places != self.places)
        self.places[:] = places
        self._update(moved)
        self.cost = int(self._paid.sum()) // 2

    def _update(self, moved: Integers) -> None:
        others = moved[:, None] ^ self._apart
        self._partners[others, self._columns] = self.places[moved, None]
        paid = self._pair_costs(self.places[moved], self._partners[moved])
        self._paid[moved] = self._paid[others, self._columns] = paid

    def _costly_words(self, count: int) -> Integers:
        """Random codewords, leaning to those that cost something."""
        sample = self._rng.integers(self._size, size=min(self._size, 32))
        costly = sample[self._paid.take(sample, axis=0).any(axis=1)]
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
        while len(self._apart) << len(basis) > 4 * _BATCH:
            del basis[rng.integers(len(basis))]
        return gf2.independent(basis)

    def _pair_costs(self, points: Integers, others: Integers) -> Integers:
        levels = self._levels.take(points[..., None] * self._size + others)
        return self._costs.take(self._rows + levels)
