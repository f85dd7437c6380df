"""Reduces a problem, bounds each part from both sides, and closes the gaps by SAT."""

from dataclasses import dataclass

from ...formats.problem_file import as_problem
from ...model import gf2
from ...model.code import Code
from ...model.problem import Problem
from ...model.receiver import MAX_MESSAGES
from ..arguments import checked_effort
from ..budget import MILLION, Budget, Progress
from ..sat import NoSolution
from .acyclic import largest_acyclic
from .colouring import fewest_cliques
from .columns import tidy_code
from .covers import best_cover
from .demands import Demand, demands_of, independent_parts, wanted
from .fitting import CodeSearch, products
from .free_entries import plain_fitting, shortened

MINRANK_UNITS = 8 * MILLION
# Past this size, a formula takes too much memory and is too hard to be worth building.
_MOST_PRODUCTS = 150_000
# Up to this many messages the solver mostly proves the minrank, and is best left all the budget.
_SOLVER_SETTLES = 32
# What local searches get where the solver can help too. At 0.7 it lost two bits on 64 messages.
_BESIDE_SOLVER = 0.2


@dataclass(frozen=True)
class Minrank:
    """The minrank lies from `lower` to `upper`, and `code` is a valid code of length `upper`."""

    lower: int
    upper: int
    code: Code

    @property
    def proved(self) -> bool:
        return self.lower == self.upper


def minrank(
    problem: Problem | str, *, effort: float = 1, progress: Progress | None = None
) -> Minrank:
    """The length of the shortest linear code, with such a code. Any code given is ignored.

    If the budget, which `effort` multiplies, runs out first, the result has `lower < upper`.

    >>> ic.minrank(ic.parse_problem("(1|2),(2|3),(3|1)"))
    Minrank(lower=2, upper=2, code=((1, 3), (2, 3)))
    """
    budget = Budget(MINRANK_UNITS * checked_effort(effort), progress)
    return shortest_code(as_problem(problem), budget)


def shortest_code(problem: Problem, budget: Budget, longest_of_use: int | None = None) -> Minrank:
    """Makes little more effort once it has shown that the minrank is above `longest_of_use`."""
    pieces = sorted(independent_parts(demands_of(problem)), key=len)
    parts = [
        _Part(demands, budget.part(0.5 / (len(pieces) - done), stage="bounding the minrank"))
        for done, demands in enumerate(pieces)
    ]
    unsettled = [part for part in parts if part.lower < len(part.columns)]
    for done, part in enumerate(unsettled):
        of_use = longest_of_use is None or sum(part.lower for part in parts) <= longest_of_use
        share = (1 if of_use else 0.02) / (len(unsettled) - done)
        part.shorten(budget.part(share, stage="shortening the code"))
        part.close_gap(budget.part(share, stage="proving the minrank"))
    code = tidy_code(column for part in parts for column in part.columns)
    return Minrank(sum(part.lower for part in parts), len(code), code)


class _Part:
    def __init__(self, demands: list[Demand], budget: Budget) -> None:
        self._demands = demands
        # Small parts are left to the solver, which settles them sooner than better bounds would.
        units = 500 + 4 * wanted(demands).bit_count() ** 2 * len(demands)
        self.columns = best_cover(demands, budget.part(0.1, units / 20), enough=1)
        self._acyclic = largest_acyclic(demands, budget.part(0.6, units), len(self.columns))
        self.lower = len(self._acyclic)
        again = best_cover(demands, budget.part(1, units / 10), enough=self.lower)
        self.columns = min(self.columns, again, key=len)

    def shorten(self, budget: Budget) -> None:
        """Local searches, for parts too large for the solver."""
        demands = self._demands
        if wanted(demands).bit_count() <= _SOLVER_SETTLES or len(demands) > MAX_MESSAGES:
            return
        if self._lengths_to_try():
            budget = budget.part(_BESIDE_SOLVER)
        fitted = shortened(demands, plain_fitting(demands), budget.part(0.15), self.lower)
        self.columns = min(self.columns, fitted, key=len)
        if self.lower < len(self.columns):
            self.columns = (
                fewest_cliques(demands, len(self.columns), budget.part(0.8)) or self.columns
            )
            self.columns = shortened(demands, self.columns, budget, self.lower)

    def close_gap(self, budget: Budget) -> None:
        """Works from both ends in turn, with a share of work that doubles when neither moves."""
        searches: dict[int, CodeSearch] = {}
        units = 50_000
        while budget.left and (lengths := self._lengths_to_try()):
            searches = {length: searches[length] for length in lengths if length in searches}
            for length in lengths:
                if length not in searches:
                    searches[length] = CodeSearch(self._demands, length, self._acyclic)
                result = searches[length].run(budget.part(at_most=units))
                if result is NoSolution.IMPOSSIBLE:
                    self.lower = length + 1
                elif not isinstance(result, NoSolution):
                    self.columns = gf2.independent(result)
                if result is not NoSolution.UNKNOWN or not budget.left:
                    break
            else:
                units *= 2

    def _lengths_to_try(self) -> list[int]:
        lengths = [
            length
            for length in range(self.lower, len(self.columns))
            if products(self._demands, length, self._acyclic) <= _MOST_PRODUCTS
        ]
        return sorted({lengths[0], lengths[len(lengths) // 2], lengths[-1]}) if lengths else []
