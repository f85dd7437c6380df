"""Linear index codes, and what each receiver sees of one."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..support.errors import InputError
from . import gf2
from .receiver import Receiver, message_numbers

# One tuple of message numbers for each coded bit y1, y2, ...
Code = tuple[tuple[int, ...], ...]


def code_rows(code: Code, messages: int) -> list[int]:
    """The rows of the encoding matrix: entry m - 1 is the codeword of message m alone."""
    rows = [0] * messages
    for bit, column in enumerate(reversed(code)):
        for message in column:
            rows[message - 1] |= 1 << bit
    return rows


def format_column(column: Iterable[int]) -> str:
    return "+".join(f"x{message}" for message in column)


def undecodable_message(rows: list[int], receiver: Receiver) -> int | None:
    """A wanted message that the receiver cannot decode, if there is one."""
    space = gf2.Subspace(_unwanted_unknown_rows(rows, receiver))
    return next((wanted for wanted in receiver.wants if not space.add(rows[wanted - 1])), None)


def checked_code(
    columns: Iterable[Iterable[int]], receivers: Iterable[Receiver], messages: int
) -> Code:
    """Refuses a code whose columns are dependent or that some receiver cannot decode."""
    code = tuple(message_numbers(c, f"code, y{j}") for j, c in enumerate(columns, 1))
    if not code:
        raise InputError("the code has no columns")
    earlier = gf2.Subspace()
    for number, column in enumerate(code, 1):
        if not column:
            raise InputError(f"code column {number} (y{number}) is empty")
        place = f"code column {number} (y{number} = {format_column(column)})"
        if column[-1] > messages:
            raise InputError(f"{place} uses message {column[-1]}, but messages is {messages}")
        if not earlier.add(gf2.packed(column)):
            raise InputError(f"{place} is dependent: it is a sum of earlier columns")
    rows = code_rows(code, messages)
    for receiver in receivers:
        if lost := undecodable_message(rows, receiver):
            raise InputError(f"receiver {receiver.name} cannot decode x{lost} from this code")
    return code


@dataclass(frozen=True)
class View:
    """The codewords that one receiver must tell apart.

    Its known messages fix an offset, the XOR of their `known_rows`. The codeword is that offset
    plus one of `members`, and bit j of the member's index is the j-th wanted message.
    """

    length: int
    known_rows: tuple[int, ...]
    wanted_rows: tuple[int, ...]
    # A basis for the rows of the messages that are neither known nor wanted.
    interference: tuple[int, ...]

    @classmethod
    def of(cls, receiver: Receiver, code: Code, messages: int) -> "View":
        rows = code_rows(code, messages)
        return cls(
            length=len(code),
            known_rows=tuple(rows[message - 1] for message in receiver.knows),
            wanted_rows=tuple(rows[message - 1] for message in receiver.wants),
            interference=tuple(gf2.independent(_unwanted_unknown_rows(rows, receiver))),
        )

    @property
    def rank(self) -> int:
        return len(self.wanted_rows) + len(self.interference)

    @cached_property
    def members(self) -> NDArray[np.intp]:
        return gf2.span(self.wanted_rows + self.interference)

    @cached_property
    def wanted_bits(self) -> NDArray[np.intp]:
        """[j, k]: the j-th wanted message when the codeword is the offset plus member k."""
        return np.arange(1 << self.rank) >> np.arange(len(self.wanted_rows))[:, None] & 1

    @cached_property
    def harmful_members(self) -> NDArray[np.intp]:
        """The differences between codewords that change a wanted message."""
        return self.members[self.wanted_bits.any(axis=0)]

    @cached_property
    def cosets(self) -> NDArray[np.intp]:
        """[c, k]: the codewords of each effective signal set. All sets are equally likely."""
        units = (1 << bit for bit in range(self.length))
        leaders = gf2.span(gf2.independent(units, beyond=self.wanted_rows + self.interference))
        return leaders[:, None] ^ self.members


def _unwanted_unknown_rows(rows: list[int], receiver: Receiver) -> list[int]:
    listed = {*receiver.wants, *receiver.knows}
    return [row for message, row in enumerate(rows, 1) if message not in listed]
