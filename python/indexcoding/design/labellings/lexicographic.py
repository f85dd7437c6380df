"""The lexicographically best distances."""

import numpy as np

from ..bounds import level_bound, split_bits
from ..distances import differences
from .affine import find_affine
from .task import Labelled, Task


def _best(task: Task, measure: str) -> Labelled:
    geometry, rng = task.geometry, np.random.default_rng(0)
    places, need = np.arange(geometry.size), np.zeros(geometry.size, dtype=np.intp)
    for view in task.views:
        apart = differences(view, measure)
        for level in range(level_bound(geometry, view.rank, split_bits(view, measure)), 1, -1):
            trial = need.copy()
            trial[apart] = np.maximum(trial[apart], level)
            found = find_affine(geometry, trial, task.budget.part(at_most=20_000), rng)
            if found is not None:
                places, need = found, trial
                break
    return Labelled(places)


def algorithm1(task: Task) -> Labelled:
    return _best(task, "dmin2")


def interset(task: Task) -> Labelled:
    return _best(task, "interset2")
