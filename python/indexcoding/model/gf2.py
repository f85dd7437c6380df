"""Linear algebra over GF(2) on vectors packed into integers."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray


def packed(places: Iterable[int]) -> int:
    """The vector with a 1 in each of these places."""
    return sum(1 << place for place in set(places))


def members(vector: int) -> Iterator[int]:
    """The places where a vector has a 1, rising."""
    while vector:
        lowest = vector & -vector
        yield lowest.bit_length() - 1
        vector ^= lowest


class Subspace:
    """The span of some vectors, kept in echelon form."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._by_leading_bit: dict[int, int] = {}
        for vector in vectors:
            self.add(vector)

    @property
    def rank(self) -> int:
        return len(self._by_leading_bit)

    @property
    def basis(self) -> list[int]:
        """No two of these have the same leading bit."""
        return list(self._by_leading_bit.values())

    def __contains__(self, vector: int) -> bool:
        return self.remainder(vector) == 0

    def add(self, vector: int) -> bool:
        """Widens the span to hold `vector`, and says whether it grew."""
        remainder = self.remainder(vector)
        if remainder:
            self._by_leading_bit[remainder.bit_length()] = remainder
        return remainder != 0

    def remainder(self, vector: int) -> int:
        """`vector` plus a member of the span, with a leading bit that no member has, or 0."""
        while pivot := self._by_leading_bit.get(vector.bit_length()):
            vector ^= pivot
        return vector


def independent(vectors: Iterable[int], beyond: Iterable[int] = ()) -> list[int]:
    """Those of `vectors`, in order, that each widen the span of `beyond` and the earlier ones."""
    space = Subspace(beyond)
    return [vector for vector in vectors if space.add(vector)]


def span(basis: Sequence[int]) -> NDArray[np.intp]:
    """Every combination: entry k is the XOR of the basis vectors that the bits of k select."""
    sums = np.zeros(1, dtype=np.intp)
    for vector in basis:
        sums = np.concatenate([sums, sums ^ vector])
    return sums
