"""One symbol of a codeword."""

from dataclasses import dataclass

import numpy as np

from ..support.errors import InputError
from .code import Code, code_rows
from .signal_sets import MAX_LENGTH, Points, signal_set_name


@dataclass(frozen=True, eq=False)
class Part:
    """The symbol that carries `code[first : first + bits]` as `points[word]`, first bit highest."""

    first: int
    bits: int
    modulation: str
    points: Points

    def rows(self, code: Code, messages: int) -> list[int]:
        """Entry m - 1 is the word of this symbol for message m alone."""
        return code_rows(code[self.first : self.first + self.bits], messages)

    def __str__(self) -> str:
        return "BPSK" if self.modulation == "bpsk" else signal_set_name(self.modulation, self.bits)


def bits_carried(modulation: str, points: Points) -> int:
    """The bits in a symbol of these points."""
    bits = np.size(points).bit_length() - 1
    if modulation == "bpsk" and np.size(points) != 2:
        raise InputError(f"points: BPSK has 2 points, not {np.size(points)}")
    if not 1 <= bits <= MAX_LENGTH or np.size(points) != 1 << bits:
        raise InputError(
            f"points: a symbol has 2, 4, 8, ... or {1 << MAX_LENGTH} points, not {np.size(points)}"
        )
    return bits
