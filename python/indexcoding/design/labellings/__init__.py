"""The labellings by name. To add one, write a function from a Task to a Labelled and list it."""

from collections.abc import Callable

from .baselines import gray, natural
from .greedy import greedy
from .lexicographic import algorithm1, interset
from .task import Labelled, Task

LABELLINGS: dict[str, Callable[[Task], Labelled]] = {
    "algorithm1": algorithm1,
    "greedy": greedy,
    "interset": interset,
    "natural": natural,
    "gray": gray,
}
