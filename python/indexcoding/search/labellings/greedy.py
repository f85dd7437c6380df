"""Algorithm 1 of Mahesh and Rajan as printed: one pass, and the first of any equal choices.

The step numbers are the paper's. The rank stands where the paper has eta.
"""

import numpy as np

from ...model.code import View
from ...model.geometry import Geometry, Integers
from .task import Labelled, Task

UNMAPPED = -1


def greedy(task: Task) -> Labelled:
    geometry = task.geometry
    gaining = [view for view in task.views if view.rank < geometry.length]
    # Step 1: if no receiver can gain, any mapping will do.
    if not gaining:
        return Labelled(np.arange(geometry.size))
    places = np.full(geometry.size, UNMAPPED)
    # The paper's A_i: the effective sets of each receiver that are still to be dealt with.
    pending = [np.ones(len(view.cosets), dtype=bool) for view in gaining]
    i = 0  # Step 2
    while (places == UNMAPPED).any():  # Step 3
        # Step 4: the effective set that overlaps most with the codewords already mapped.
        sets = gaining[i].cosets
        overlap = np.where(pending[i], (places[sets] != UNMAPPED).sum(axis=1), -1)
        chosen = overlap.argmax()
        if overlap[chosen] == sets.shape[1]:
            # Step 5: it is all mapped, so strike it out and turn to the next receiver.
            pending[i][chosen] = False
            i = (i + 1) % len(gaining)
        else:
            # Step 6: map one more of its codewords, and return to the first receiver.
            words = sets[chosen]
            word = words[places[words] == UNMAPPED][0]
            places[word] = _best_point(geometry, gaining[i], places, words)
            i = 0
    return Labelled(places)


def _best_point(geometry: Geometry, view: View, places: Integers, words: Integers) -> int:
    """A free point in the subset at level N - rank that holds most of these codewords.

    If that subset is full, the free point farthest from them.
    """
    subsets = geometry.size >> view.rank
    mapped = places[words][places[words] != UNMAPPED]
    is_free = np.ones(geometry.size, dtype=bool)
    is_free[places[places != UNMAPPED]] = False
    free = np.flatnonzero(is_free)
    if not len(mapped):
        return int(free[0])
    held = np.bincount(mapped % subsets, minlength=subsets)
    in_subset = free[held[free % subsets] == held.max()]
    choices = in_subset if len(in_subset) else free
    return int(choices[geometry.levels[np.ix_(choices, mapped)].min(axis=1).argmax()])
