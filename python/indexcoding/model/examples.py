"""The problems and codes of Mahesh and Rajan's five examples."""

from ..support.errors import check_choice
from .problem import Problem
from .receiver import Receiver

# Receiver i wants message i, and knows these.
_KNOWS: dict[str, list[list[int]]] = {
    "1": [[2, 3, 4, 5, 6, 7], [1, 3, 4, 5, 7], [1, 4, 6, 7], [2, 5, 6], [1, 2], [3], []],
    "2": [[2, 3, 4, 5, 6], [1, 3, 4, 5], [2, 4, 6], [1, 6], [3], []],
    "3": [[2, 3, 4, 5], [1, 3, 5], [1, 4], [2], []],
    "4": [[2, 4, 5, 6], [1, 3, 4, 5], [2, 4], [1, 3], [2], [1]],
    "5": [[2, 3, 4], [1, 3], [1, 4], [2]],
}

_CODES = {
    "1": [[1, 2, 5], [3, 6], [4], [7]],
    "2": [[1, 4], [2, 3], [5], [6]],
    "3a": [[1, 2, 3], [2, 4], [5]],
    "3b": [[1, 2], [3], [4], [5]],
    "3c": [[1], [2], [3], [4], [5]],
    "4": [[1, 6], [2, 5], [3, 4]],
    "5a": [[1, 2, 3], [2, 4]],
    "5b": [[1, 2], [3], [4]],
    "5c": [[1], [2], [3], [4]],
}

EXAMPLES = tuple(_CODES)


def example(name: str | int) -> Problem:
    """One of the paper's problems with its code: 1, 2, 3a, 3b, 3c, 4, 5a, 5b or 5c.

    >>> ic.example("5a").code
    ((1, 2, 3), (2, 4))
    """
    name = str(name)
    check_choice("example", name, EXAMPLES)
    receivers = [Receiver(f"R{i}", i, knows) for i, knows in enumerate(_KNOWS[name[0]], 1)]
    return Problem(receivers, code=_CODES[name])
