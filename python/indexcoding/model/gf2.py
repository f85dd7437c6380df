"""Linear algebra over GF(2) on vectors packed into integers."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray


class Subspace:
    """The span of some vectors, kept in echelon form."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._by_leading_bit: dict[int, int] = {}
        for vector in vectors:
            self.add(vector)

    @property
    def rank(self) -> int:
        return len(self._by_leading_bit)

    def __contains__(self, vector: int) -> bool:
        return self._remainder(vector) == 0

    def add(self, vector: int) -> bool:
        """Widens the span to hold `vector`, and says whether it grew."""
        remainder = self._remainder(vector)
        if remainder:
            self._by_leading_bit[remainder.bit_length()] = remainder
        return remainder != 0

    def _remainder(self, vector: int) -> int:
        while pivot := self._by_leading_bit.get(vector.bit_length()):
            vector ^= pivot
        return vector


def independent(vectors: Iterable[int], beyond: Iterable[int] = ()) -> list[int]:
    """Those of `vectors`, in order, that each widen the span of `beyond` and the earlier ones."""
    space = Subspace(beyond)
    return [vector for vector in vectors if space.add(vector)]


def span(basis: Sequence[int]) -> NDArray[np.intp]:
    """Every combination: entry k is the XOR of the basis vectors that the bits of k select."""
    members = np.zeros(1, dtype=np.intp)
    for vector in basis:
        members = np.concatenate([members, members ^ vector])
    return members
