"""Spends the freedom that the best distances leave on fewer nearest neighbours."""

from functools import cache
from itertools import permutations

import numpy as np

from ...metrics.distances import differences
from ...model.geometry import Costs, Geometry, Integers
from .local_search import least_cost
from .task import Task

# Up to this length, every labelling is tried.
LONGEST_TO_ENUMERATE = 3
# The counts that the search looks at; those of still later receivers are left to chance.
_MOST_COUNTS = 16

# Differences between codewords, and the level at which their pairs are counted.
Count = tuple[Integers, int]


def with_fewer_neighbours(task: Task, measure: str, places: Integers) -> Integers:
    """Lessens the pairs at each receiver's least distance, in order of priority.

    For d_min, it then lessens those among them that change a wanted message. No distance falls.
    """
    geometry = task.geometry
    least = geometry.by_difference(places).min(axis=1)
    need = np.ones(geometry.size, dtype=np.intp)
    counts: list[Count] = []
    for view in task.views:
        apart = differences(view, measure)
        counts.append((apart, int(least[apart].min())))
        need[apart] = np.maximum(need[apart], counts[-1][1])
    if measure == "dmin2":
        counts += [(v.harmful_members, n[1]) for v, n in zip(task.views, counts, strict=True)]
    # The count over all pairs is the same for every labelling.
    distinct = {(np.sort(d).tobytes(), n): (d, n) for d, n in counts if len(d) < len(need) - 1}
    counts = list(distinct.values())
    if not counts or not task.budget.left:
        return places
    if geometry.length <= LONGEST_TO_ENUMERATE:
        labellings = every_labelling(geometry.length)
    else:
        budget = task.budget.part(at_most=6 * geometry.size**3, stage="fewer neighbours")
        costs = _costs(geometry, need, counts[:_MOST_COUNTS])
        rng = np.random.default_rng(0)
        found, _ = least_cost(geometry, costs, places, task.views, budget, rng)
        labellings = np.stack([places, found])
    return _best(geometry, labellings, need, counts)


@cache
def every_labelling(length: int) -> Integers:
    """All that send codeword 0 as point 0. Adding a constant to the codewords gives the rest."""
    return np.array([(0, *rest) for rest in permutations(range(1, 1 << length))])


def _costs(geometry: Geometry, need: Integers, counts: list[Count]) -> Costs:
    """Each count outweighs the next as far as 64 bits allow, and a lost distance outweighs all."""
    bits = 60 - 3 * geometry.length
    ratio = min(geometry.size**2, 1 << bits // len(counts))
    costs = np.zeros((geometry.size, len(geometry.squared)), dtype=np.int64)
    for later, (apart, level) in enumerate(reversed(counts)):
        costs[apart, level] += ratio**later
    costs[np.arange(costs.shape[1]) < need[:, None]] = ratio ** len(counts) * geometry.size
    return costs


def _best(
    geometry: Geometry, labellings: Integers, need: Integers, counts: list[Count]
) -> Integers:
    words = np.arange(geometry.size)
    levels = geometry.levels[labellings[:, None, :], labellings[:, words[:, None] ^ words]]
    left = np.flatnonzero((levels[:, 1:] >= need[1:, None]).all(axis=(1, 2)))
    for apart, level in counts:
        if len(left) > 1:
            pairs = (levels[np.ix_(left, apart)] == level).sum(axis=(1, 2))
            left = left[pairs == pairs.min()]
    return labellings[left[0]]
