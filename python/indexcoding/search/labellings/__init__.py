"""The labellings by name. To add one, write a function from a Task to a Labelled and list it."""

from collections.abc import Callable
from typing import NamedTuple

from .baselines import gray, natural
from .greedy import greedy
from .lexicographic import algorithm1, interset
from .min_error import BUDGET_SHARES, min_error
from .task import Labelled, Task


class Labelling(NamedTuple):
    label: Callable[[Task], Labelled]
    # What it is judged by when codes or modulations are compared: dmin2, interset2 or error.
    objective: str = "dmin2"
    # Its budget, as a multiple of the usual one.
    budgets: int = 1


LABELLINGS = {
    "algorithm1": Labelling(algorithm1),
    "greedy": Labelling(greedy),
    "interset": Labelling(interset, "interset2"),
    "min-error": Labelling(min_error, "error", BUDGET_SHARES),
    "natural": Labelling(natural),
    "gray": Labelling(gray),
}
