"""The distances within a signal set as whole numbers, so that searches compare them exactly."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .signal_sets import qam_grid, signal_set

Integers = NDArray[np.intp]
# [d, level]: what a pair of codewords costs if they differ by d and lie that far apart.
Costs = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Geometry:
    """A signal set whose distinct distances are numbered: 0 is none, 1 the least, and so on."""

    modulation: str
    length: int
    # [p, q]: the number, or level, of the distance between two points.
    levels: NDArray[np.int16]
    # [level]: the squared distance at symbol energy N.
    squared: NDArray[np.float64]

    @property
    def size(self) -> int:
        return 1 << self.length

    def nearest_level(self, squared: NDArray[np.float64] | float) -> Integers:
        return np.asarray(np.searchsorted((self.squared[1:] + self.squared[:-1]) / 2, squared))

    def by_difference(self, places: Integers) -> NDArray[np.int16]:
        """[d, c]: the level between codewords c and c ^ d, when c is sent as point places[c]."""
        words = np.arange(self.size)
        return self.levels[places, places[words[:, None] ^ words]]

    def pair_counts(self, by_difference: NDArray[np.integer]) -> Integers:
        """[d, level]: how many pairs of codewords differ by d and lie that far apart."""
        count = len(self.squared)
        cells = np.arange(self.size)[:, None] * count + by_difference
        return np.bincount(cells.ravel(), minlength=self.size * count).reshape(-1, count) // 2


@cache
def geometry(modulation: str, length: int) -> Geometry:
    """For BPSK, a point is the N symbols of one codeword."""
    size = 1 << length
    index = np.arange(size)
    if modulation == "bpsk":
        levels = (index[:, None] >> np.arange(length) & 1).sum(axis=1)[index[:, None] ^ index]
        squared = 4.0 * np.arange(length + 1)
    elif modulation == "psk":
        levels = np.minimum((index[:, None] - index) % size, (index - index[:, None]) % size)
        squared = 4 * length * np.sin(np.pi * np.arange(size // 2 + 1) / size) ** 2
    else:
        column, row = qam_grid(length)
        on_grid = (column[:, None] - column) ** 2 + (row[:, None] - row) ** 2
        occurs = np.bincount(on_grid.ravel()) > 0
        levels = (np.cumsum(occurs) - 1)[on_grid]
        points = signal_set(modulation, length)
        squared = np.flatnonzero(occurs) * length * abs(points[0] - points[1]) ** 2 / on_grid[0, 1]
    tidy = np.array([float(f"{value:.12g}") for value in squared])
    return Geometry(modulation, length, levels.astype(np.int16), tidy)
