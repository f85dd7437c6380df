"""Races one search for each number of symbols, and rates the winner."""

import math
from collections.abc import Callable, Iterable, Sequence

from ...metrics.link_model import goodputs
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
    return min(length, 24) * MILLION // 2


def best_plan(
    goal: Goal, codes: Sequence[Code], modulation: str, most_bits: int, budget: Budget
) -> Design:
    searches: list[Annealing] = []
    for code in codes:
        starts = Starts(code, goal, most_bits)
        for count in symbol_counts(len(code), most_bits):
            least = _HOPELESS * count * max(map(_speed, searches), default=0)
            search = Annealing(goal)
            if search.begin(starts.layouts(count, modulation), least, budget):
                searches.append(search)
            if budget.interrupted:
                break
    return _winner(goal, searches, lambda found: found.best.design(goal.problem, codes[0]), budget)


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
    """The goodput, marked down while no code rate is low enough."""
    (goodput,) = goodputs([min(max(search.pace, LOWEST), HIGHEST)], len(search.best.symbols))
    return goodput if search.pace >= LOWEST else 0.7 * goodput * search.pace / LOWEST


def _winner(
    goal: Goal, searches: list[Annealing], design_of: Callable[[Annealing], Design], budget: Budget
) -> Design:
    _race(searches, goal.highest_pace, budget)
    for search in sorted(searches, key=_speed, reverse=True):
        if design := goal.planned(design_of(search), search.best.shares):
            return design
    raise goal.out_of_reach("even BPSK at the lowest code rate needs more")


def _race(searches: list[Annealing], highest_pace: float, budget: Budget) -> None:
    """Each round shares its work among those that could still win, and drops the slower half."""
    field, highest = searches, min(max(highest_pace, LOWEST), HIGHEST)
    while True:
        best = max(map(_speed, searches))
        field = [
            search
            for search in field
            if not search.finished and goodputs([highest], len(search.best.symbols))[0] >= best
        ]
        if not field:
            return
        units = budget.left / (math.ceil(math.log2(len(field))) + 1) / len(field)
        for search in field:
            search.run(budget.part(at_most=units, stage="planning"))
        if len(field) == 1:
            return
        field = sorted(field, key=_speed, reverse=True)[: (len(field) + 1) // 2]
