"""Asks the SAT solver for a code of a given length."""

import numpy as np

from ...model.geometry import Integers
from ...model.gf2 import members, packed
from ..budget import Budget
from ..sat import Formula, NoSolution
from .demands import Demand, wanted

TRUE, FALSE = Formula.TRUE, -Formula.TRUE


def products(demands: list[Demand], length: int, acyclic: list[int]) -> int:
    """About how many products of two variables the formula has."""
    fixed = packed(acyclic)
    others = wanted(demands) & ~fixed
    spare = length - len(acyclic) + 1
    return sum(
        ((others & ~knows).bit_count() + 1) * ((fixed & knows).bit_count() + spare)
        for _, knows in demands
    )


class CodeSearch:
    """Each message has a row of the encoding matrix, and each demand a sum of coded bits.

    The sum must hold the wanted message and no other that is unknown. Any change of basis gives
    an equally good code, and three steps leave only one of them: the `acyclic` messages, whose
    rows are independent in every code, get unit rows; one demand for each of these sums the first
    len(acyclic) bits alone; and the remaining bits are in echelon form.
    """

    def __init__(self, demands: list[Demand], length: int, acyclic: list[int]) -> None:
        self._formula = formula = Formula()
        fixed = len(acyclic)
        others = [message for message in members(wanted(demands)) if message not in acyclic]
        others.sort(key=lambda m: sum(demand.knows >> m & 1 for demand in demands))
        rows = formula.variables(len(others), length)
        self._messages, self._rows = acyclic + others, rows
        self._require_echelon_form(rows[:, fixed:])
        witnesses = _witnesses(demands, acyclic)
        steps = [np.zeros((4, 0), dtype=np.intp)]
        for demand in demands:
            wants, knows = demand
            chosen = formula.variables(length)
            free = [bit for bit, message in enumerate(acyclic) if knows >> message & 1]
            if demand not in witnesses:
                free += range(fixed, length)
            unknown = [i for i, message in enumerate(others) if not knows >> message & 1]
            # totals[i, j]: the coefficient of the i-th unknown message after j free bits.
            totals = formula.variables(len(unknown), len(free) + 1)
            totals[:, 0] = rows[unknown, acyclic.index(wants)] if wants in acyclic else FALSE
            final = np.array([TRUE if others[i] == wants else FALSE for i in unknown], np.intp)
            formula.any_of(totals[:, -1] * final)
            step = chosen[free], rows[unknown][:, free], totals[:, :-1], totals[:, 1:]
            steps.append(np.reshape(np.broadcast_arrays(*step), (4, -1)))
        self._require_sums(*np.concatenate(steps, axis=1))

    def run(self, budget: Budget) -> list[int] | NoSolution:
        """The code's columns, each a set of messages. Can be called again to go on."""
        values = self._formula.solve(budget)
        if isinstance(values, NoSolution):
            return values
        others, length = self._rows.shape
        units = np.eye(len(self._messages) - others, length, dtype=bool)
        matrix = np.concatenate([units, values[self._rows]])
        return [sum(1 << self._messages[i] for i in column.nonzero()[0]) for column in matrix.T]

    def _require_sums(self, a: Integers, b: Integers, before: Integers, after: Integers) -> None:
        """after = before + a * b."""
        for sign in (1, -1):
            self._formula.any_of(a, sign * before, -sign * after)
            self._formula.any_of(b, sign * before, -sign * after)
            self._formula.any_of(-a, -b, sign * before, sign * after)

    def _require_echelon_form(self, rows: Integers) -> None:
        """The bits come into use in order, each first in a row that has no other."""
        columns = rows.T
        in_use = self._formula.any_before(columns)
        self._formula.any_of(in_use[:-1], -columns[1:])
        for bit, column in enumerate(columns):
            self._formula.any_of(in_use[bit], -column, -np.delete(columns, bit, axis=0))


def _witnesses(demands: list[Demand], acyclic: list[int]) -> set[Demand]:
    """For each message of the sequence, a demand for it that knows none of the later ones."""
    witnesses, later = set(), 0
    for message in reversed(acyclic):
        witnesses.add(next(d for d in demands if d.wants == message and not d.knows & later))
        later |= 1 << message
    return witnesses
