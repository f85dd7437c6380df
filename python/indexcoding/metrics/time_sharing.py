"""What a broadcast is up against: ways to share the air in time, each with ideal codes.

Each figure is in bits of the largest message for each symbol. `snr_db` has one Es/N0 for each
receiver, and `sizes` one size for each message, the largest 1.
"""

import math
from collections.abc import Iterable, Sequence
from heapq import nlargest
from typing import NamedTuple

from ..model.code import Code
from ..model.gf2 import members, packed
from ..model.problem import Problem
from .sums import Reader, basis_for

# The search for acyclic messages keeps as many sets as about this many steps allow.
_STEPS = 500_000


class _Demand(NamedTuple):
    message: int
    knows: int
    size: float
    capacity: float


def sending_in_turn(problem: Problem, snr_db: Sequence[float], sizes: Sequence[float]) -> float:
    """Each message alone, at the Shannon rate of the weakest receiver that wants it."""
    demands = _demands(problem, snr_db, sizes)
    wanted = {demand.message for demand in demands}
    return 1 / sum(_air_time(d for d in demands if d.message == message) for message in wanted)


def time_sharing(
    problem: Problem, code: Code, snr_db: Sequence[float], sizes: Sequence[float]
) -> float:
    """Each coded bit alone, at the Shannon rate of the weakest receiver that needs it.

    The code is put in a basis in which the weak receivers need few bits.
    """
    weakest_first = [
        problem.receivers[i] for i in sorted(range(len(snr_db)), key=snr_db.__getitem__)
    ]
    basis = basis_for([packed(column) for column in code], weakest_first, thrifty=True)
    needed_by: list[list[_Demand]] = [[] for _ in basis]
    for demand in _demands(problem, snr_db, sizes):
        for bit in members(Reader(basis, demand.knows).selection_for(1 << demand.message)):
            needed_by[bit].append(demand)
    return 1 / sum(map(_air_time, needed_by))


def time_sharing_bound(problem: Problem, snr_db: Sequence[float], sizes: Sequence[float]) -> float:
    """What no index code at all can pass by time-sharing.

    Take receivers in an order in which none knows a message that a later one wants. No code can
    shorten those messages, so each takes its own air time.
    """
    demands = _demands(problem, snr_db, sizes)
    width = 1 + _STEPS // (len(demands) * problem.messages)
    # For each set of messages that may yet be added, the most air time found so far.
    beam, longest = {packed(demand.message for demand in demands): 0.0}, 0.0
    while beam:
        longest = max(longest, *beam.values())
        following: dict[int, float] = {}
        for free, time in nlargest(width, beam.items(), key=lambda item: item[::-1]):
            for message, knows, size, capacity in demands:
                if free >> message & 1:
                    rest = free & ~knows & ~(1 << message)
                    following[rest] = max(following.get(rest, 0), time + size / capacity)
        beam = following
    return 1 / longest


def _demands(problem: Problem, snr_db: Sequence[float], sizes: Sequence[float]) -> list[_Demand]:
    return [
        _Demand(message, packed(receiver.knows), sizes[message - 1], math.log2(1 + 10 ** (db / 10)))
        for receiver, db in zip(problem.receivers, snr_db, strict=True)
        for message in receiver.wants
    ]


def _air_time(demands: Iterable[_Demand]) -> float:
    """Of one stream, which speeds up as each weak receiver has all that it needs."""
    time = sent = 0.0
    for demand in sorted(demands, key=lambda demand: demand.capacity):
        time += max(demand.size - sent, 0) / demand.capacity
        sent = max(sent, demand.size)
    return time
