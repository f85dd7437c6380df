"""Has the SAT solver find a labelling with certain distances, or prove that there is none."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...metrics.bounds import clusters
from ...model import gf2
from ...model.code import View
from ...model.geometry import Geometry, Integers
from ..budget import Budget
from ..sat import Formula, NoSolution


class Requirement(NamedTuple):
    """Codewords of one effective set that differ in its first `split` bits are `level` apart."""

    view: View
    split: int
    level: int


def find_exactly(
    geometry: Geometry, requirements: Sequence[Requirement], need: Integers, budget: Budget
) -> Integers | NoSolution:
    """`need` says the same as `requirements`: the least level for each difference."""
    formula = Formula()
    sent_as = formula.variables(geometry.size, geometry.size)
    formula.one_along(sent_as)
    formula.one_along(sent_as.T)
    for requirement in requirements:
        _require(formula, sent_as, geometry, requirement)
    _break_symmetry(formula, sent_as, need)
    values = formula.solve(budget)
    return values if isinstance(values, NoSolution) else values[sent_as].argmax(axis=1)


def _require(
    formula: Formula, sent_as: Integers, geometry: Geometry, requirement: Requirement
) -> None:
    view, split, level = requirement
    sets = view.cosets.reshape(len(view.cosets), -1, 1 << split)
    # [set, class, point] and [set, point]: whether the point is one of theirs.
    in_class = formula.or_along(sent_as[sets].transpose(0, 2, 3, 1))
    in_set = formula.or_along(in_class.transpose(0, 2, 1))
    p, q = np.nonzero(np.triu(geometry.levels < level, 1))
    if split == view.rank:
        formula.any_of(-in_set[:, p], -in_set[:, q])
        # Counting is what the solver does worst, so tell it that a full cluster meets every set.
        formula.one_along(in_set.T)
        formula.any_along(in_set[:, clusters(geometry, level, len(sets))])
        return
    for a, b in ((p, q), (q, p)):
        if split == 1:
            formula.any_of(-in_class[:, 0, a], -in_class[:, 1, b])
        else:
            formula.any_of(-in_class[:, :, a], -in_set[:, None, b], in_class[:, :, b])


def _break_symmetry(formula: Formula, sent_as: Integers, need: Integers) -> None:
    """Of labellings that are equally good, keeps the one whose codewords by point sort first."""
    for moved, shifts in _symmetries(need):
        seen = formula.any_before(formula.or_along(sent_as[moved].T))
        lowered = moved[(moved[:, None] ^ shifts < moved[:, None]).any(axis=1)]
        formula.any_of(-sent_as[lowered], seen)


def _symmetries(need: Integers) -> Iterator[tuple[Integers, list[int]]]:
    """Sets of codewords, each with the shifts that can be added to all of it and change no need."""
    words = np.arange(len(need))
    shifts: dict[bytes, list[int]] = {}
    for shift in range(1, len(need)):
        group = np.sort(gf2.span(_disturbed_by(need, shift)))
        shifts.setdefault(group.tobytes(), []).append(shift)
    for key, its_shifts in shifts.items():
        cosets = words[:, None] ^ np.frombuffer(key, dtype=np.intp)
        for coset in cosets[cosets.min(axis=1) == words]:
            yield coset, its_shifts


def _disturbed_by(need: Integers, shift: int) -> list[int]:
    """A basis for the shift and the differences whose need it would change."""
    changed = np.flatnonzero(need != need[np.arange(len(need)) ^ shift])
    return gf2.independent([shift, *changed.tolist()])
