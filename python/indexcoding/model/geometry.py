"""The distances within a signal set as whole numbers, so that searches compare them exactly."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from .set_partition import partition_order
from .signal_sets import CUSTOM, Points, qam_grid, signal_set

Integers = NDArray[np.intp]
# [d, level]: what a pair of codewords costs if they differ by d and lie that far apart.
Costs = NDArray[np.int64]
Levels = NDArray[np.signedinteger]

# Distances this close are one: gr-digital keeps points in single precision, and text in 6 digits.
_SAME_DISTANCE = 2e-6
# The searches keep tables by level. This is as many as 1024-PSK has, and covers any 32 points.
_MOST_SEARCHED_LEVELS = 513


@dataclass(frozen=True, eq=False)
class Geometry:
    """A signal set whose distinct distances are numbered: 0 is none, 1 the least, and so on."""

    modulation: str
    length: int
    # [p, q]: the number, or level, of the distance between two points.
    levels: Levels
    # [level]: the squared distance at symbol energy N.
    squared: NDArray[np.float64]
    # At unit mean energy.
    points: Points
    # For custom points that were reordered: where each of them stood.
    given_order: Integers | None = None
    # If not, each level stands for several distances, and `squared` is the least of them.
    exact: bool = True

    @property
    def size(self) -> int:
        return 1 << self.length

    def nearest_level(self, squared: NDArray[np.float64] | float) -> Integers:
        return np.asarray(np.searchsorted((self.squared[1:] + self.squared[:-1]) / 2, squared))

    def by_difference(self, places: Integers) -> Levels:
        """[d, c]: the level between codewords c and c ^ d, when c is sent as point places[c]."""
        words = np.arange(self.size)
        return self.levels.take(places.take(words[:, None] ^ words) + self.size * places)

    def pair_counts(self, by_difference: NDArray[np.integer]) -> Integers:
        """[d, level]: how many pairs of codewords differ by d and lie that far apart."""
        count = len(self.squared)
        cells = np.arange(self.size)[:, None] * count + by_difference
        return np.bincount(cells.ravel(), minlength=self.size * count).reshape(-1, count) // 2


@cache
def geometry(modulation: str, length: int) -> Geometry:
    """For BPSK, a point is the N symbols of one codeword."""
    size = 1 << length
    index, points = np.arange(size), signal_set(modulation, length)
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
        squared = np.flatnonzero(occurs) * length * abs(points[0] - points[1]) ** 2 / on_grid[0, 1]
    tidy = np.array([float(f"{value:.12g}") for value in squared])
    return Geometry(modulation, length, levels.astype(np.int16), tidy, points)


def custom_geometry(points: Points) -> Geometry:
    """Of any points, in the order given."""
    return _custom_geometry(points.tobytes())


def searchable_geometry(points: Points) -> Geometry:
    """Of any points, in the order of their partition and with few enough levels for a search."""
    order = partition_order(points)
    found = replace(custom_geometry(points[order]), given_order=order)
    if len(found.squared) <= _MOST_SEARCHED_LEVELS:
        return found
    steps = np.geomspace(found.squared[1], found.squared[-1], _MOST_SEARCHED_LEVELS - 1)
    kept = np.unique([0, *found.nearest_level(steps)])
    merged = np.searchsorted(kept, found.levels, side="right") - 1
    return replace(found, levels=merged.astype(np.int16), squared=found.squared[kept], exact=False)


@lru_cache(maxsize=8)
def _custom_geometry(stored: bytes) -> Geometry:
    points = np.frombuffer(stored, np.complex128)
    length = len(points).bit_length() - 1
    gaps = np.abs(points[:, None] - points)
    distinct = np.unique(gaps)
    starts = np.diff(distinct, prepend=-1) > _SAME_DISTANCE
    starts[1] = True
    levels = np.searchsorted(distinct[starts], gaps, side="right") - 1
    narrow: Levels = levels.astype(np.int16 if starts.sum() < 1 << 15 else np.int32)
    return Geometry(CUSTOM, length, narrow, length * distinct[starts] ** 2, points)
