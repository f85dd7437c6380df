"""The upper bound: codes made of cliques, which take one bit each, and cycles, which save one."""

import random
from dataclasses import dataclass
from itertools import pairwise

from ...model import gf2
from ...model.gf2 import members, packed
from ..budget import Budget
from .demands import Demand, wanted


@dataclass
class _Clique:
    """Demands that the sum of their messages meets."""

    demands: list[Demand]
    column: int
    # The messages that each of the demands wants or knows.
    harmless: int


def best_cover(demands: list[Demand], budget: Budget, enough: int) -> list[int]:
    """The columns of the shortest code found, each a set of messages."""
    rng = random.Random(0)
    best = [1 << message for message in members(wanted(demands))]
    order = sorted(demands, key=lambda demand: demand.knows.bit_count())
    while len(best) > enough and (cliques := _first_fit(order, budget)):
        # A small clique may use up a message that two cycles could have made better use of.
        smallest = rng.choice((2, 2, 3))
        kept = [clique.column for clique in cliques if clique.column.bit_count() >= smallest]
        rest = [d for c in cliques if c.column.bit_count() < smallest for d in c.demands]
        best = min(best, gf2.independent(kept + _cycle_cover(rest, budget)), key=len)
        # Taking the demands clique by clique, in any order, never needs more cliques.
        rng.shuffle(cliques)
        if rng.random() < 0.5:
            cliques.sort(key=lambda clique: -len(clique.demands))
        order = [demand for clique in cliques for demand in clique.demands]
    return best


def _first_fit(demands: list[Demand], budget: Budget) -> list[_Clique] | None:
    cliques: list[_Clique] = []
    for demand in demands:
        if not budget.spend(2 + len(cliques) / 25):
            return None
        bit = 1 << demand.wants
        harmless = demand.knows | bit
        for clique in cliques:
            if clique.harmless & bit and not clique.column & ~harmless:
                clique.demands.append(demand)
                clique.column |= bit
                clique.harmless &= harmless
                break
        else:
            cliques.append(_Clique([demand], bit, harmless))
    return cliques


def _cycle_cover(demands: list[Demand], budget: Budget) -> list[int]:
    """Takes disjoint cycles, short ones first, and sends the other messages as they are."""
    knows: dict[int, int] = {}
    for demand in demands:
        knows[demand.wants] = knows.get(demand.wants, -1) & demand.knows
    free, columns = wanted(demands), []
    for longest in (2, 3, 4, 6, 10, len(knows)):
        for start in knows:
            if free >> start & 1 and (cycle := _cycle(start, knows, free, longest, budget)):
                columns += [1 << a | 1 << b for a, b in pairwise(cycle)]
                free &= ~packed(cycle)
    return columns + [1 << message for message in members(free)]


def _cycle(start: int, knows: dict[int, int], free: int, longest: int, budget: Budget) -> list[int]:
    """A shortest cycle through `start` among the free messages, if it is short enough."""
    paths, unseen = [[start]], free & ~(1 << start)
    while paths and budget.spend(2 + 2 * len(paths)):
        longer = []
        for path in paths:
            onward = knows[path[-1]]
            if onward >> start & 1:
                return path
            if len(path) < longest:
                longer += [[*path, message] for message in members(onward & unseen)]
                unseen &= ~onward
        paths = longer
    return []
