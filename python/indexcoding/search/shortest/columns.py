"""Codes as lists of columns, each a set of messages packed into an integer."""

from collections.abc import Iterable, Sequence

from ...model import gf2
from ...model.code import Code
from ...model.gf2 import members, packed
from ...model.receiver import Receiver


def tidy_code(columns: Iterable[int]) -> Code:
    """The same information in reduced echelon form: each column has a first message of its own."""
    by_first: dict[int, int] = {}
    for column in columns:
        for first, other in by_first.items():
            if column & first:
                column ^= other
        if column:
            first = column & -column
            by_first = {k: c ^ column if c & first else c for k, c in by_first.items()}
            by_first[first] = column
    return tuple(tuple(members(by_first[first])) for first in sorted(by_first))


def lengthened(code: Code, length: int, receivers: Sequence[Receiver], messages: int) -> Code:
    """Adds single messages as columns, each time sparing the earliest receivers a higher rank."""
    if len(code) == length:
        return code
    columns = [packed(column) for column in code]
    while len(columns) < length:
        sent = gf2.Subspace(columns)
        choices = [1 << m for m in range(1, messages + 1) if 1 << m not in sent]
        for receiver in receivers:
            unknown = ~packed(receiver.knows)
            seen = gf2.Subspace(column & unknown for column in columns)
            choices = [choice for choice in choices if choice & unknown in seen] or choices
        columns.append(choices[0])
    return tidy_code(columns)
