"""Each mode costs a header or more, so for files of a real size fewer modes may be faster."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from ...metrics.link_model import MODE_SYMBOLS
from ..budget import Budget
from .axes import Axis, column_of
from .program import Column, Program, Solution

# With only the sizes' proportions given, thinner rivals are made as if for this many bytes.
_NOMINAL_LENGTH = 500_000
# Pairs are tried among so many of the shortest modes.
_MERGED = 4


class Thinning:
    def __init__(
        self, program: Program, axes: Mapping[Column, Sequence[Axis]], budget: Budget
    ) -> None:
        self._program, self._axes, self._budget = program, axes, budget
        self._bits = 8 * max(program.goal.lengths or [_NOMINAL_LENGTH])

    def solutions(self, columns: Sequence[Column]) -> list[Solution]:
        """The fastest for endless files, and a few that may be faster for the real ones."""
        first, *others = self._slope_scaled(columns)
        found = [first, *sorted(others, key=self._time)[:2]]
        if self._program.goal.lengths and not self._budget.interrupted:
            found += [self._refitted(self._refitted(self._merged(each))) for each in found]
        return found

    def _time(self, solution: Solution) -> float:
        return solution.time + MODE_SYMBOLS / self._bits * len(solution.times)

    def _slope_scaled(self, columns: Sequence[Column]) -> list[Solution]:
        """Spreads each mode's fixed cost over the time that it last had, ever more heavily."""
        solutions, costs = [self._program.settled(columns)], dict.fromkeys(columns, 1.0)
        for weight in (1, 1, 1, 1, 2, 2, 4, 4, 16, 16):
            if self._budget.interrupted:
                break
            last, charge = solutions[-1], weight * MODE_SYMBOLS / self._bits
            usual = 1 + charge * len(last.times) / last.time
            costs = {column: max(cost, usual) for column, cost in costs.items()}
            costs |= {column: 1 + charge / time for column, time in last.times.items()}
            solutions.append(self._program.settled(columns, costs))
        return list({frozenset(each.times): each for each in solutions}.values())

    def _merged(self, solution: Solution) -> Solution:
        """Two short modes become one, with an axis of each."""
        while not self._budget.interrupted:
            used = sorted(solution.times, key=solution.times.__getitem__)
            shortest = [column for column in used if len(self._axes.get(column, ())) == 2]
            trials = [solution]
            for one, other in combinations(shortest[:_MERGED], 2):
                merged = column_of([self._axes[one][0], self._axes[other][1]])
                if merged.yields.keys() == one.yields.keys() | other.yields.keys():
                    rest = [column for column in used if column not in (one, other)]
                    trials.append(self._program.settled([*rest, merged]))
            if (best := min(trials, key=self._time)) is solution:
                break
            solution = best
        return solution

    def _refitted(self, solution: Solution) -> Solution:
        """Short blocks get lower rates, and low rates lose most, which moves the shares."""
        times = solution.times.items()
        return self._program.settled([Column(c.mode, time * self._bits) for c, time in times])
