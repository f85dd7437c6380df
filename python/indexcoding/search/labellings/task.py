"""What a labelling is given, and what it returns."""

from dataclasses import dataclass, field

from ...model.code import View
from ...model.geometry import Geometry, Integers
from ..budget import Budget
from ..sat import NoSolution


@dataclass(frozen=True)
class ErrorGoal:
    """The objective of min-error: the weighted mean of the receivers' error rates, or the worst."""

    esn0_db: float
    # One for each view of the task.
    weights: tuple[float, ...]
    worst_receiver: bool


@dataclass(frozen=True)
class Task:
    geometry: Geometry
    # One for each receiver, the most favoured first.
    views: tuple[View, ...]
    budget: Budget
    goal: ErrorGoal | None = None
    # When many codes are compared: the levels to beat, short of which a search may give up,
    # and the answers that earlier searches found for the same signal set.
    rival: tuple[int, ...] = ()
    answers: dict[bytes, Integers | NoSolution] = field(default_factory=dict)


@dataclass(frozen=True)
class Labelled:
    # [codeword]: the index of its point in the signal set.
    places: Integers
    # For each view, an upper bound on its level while the earlier views keep theirs.
    bounds: tuple[int, ...] = ()
