"""What a labelling is given, and what it returns."""

from dataclasses import dataclass

from ..budget import Budget
from ..code import View
from ..geometry import Geometry, Integers


@dataclass(frozen=True)
class Task:
    geometry: Geometry
    # One for each receiver, the most favoured first.
    views: tuple[View, ...]
    budget: Budget


@dataclass(frozen=True)
class Labelled:
    # [codeword]: the index of its point in the signal set.
    places: Integers
    # For each view, an upper bound on its level while the earlier views keep theirs.
    bounds: tuple[int, ...] = ()
