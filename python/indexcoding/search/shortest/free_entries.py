"""The upper bound on large problems: fitting matrices, and a local search over their free entries.

A fitting matrix has a row for each demand: a one at the wanted message, anything at the known
ones, and zeros elsewhere. Its rows span a valid code. Given part of a code, the rows that would
meet a demand are the solutions of some linear equations, its *checks*. So elimination finds one
new row that meets several demands, where a clique or a cycle is only a special case.
"""

import random
from collections import Counter

from ...model import gf2
from ...model.gf2 import members, packed
from ..budget import Budget
from .demands import Demand, wanted

# The least used of this many random rows is dropped: spare rows go soon, yet any row may.
_RIVALS = 6


def plain_fitting(demands: list[Demand]) -> list[int]:
    """The better code of two matrices, with ones at all known messages or at mutual ones only.

    Symmetric graphs from algebra, such as Kneser's, often have their minrank here.
    """
    known_by = {m: packed(d.wants for d in demands if d.knows >> m & 1) for m, _ in demands}
    every = (1 << wants | knows for wants, knows in demands)
    mutual = (1 << wants | knows & known_by[wants] for wants, knows in demands)
    return min(gf2.independent(every), gf2.independent(mutual), key=len)


def shortened(demands: list[Demand], columns: list[int], budget: Budget, enough: int) -> list[int]:
    """Drops a row, then exchanges rows until every demand is met again, and so on.

    A demand weighs more for each step that it goes unmet, which leads out of local minima.
    """
    rng = random.Random(0)
    units = [1 << message for message in members(wanted(demands))]
    columns = _without_spare_rows(demands, columns, units, budget.part(0.5))
    uses = {demand: _summands(demand, columns) for demand in demands}
    weights = dict.fromkeys(demands, 1)
    best = columns
    unmet: list[Demand] = []
    while len(best) > enough and budget.left:
        load = Counter(column for summands in uses.values() for column in summands)
        dropped = min(rng.choices(columns, k=_RIVALS), key=load.__getitem__)
        kept = [column for column in columns if column != dropped]
        hurt = unmet + [demand for demand, summands in uses.items() if dropped in summands]
        unseen = _orthogonal(units, kept)
        checks = _unmet({demand: _vanishing(unseen, demand.knows) for demand in hurt})
        if unmet:
            kept.append(_row_for(sorted(checks, key=lambda d: -weights[d] * rng.random()), checks))
            checks = _unmet({d: _orthogonal(found, kept[-1:]) for d, found in checks.items()})
        budget.spend(len(units) * len(columns) / 8 + len(hurt) * len(unseen) ** 2 / 30)
        if not unmet or sum(weights[d] for d in checks) <= sum(weights[d] for d in unmet):
            columns, unmet = kept, [*checks]
            uses |= {d: set() if d in checks else _summands(d, columns) for d in hurt}
            budget.spend(len(hurt) * len(columns) / 2)
            best = best if unmet else columns
        for demand in unmet:
            weights[demand] += 1
    return best


def _without_spare_rows(
    demands: list[Demand], columns: list[int], units: list[int], budget: Budget
) -> list[int]:
    """Exchanges would soon scramble a matrix that is only a few entries from a lower rank."""
    for column in columns.copy():
        kept = [other for other in columns if other != column]
        unseen = _orthogonal(units, kept)
        if not budget.spend(len(units) * len(columns) / 8 + len(demands) * len(unseen) ** 2 / 60):
            break
        if not any(_unmet({demand: _vanishing(unseen, demand.knows)}) for demand in demands):
            columns = kept
    return columns


def _unmet(checks: dict[Demand, list[int]]) -> dict[Demand, list[int]]:
    return {d: found for d, found in checks.items() if any(c >> d.wants & 1 for c in found)}


def _row_for(demands: list[Demand], checks: dict[Demand, list[int]]) -> int:
    """A row that meets the first demand, and each later one that fits."""
    # Bit 0 is no message, so it holds each equation's right-hand side.
    system: dict[int, int] = {}
    for demand in demands:
        equations = [check | check >> demand.wants & 1 for check in checks[demand]]
        system = _with_equations(system, equations) or system
    row = 1
    for top in sorted(system):
        row |= ((system[top] & row).bit_count() & 1) << top - 1
    return row ^ 1


def _with_equations(system: dict[int, int], equations: list[int]) -> dict[int, int] | None:
    """The system in echelon form with these too, or None if it then has no solution."""
    system = system.copy()
    for equation in equations:
        while pivot := system.get(equation.bit_length()):
            equation ^= pivot
        if equation == 1:
            return None
        if equation:
            system[equation.bit_length()] = equation
    return system


def _orthogonal(basis: list[int], rows: list[int]) -> list[int]:
    """A basis for the part of a space that is orthogonal to every row."""
    for row in rows:
        odd = [vector for vector in basis if (vector & row).bit_count() & 1]
        even = [vector for vector in basis if not (vector & row).bit_count() & 1]
        basis = even + [vector ^ odd[0] for vector in odd[1:]]
    return basis


def _vanishing(basis: list[int], places: int) -> list[int]:
    """A basis for the part of a space that is zero at these places."""
    pivots: dict[int, int] = {}
    found = []
    for vector in basis:
        while pivot := pivots.get(top := (vector & places).bit_length()):
            vector ^= pivot
        if top:
            pivots[top] = vector
        else:
            found.append(vector)
    return found


def _summands(demand: Demand, columns: list[int]) -> set[int]:
    """Columns whose sum meets the demand."""
    count = len(columns)
    tagged = [(column & ~demand.knows) << count | 1 << i for i, column in enumerate(columns)]
    target = 1 << demand.wants + count | 1 << count
    sums = _vanishing([*tagged, target], -1 << count + 1)
    return {columns[i] for i in members(sums[-1] ^ 1 << count)}
