"""The lexicographically best distances: each receiver in turn gets all that the earlier ones allow.

The one question asked, again and again, is whether some labelling meets a table of needs, one
level for each difference between codewords. Affine labellings, local search and the SAT solver
answer it in that order; only the solver and the bounds can say no.
"""

import numpy as np

from ...metrics.bounds import farthest, level_bound, split_bits
from ...metrics.distances import differences, least_levels
from ...model.code import View
from ...model.geometry import Integers
from ...model.signal_sets import CUSTOM
from ..budget import UNLIMITED, Budget
from ..sat import NoSolution
from .affine import find_affine, pattern_levels
from .baselines import baselines
from .exact import Requirement, find_exactly
from .greedy import greedy
from .local_search import least_cost
from .neighbours import with_fewer_neighbours
from .task import Labelled, Task

# Up to this length the solver runs until it has an answer, whatever the budget.
ALWAYS_PROVED = 4
LONGEST_FOR_SOLVER = 6


def algorithm1(task: Task) -> Labelled:
    return _labelled(task, "dmin2")


def interset(task: Task) -> Labelled:
    return _labelled(task, "interset2")


def _labelled(task: Task, measure: str) -> Labelled:
    found = best_distances(task, measure)
    if task.rival >= least_levels(task.geometry, found.places, task.views, measure):
        return found
    return Labelled(with_fewer_neighbours(task, measure, found.places), found.bounds)


def best_distances(task: Task, measure: str) -> Labelled:
    search = _Search(task, measure)
    # A quick pass first, so that there is a good labelling to keep if the search is cut short.
    bounds = search.one_pass(task.budget.part(0.3, stage="affine labellings"), thorough=False)
    if search.levels() != bounds:
        bounds = search.one_pass(task.budget.part(0.85, stage="raising distances"), thorough=True)
    return Labelled(search.places, bounds)


