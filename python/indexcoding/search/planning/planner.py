"""Races one search for each number of symbols and each modulation, and rates the winner."""

import math
from collections.abc import Callable, Iterable, Sequence

from ...model.code import Code
from ...model.design import Design
from ..budget import MILLION, Budget
from .annealing import Annealing
from .goal import HIGHEST, LOWEST, Goal
from .layout import Layout
from .starts import Starts, safe_shares, symbol_counts

# Larger signal sets are slow to search, and ask more than the link has been shown to give.
MOST_PLANNED_BITS = 8
# A search that starts below this share of the best start is left out.
_HOPELESS = 0.45


def planning_units(length: int) -> int:
    return min(length, 24) * 3 * MILLION // 4


def best_plan(
    goal: Goal, codes: Sequence[Code], modulations: Sequence[str], most_bits: int, budget: Budget
) -> Design:
    searches: list[Annealing] = []
    for code in codes:
        starts = Starts(code, goal, most_bits)
        for count in symbol_counts(len(code), most_bits):
            for modulation in modulations[: 1 if count == len(code) else None]:
                least = _HOPELESS * count * max(map(_speed, searches), default=0)
                search = Annealing(goal)
                if search.begin(starts.layouts(count, modulation), least, budget):
                    searches.append(search)
            if budget.interrupted:
                break
    return _winner(
        goal, searches, lambda search: search.best.design(goal.problem, codes[0]), budget
    )


def best_rates(goal: Goal, designs: Iterable[Design], budget: Budget) -> Design:
    """The fastest of some designs whose labels stay as they are."""
    searches = {}
    for design in designs:
        shares = safe_shares(design.code, goal), goal.least_shares, (1.0,) * design.messages
        search = Annealing(goal, keep_labels=True)
        if search.begin((Layout.of(design, each) for each in shares), 0, budget):
            searches[search] = design
    return _winner(goal, list(searches), searches.__getitem__, budget)


def _speed(search: Annealing) -> float:
    """The pace for each symbol, marked down while no code rate is low enough."""
    pace = min(search.pace, HIGHEST) * (1 if search.pace >= LOWEST else 0.7)
    return pace / len(search.best.symbols)


def _winner(
    goal: Goal, searches: list[Annealing], design_of: Callable[[Annealing], Design], budget: Budget
) -> Design:
    _race(searches, budget)
    for search in sorted(searches, key=_speed, reverse=True):
        design, shares = design_of(search), search.best.shares
        if (pace := goal.pace(design, shares)) >= LOWEST:
            return goal.planned(design, shares, pace)
    raise AssertionError("one bit in each symbol reaches every receiver that can find a frame")


def _race(field: list[Annealing], budget: Budget) -> None:
    """Each round has an equal share of the work, and drops the slower half."""
    rounds = math.ceil(math.log2(len(field))) + 1
    for left in range(rounds, 0, -1):
        best = max(map(_speed, field))
        field = [s for s in field if HIGHEST / len(s.best.symbols) >= best]
        units = budget.left / left / len(field)
        for search in field:
            search.run(budget.part(at_most=units, stage="planning"))
        field = sorted(field, key=_speed, reverse=True)[: (len(field) + 1) // 2]
