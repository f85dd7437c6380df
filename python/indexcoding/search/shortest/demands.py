"""A problem as single demands, and the reductions that split it into independent parts."""

from collections.abc import Iterable
from typing import NamedTuple

from ...model.gf2 import packed
from ...model.problem import Problem


class Demand(NamedTuple):
    """One wanted message. A set of messages is an integer in which bit m stands for x_m."""

    wants: int
    knows: int


def wanted(demands: Iterable[Demand]) -> int:
    return packed(demand.wants for demand in demands)


def demands_of(problem: Problem) -> list[Demand]:
    demands = []
    for receiver in problem.receivers:
        knows = packed(receiver.knows)
        demands += [Demand(message, knows) for message in receiver.wants]
    return demands


def simplified(demands: list[Demand]) -> list[Demand]:
    """Drops the messages that nobody wants, and each demand that a harder one implies."""
    messages = wanted(demands)
    hardest: dict[int, list[int]] = {}
    distinct = {Demand(wants, knows & messages) for wants, knows in demands}
    for wants, knows in sorted(distinct, key=lambda d: (d.wants, d.knows.bit_count(), d.knows)):
        kept = hardest.setdefault(wants, [])
        if all(other & ~knows for other in kept[:64]):
            kept.append(knows)
    return [Demand(wants, knows) for wants, kept in hardest.items() for knows in kept]


def independent_parts(demands: list[Demand]) -> list[list[Demand]]:
    """Strongly connected parts. Knowledge on no cycle is of no use, so their minranks add up."""
    parts, pending = [], [demands]
    while pending:
        part = simplified(pending.pop())
        pieces = _strongly_connected(part)
        if len(pieces) == 1:
            parts.append(part)
        else:
            pending += pieces
    return parts


def _strongly_connected(demands: list[Demand]) -> list[list[Demand]]:
    reach: dict[int, int] = {}
    for wants, knows in demands:
        reach[wants] = reach.get(wants, 1 << wants) | knows
    for via in reach:
        onward, bit = reach[via], 1 << via
        for message, reached in reach.items():
            if reached & bit:
                reach[message] = reached | onward
    # Two messages reach each other exactly when they reach the same set.
    pieces: dict[int, list[Demand]] = {}
    for demand in demands:
        pieces.setdefault(reach[demand.wants], []).append(demand)
    return list(pieces.values())
