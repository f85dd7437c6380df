"""Lowers a cost that is a sum over pairs of codewords."""

from collections.abc import Sequence

import numpy as np

from ...model.code import View
from ...model.geometry import Costs, Geometry, Integers
from ..budget import Budget
from .exchange import exchanged
from .rebase import rebased


def least_cost(
    geometry: Geometry,
    costs: Costs,
    start: Integers,
    views: Sequence[View],
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[Integers, int]:
    """The best places found and their cost: broad changes of basis first, then finer exchanges."""
    places = rebased(geometry, costs, start, budget.part(0.3), rng)
    return exchanged(geometry, costs, places, views, budget, rng)
