"""Builds a formula from NumPy arrays and has CryptoMiniSat solve it within a budget."""

import math
from array import array
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model.geometry import Integers
from .budget import Budget
from .sat_interrupts import passing_on_ctrl_c

# The solver is run in short spells, for two reasons. Ctrl-C is seen only between them. And after
# some 40,000 conflicts in one call it simplifies the formula, which aborts the whole process in
# Debian 12's build ("picosat: compiled without trace support"). XOR clauses are best avoided too.
_MOST_CONFLICTS = 5000


class NoSolution(Enum):
    IMPOSSIBLE = "proved not to exist"
    UNKNOWN = "not found within the budget"


class Formula:
    """A literal is a variable's number, or its negative for NOT."""

    TRUE = 1

    def __init__(self) -> None:
        from pycryptosat import Solver

        self._solver = Solver()
        self._solver.add_clause([self.TRUE])
        self._variables = 1
        self._literals = 0
        self._conflicts = 0

    def variables(self, *shape: int) -> Integers:
        first = self._variables + 1
        self._variables += math.prod(shape)
        return np.arange(first, self._variables + 1).reshape(shape)

    def any_of(self, *literals: ArrayLike) -> None:
        """One clause for each element of the arrays, which are broadcast together."""
        clauses = np.zeros((*np.broadcast(*literals).shape, len(literals) + 1), dtype=np.intc)
        for position, literal in enumerate(literals):
            clauses[..., position] = literal
        self._add(clauses)

    def any_along(self, literals: Integers) -> None:
        """One clause for each line along the last axis."""
        clauses = np.zeros((*literals.shape[:-1], literals.shape[-1] + 1), dtype=np.intc)
        clauses[..., :-1] = literals
        self._add(clauses)

    def one_along(self, literals: Integers) -> None:
        """Exactly one literal holds in each line along the last axis."""
        first, second = np.triu_indices(literals.shape[-1], 1)
        self.any_along(literals)
        self.any_of(-literals[..., first], -literals[..., second])

    def or_along(self, literals: Integers) -> Integers:
        """A literal for each line along the last axis, which holds when any of the line does."""
        if literals.shape[-1] == 1:
            return literals[..., 0]
        result = self.variables(*literals.shape[:-1], 1)
        self.any_of(result, -literals)
        self.any_along(np.concatenate([-result, literals], axis=-1))
        return result[..., 0]

    def any_before(self, literals: Integers) -> Integers:
        """[..., i]: a literal that holds when any of literals[..., :i] does."""
        before = self.variables(*literals.shape)
        before[..., :1] = -self.TRUE
        now, earlier, last = before[..., 1:], before[..., :-1], literals[..., :-1]
        self.any_of(-now, earlier, last)
        self.any_of(now, -earlier)
        self.any_of(now, -last)
        return before

    def solve(self, budget: Budget) -> NDArray[np.bool_] | NoSolution:
        """The value of each variable, indexed by its number. Can be called again to go on."""
        if not self._conflicts:
            budget.spend(1000 + self._literals / 10)
        while budget.left:
            # A conflict costs more in a large formula, and as learnt clauses pile up.
            price = (10 + self._literals**0.5 / 15) * (1 + min(self._conflicts / 30_000, 1))
            conflicts = min(100 + self._conflicts // 2, _MOST_CONFLICTS, int(400_000 / price))
            with passing_on_ctrl_c():
                satisfiable, values = self._solver.solve(confl_limit=conflicts)
            self._conflicts += conflicts
            budget.spend(conflicts * price)
            if satisfiable:
                unused = [False] * (self._variables + 1 - len(values))
                return np.array([*values, *unused], dtype=bool)
            if satisfiable is not None:
                return NoSolution.IMPOSSIBLE
        return NoSolution.UNKNOWN

    def _add(self, clauses: NDArray[np.intc]) -> None:
        if clauses.size:
            self._solver.add_clauses(array("i", clauses.tobytes()))
            self._literals += clauses.size
