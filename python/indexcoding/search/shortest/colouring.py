"""The upper bound on large, dense problems: a cover by cliques, found by tabu search."""

import numpy as np
from numpy.typing import NDArray

from ...model import gf2
from ...model.gf2 import packed
from ..budget import Budget
from .demands import Demand

_BARRED = 1 << 14


def fewest_cliques(demands: list[Demand], fewer_than: int, budget: Budget) -> list[int] | None:
    """The columns of the shortest such code found, if it has fewer than `fewer_than`."""
    knows = np.array(
        [[d.knows >> e.wants & 1 or d.wants == e.wants for e in demands] for d in demands]
    )
    clash = (1 - (knows & knows.T)).astype(np.int16)
    rng, best = np.random.default_rng(0), None
    cliques = rng.integers(fewer_than, size=len(demands))
    for count in range(fewer_than - 1, 0, -1):
        # The last clique's demands move to the others.
        cliques = np.where(cliques < count, cliques, rng.integers(count, size=len(demands)))
        if not _resolve_clashes(clash, cliques, count, rng, budget):
            break
        best = gf2.independent(
            packed(demands[i].wants for i in np.flatnonzero(cliques == c)) for c in range(count)
        )
    return best


def _resolve_clashes(
    clash: NDArray[np.int16],
    cliques: NDArray[np.int64],
    count: int,
    rng: np.random.Generator,
    budget: Budget,
) -> bool:
    """Hertz and de Werra's TabuCol, with Galinier and Hao's tenure. Changes `cliques` in place."""
    everyone = np.arange(len(cliques))
    # [d, c]: the demands in clique c that d clashes with, and the step from which d may go there.
    clashes = clash @ np.eye(count, dtype=np.int16)[cliques]
    free_from = np.zeros(clashes.shape, np.intp)
    step = 0
    while (unhappy := np.flatnonzero(own := clashes[everyone, cliques])).size:
        if not budget.spend(25 + unhappy.size * count / 100):
            return False
        change = clashes[unhappy] - own[unhappy, None] + _BARRED * (free_from[unhappy] > step)
        change[everyone[: unhappy.size], cliques[unhappy]] = 2 * _BARRED
        ties = np.flatnonzero(change == change.min())
        which, new = divmod(int(ties[int(rng.random() * len(ties))]), count)
        moved, step = unhappy[which], step + 1
        old, cliques[moved] = cliques[moved], new
        clashes[:, old] -= clash[moved]
        clashes[:, new] += clash[moved]
        free_from[moved, old] = step + int(10 * rng.random() + 0.6 * unhappy.size)
    return True
