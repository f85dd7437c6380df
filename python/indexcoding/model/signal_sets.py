"""PSK, QAM, BPSK and constellations of one's own, apart from any labelling."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..support.errors import InputError, check_choice

MODULATIONS = ("psk", "qam", "bpsk")
# Any distinct points at unit mean energy.
CUSTOM = "custom"
MAX_LENGTH = 10
# Nearer points are taken for one that was rounded in two ways.
_LEAST_GAP = 1e-5

Points = NDArray[np.complex128]


def check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise InputError(
            f"a code of length {length} needs 2^{length} points, "
            f"but one symbol carries at most {MAX_LENGTH} bits"
        )


def signal_set(modulation: str, length: int) -> Points:
    """The points at unit mean energy, in Ungerboeck order.

    Points whose indices agree in their lowest l bits form one subset at partition level l.
    BPSK has two points whatever the length, for bit 0 and bit 1.
    """
    check_choice("modulation", modulation, MODULATIONS)
    if modulation == "bpsk":
        return np.array([-1, 1], dtype=np.complex128)
    check_length(length)
    if modulation == "psk":
        return np.exp(2j * np.pi * np.arange(1 << length) / (1 << length))
    column, row = qam_grid(length)
    points = (column - column.mean()) + 1j * (row - row.mean())
    return points / np.sqrt(np.mean(np.abs(points) ** 2))


def signal_set_name(modulation: str, length: int) -> str:
    if modulation == CUSTOM:
        return f"{1 << length} points"
    return f"{length}-fold BPSK" if modulation == "bpsk" else f"{1 << length}-{modulation.upper()}"


def qam_grid(length: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The column and row of each QAM point. An odd length takes one half of the next square."""
    index = np.arange(1 << length) << (length % 2)
    column, row = np.zeros_like(index), np.zeros_like(index)
    for level in range((length + 1) // 2):
        # Two partition steps halve the grid both ways: a checkerboard, then alternate columns.
        colour, odd_column = index >> (2 * level) & 1, index >> (2 * level + 1) & 1
        column |= odd_column << level
        row |= (odd_column ^ colour) << level
    return column, row


def check_points(points: Points, modulation: str, length: int) -> None:
    """Accepts the modulation's signal set in any order and at any rotation."""
    if modulation == CUSTOM:
        return _check_custom(points, length)
    expected = signal_set(modulation, length)
    name = signal_set_name(modulation, length)
    if points.shape != expected.shape:
        raise InputError(f"points: {name} has {len(expected)} points, not {points.size}")
    if np.all(np.abs(points) < 2):
        # Every outermost point of these sets is like every other, so one trial rotation decides.
        turn = np.angle(points[np.abs(points).argmax()] / expected[np.abs(expected).argmax()])
        turned = expected * np.exp(1j * turn)
        # Each one's nearest point has the greatest of these, which are quicker than all the gaps.
        scores = np.stack([turned.real, turned.imag], axis=1) @ [points.real, points.imag]
        scores -= np.abs(points) ** 2 / 2
        if np.abs(points[scores.argmax(axis=1)] - turned).max() < 1e-4:
            return
    raise InputError(f"points: these are not the points of {name} at unit mean energy")


def checked_points(given: Any) -> Points:
    """A user's points, or those of a gr-digital constellation, at unit mean energy."""
    if hasattr(given, "dimensionality"):
        if given.dimensionality() != 1:
            raise InputError("points: each symbol of the constellation must be one sample")
        # gr-digital's modulators pass each value through this table.
        table = given.pre_diff_code() if given.apply_pre_diff_code() else slice(None)
        given = np.array(given.points())[table]
    try:
        points = np.array(given, dtype=np.complex128)
    except (TypeError, ValueError, OverflowError):
        points = np.array(np.nan, dtype=np.complex128)
    if points.ndim != 1 or not np.isfinite(points).all():
        raise InputError("points: give a list of finite numbers, or a gr-digital constellation")
    bits_carried(CUSTOM, points)
    # In two steps, so that no square overflows.
    points /= np.abs(points).max() or 1
    points /= np.sqrt(np.mean(np.abs(points) ** 2)) or 1
    for first, second in np.argwhere(np.triu(np.abs(points[:, None] - points) < _LEAST_GAP, 1))[:1]:
        raise InputError(f"points: numbers {first + 1} and {second + 1} are the same")
    return points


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


def _check_custom(points: Points, length: int) -> None:
    check_length(length)
    if points.shape != (1 << length,):
        raise InputError(f"points: {length} bits need {1 << length} points, not {points.size}")
    if not abs(np.mean(np.abs(points) ** 2) - 1) < 1e-3:
        raise InputError("points: they must have unit mean energy")
    # The blocks hold them in single precision.
    if len(np.unique(points.astype(np.complex64))) < len(points):
        raise InputError("points: two are the same")