class _Search:
    def __init__(self, task: Task, measure: str) -> None:
        self._task, self._geometry, self._measure = task, task.geometry, measure
        self._rng = np.random.default_rng(0)
        self._apart = [differences(view, measure) for view in task.views]
        starts = [start(task).places for start in (greedy, *baselines(task.geometry))]
        self._keep(max(starts, key=lambda s: least_levels(task.geometry, s, task.views, measure)))
        self._need = np.ones(task.geometry.size, dtype=np.intp)
        self._requirements: list[Requirement] = []

    def levels(self) -> tuple[int, ...]:
        return tuple(int(self._least[apart].min()) for apart in self._apart)

    def one_pass(self, budget: Budget, thorough: bool) -> tuple[int, ...]:
        """Improves each receiver in turn, and returns their upper bounds."""
        self._need[:], self._requirements = 1, []
        views, rival = self._task.views, self._task.rival
        bounds = [level_bound(self._geometry, v.rank, split_bits(v, self._measure)) for v in views]
        # The differences and bound of each receiver that took a search.
        capped: list[tuple[set[int], int]] = []
        for index, (view, apart) in enumerate(zip(views, self._apart, strict=True)):
            own = set(apart.tolist())
            # A receiver that must tell apart all that an earlier one must can do no better.
            bound = min([bounds[index], *(cap for theirs, cap in capped if theirs <= own)])
            bound = self._counting_bound(apart, bound)
            if self._least[apart].min() < bound and not any(own == theirs for theirs, _ in capped):
                later = sum(limit > 1 for limit in bounds[index + 1 : index + 5])
                share = budget.part(1 / (1 + later / 3))
                self._raise_by_affine(apart, bound, share.part(0.25 if thorough else 1))
                if thorough:
                    bound = self._raise_by_search(view, apart, bound, share)
                capped = [*capped[-200:], (own, bound)]
            bounds[index], level = bound, int(self._least[apart].min())
            if (self._need[apart] < level).any():
                self._requirements.append(self._requirement(view, level))
                self._need = self._with(apart, level)
            if rival and level != rival[index]:
                if level < rival[index]:
                    break
                rival = ()
        return tuple(bounds)

    def _counting_bound(self, apart: Integers, bound: int) -> int:
        """Every point must have as many points far from it as there are differences to keep far."""
        reach = farthest(self._geometry)[1:]
        low = int(self._least[apart].min())
        while low < bound:
            middle = (low + bound + 1) // 2
            if (np.sort(self._with(apart, middle)[1:])[::-1] <= reach).all():
                low = middle
            else:
                bound = middle - 1
        return bound

    def _raise_by_affine(self, apart: Integers, bound: int, budget: Budget) -> None:
        levels = np.unique(pattern_levels(self._geometry))
        step = -1
        while budget.left:
            levels = levels[(levels > self._least[apart].min()) & (levels <= bound)]
            if not len(levels):
                return
            # The bound itself is often within reach; failing that, bisect.
            level = int(levels[step if step < 0 else len(levels) // 2])
            step, need = 0, self._with(apart, level)
            key = b"affine" + need.tobytes()
            if (found := self._task.answers.get(key)) is None:
                share = budget.part(1 / min(len(levels), 3), at_most=12.0 * len(need) ** 2)
                found = find_affine(self._geometry, need, share, self._rng)
                self._task.answers[key] = found
            if isinstance(found, NoSolution):
                bound = level - 1
            else:
                self._keep(found)

    def _raise_by_search(self, view: View, apart: Integers, bound: int, budget: Budget) -> int:
        """Asks for a little more than the receiver has until that fails. Returns its bound."""
        step, geometry = 1, self._geometry
        many_levels = geometry.length > LONGEST_FOR_SOLVER or geometry.modulation == CUSTOM
        while (level := int(self._least[apart].min())) < bound:
            target = min(level + step, bound)
            found = self._find(view, apart, target, budget.part(0.8 if step == 1 else 0.3))
            if found is NoSolution.IMPOSSIBLE:
                bound = target - 1
            if not isinstance(found, NoSolution):
                self._keep(found)
                step *= 2 if many_levels else 1
            elif step > 1:
                step = 1
            else:
                break
        # Where the next step stays open, a higher one may yet be ruled out.
        while level + 1 < bound and self._geometry.length <= LONGEST_FOR_SOLVER and budget.left:
            if self._solve(view, apart, bound, budget.part(0.5)) is not NoSolution.IMPOSSIBLE:
                break
            bound -= 1
        return bound

    def _find(
        self, view: View, apart: Integers, level: int, budget: Budget
    ) -> Integers | NoSolution:
        geometry, need = self._geometry, self._with(apart, level)
        if (found := self._task.answers.get(need.tobytes())) is not None:
            return found
        if geometry.length <= ALWAYS_PROVED:
            found = self._solve(view, apart, level, budget.extra(UNLIMITED))
        else:
            use_solver = geometry.length <= LONGEST_FOR_SOLVER
            found = NoSolution.UNKNOWN
            if use_solver:
                found = self._solve(view, apart, level, budget.part(0.05))
            if found is NoSolution.UNKNOWN:
                found = self._repair(need, budget.part(0.3 if use_solver else 1))
            if found is NoSolution.UNKNOWN and use_solver:
                found = self._solve(view, apart, level, budget)
        self._task.answers[need.tobytes()] = found
        return found

    def _repair(self, need: Integers, budget: Budget) -> Integers | NoSolution:
        if not budget.left:
            return NoSolution.UNKNOWN
        short = np.maximum(need[:, None] - np.arange(len(self._geometry.squared)), 0)
        # Both how many pairs are too near and by how much count.
        costs = np.where(short > 0, 4 + 16 * short // need[:, None], 0).astype(np.int64)
        views = self._task.views
        places, cost = least_cost(self._geometry, costs, self.places, views, budget, self._rng)
        return NoSolution.UNKNOWN if cost else places

    def _solve(
        self, view: View, apart: Integers, level: int, budget: Budget
    ) -> Integers | NoSolution:
        if not budget.left:
            return NoSolution.UNKNOWN
        requirements = [*self._requirements, self._requirement(view, level)]
        return find_exactly(self._geometry, requirements, self._with(apart, level), budget)

    def _requirement(self, view: View, level: int) -> Requirement:
        return Requirement(view, split_bits(view, self._measure), level)

    def _with(self, apart: Integers, level: int) -> Integers:
        need = self._need.copy()
        need[apart] = np.maximum(need[apart], level)
        return need

    def _keep(self, places: Integers) -> None:
        self.places = places
        self._least = self._geometry.by_difference(places).min(axis=1)
