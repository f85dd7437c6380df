"""Chooses the basis of a code and which coded bits share a symbol.

Each receiver in turn, in order of priority, should see few points in the symbols that it needs,
and then need few symbols.
"""

import random
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from ...metrics.sums import Reader, Symbols, added, basis_for, linked
from ...model import gf2
from ...model.gf2 import members, packed
from ...model.receiver import Receiver
from ..budget import Budget

# Moves without a gain, for each coded bit, before a random jump; and jumps before giving up.
_PATIENCE = 25
_JUMPS = 12
# Up to this length, moves that gain nothing may make the coded bits longer sums.
_LONGEST_TO_WANDER = 8

# The highest rank among the symbols needed, their number, and the sum of their ranks.
Cost = tuple[int, int, int]


class Grouping(NamedTuple):
    costs: list[Cost]
    symbols: list[list[int]]


def even_sizes(length: int, count: int) -> list[int]:
    return [(length + later) // count for later in reversed(range(count))]


def best_grouping(
    bits: Sequence[int], sizes: Sequence[int], receivers: Sequence[Receiver], budget: Budget
) -> Grouping:
    basis = basis_for(bits, receivers, thrifty=False)
    walk = _Walk(_first_grouping(basis, sizes, receivers), receivers, budget)
    best, jumps = walk.descend(), 0
    while jumps < _JUMPS and budget.left:
        walk.jump_from(best.symbols)
        found = walk.descend()
        best, jumps = (found, 0) if found.costs < best.costs else (best, jumps + 1)
    return best


def _first_grouping(
    basis: Sequence[int], sizes: Sequence[int], receivers: Sequence[Receiver]
) -> list[list[int]]:
    """Fills each symbol with the bits that those who need it know already, or need as well."""
    # Sets of receivers, with the most favoured in the highest bit so that they compare by priority.
    needers, knowers = dict.fromkeys(basis, 0), dict.fromkeys(basis, 0)
    for place, receiver in enumerate(reversed(receivers)):
        knows = packed(receiver.knows)
        reader = Reader(basis, knows)
        for j in members(reduce(or_, (reader.selection_for(1 << m) for m in receiver.wants))):
            needers[basis[j]] |= 1 << place
        for bit in basis:
            knowers[bit] |= (not bit & ~knows) << place
    free, symbols = list(basis), []
    for size in sorted(sizes):
        symbol: list[int] = []
        need = know = 0
        while len(symbol) < size:
            gains = [need & (knowers[bit] | needers[bit]) | know & needers[bit] for bit in free]
            symbol.append(free.pop(gains.index(max(gains))))
            need, know = need | needers[symbol[-1]], know | knowers[symbol[-1]]
        symbols.append(symbol)
    return symbols


class _Walk:
    def __init__(
        self, symbols: list[list[int]], receivers: Sequence[Receiver], budget: Budget
    ) -> None:
        self._demands = list(dict.fromkeys((packed(r.knows), packed(r.wants)) for r in receivers))
        self._budget, self._rng = budget, random.Random(0)
        self._bits = [bit for symbol in symbols for bit in symbol]
        self._useful: dict[int, list[int]] = {}
        self._start(symbols)

    def descend(self) -> Grouping:
        idle = 0
        while idle < _PATIENCE * len(self._bits) and self._budget.spend(25):
            idle = 0 if self._take(self._move()) else idle + 1
        return Grouping([cost for cost, _ in self._readings], self._symbols)

    def jump_from(self, symbols: list[list[int]]) -> None:
        self._start(symbols)
        for _ in range(self._rng.randint(2, 5)):
            self._symbols = self._after(self._move())
        self._start(self._symbols)

    def _start(self, symbols: list[list[int]]) -> None:
        self._symbols = symbols
        self._readings = [self._reading(symbols, *demand) for demand in self._demands]

    def _after(self, changed: dict[int, list[int]]) -> list[list[int]]:
        return [changed.get(place, symbol) for place, symbol in enumerate(self._symbols)]

    def _move(self) -> dict[int, list[int]]:
        """New bits for two symbols, of which some receiver needs the first."""
        rng, symbols = self._rng, self._symbols
        who = int(len(self._demands) * rng.random() ** 2)
        here = rng.choice(sorted(self._readings[who][1]))
        there = (here + rng.randrange(1, len(symbols))) % len(symbols)
        ours, theirs = (self._shuffled(symbols[place]) for place in (here, there))
        kind = rng.random()
        if kind < 0.5:
            # Bring in a sum that the receiver wants or knows, in place of one of its terms.
            useful = rng.choice(self._useful_to(who))
            slots = [(place, bit) for place, symbol in enumerate(symbols) for bit in symbol]
            terms = members(Reader([bit for _, bit in slots]).selection_for(useful))
            self._budget.spend(len(slots))
            if outside := [slots[term] for term in terms if slots[term][0] != here]:
                there, replaced = rng.choice(outside)
                theirs = [useful, *(bit for bit in symbols[there] if bit != replaced)]
        if kind < 0.7:
            ours[0], theirs[0] = theirs[0], ours[0]
        elif kind < 0.85:
            ours[0] ^= theirs[0]
        else:
            theirs[0] ^= ours[0]
        return {here: ours, there: theirs}

    def _shuffled(self, symbol: list[int]) -> list[int]:
        bits = self._rng.sample(symbol, len(symbol))
        if len(bits) > 1 and self._rng.random() < 0.3:
            first, second = self._rng.sample(range(len(bits)), 2)
            bits[first] ^= bits[second]
        return bits

    def _useful_to(self, who: int) -> list[int]:
        if who not in self._useful:
            knows, wants = self._demands[who]
            reader = Reader(self._bits, knows)
            selections = reader.known + [reader.selection_for(1 << m) for m in members(wants)]
            self._useful[who] = [added(self._bits, selection) for selection in selections]
        return self._useful[who]

    def _take(self, changed: dict[int, list[int]]) -> bool:
        """Makes the move unless it is for the worse, and says whether it was for the better."""
        symbols, readings, better = self._after(changed), self._readings.copy(), False
        touched = reduce(or_, (bit for symbol in changed.values() for bit in symbol))
        self._budget.spend(len(readings) / 8)
        for who, (knows, wants) in enumerate(self._demands):
            cost, needed = readings[who]
            if wants & touched or not needed.isdisjoint(changed):
                readings[who] = self._reading(symbols, knows, wants)
                if not better and readings[who][0] > cost:
                    return False
                better = better or readings[who][0] < cost
        longer = sum(_terms(symbols[place]) - _terms(self._symbols[place]) for place in changed)
        if better or longer <= 0 or len(self._bits) <= _LONGEST_TO_WANDER:
            self._symbols, self._readings = symbols, readings
        return better

    def _reading(self, symbols: Symbols, knows: int, wants: int) -> tuple[Cost, set[int]]:
        """The cost and the symbols needed, when one symbol is read if one is enough."""
        spaces = {
            place: gf2.Subspace(bit & ~knows for bit in symbols[place])
            for place in linked(symbols, knows, wants)
        }
        order = sorted(spaces, key=lambda place: (spaces[place].rank, place))
        needed, reader = set(), None
        for wanted in (1 << message for message in members(wants)):
            alone = next((place for place in order if wanted in spaces[place]), None)
            if alone is not None:
                needed.add(alone)
                continue
            places = [place for place in order for _ in symbols[place]]
            reader = reader or Reader([bit for place in order for bit in symbols[place]], knows)
            needed.update(places[bit] for bit in members(reader.selection_for(wanted)))
        work = len(order) * len(symbols[0]) * (1 + bool(reader) * 2 + wants.bit_count() / 8)
        self._budget.spend(10 + len(symbols) * 0.7 + work)
        ranks = [spaces[place].rank for place in needed]
        return (max(ranks), len(ranks), sum(ranks)), needed


def _terms(symbol: list[int]) -> int:
    return sum(bit.bit_count() for bit in symbol)
