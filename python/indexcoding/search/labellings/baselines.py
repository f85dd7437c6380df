"""The labellings that ignore side information."""

import numpy as np

from ...model.geometry import Geometry, Integers
from ...model.signal_sets import qam_grid
from .task import Labelled, Task


def natural(task: Task) -> Labelled:
    """Counts round the circle, or up each column of the grid in turn."""
    return Labelled(_in_reading_order(task.geometry))


def gray(task: Task) -> Labelled:
    """A reflected Gray code round the circle, or along each axis of the grid."""
    geometry = task.geometry
    position = np.arange(geometry.size)
    row_bits = geometry.length // 2 if geometry.modulation == "qam" else 0
    column, row = position >> row_bits, position & (1 << row_bits) - 1
    words = (column ^ column >> 1) << row_bits | row ^ row >> 1
    return Labelled(_in_reading_order(geometry)[np.argsort(words)])


def _in_reading_order(geometry: Geometry) -> Integers:
    if geometry.modulation != "qam":
        return np.arange(geometry.size)
    column, row = qam_grid(geometry.length)
    return np.lexsort((row, column))
