import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.model.signal_sets import signal_set

from support.theory import uncoded


def gaps(points):
    return np.abs(points[:, None] - points) + np.diag(np.full(len(points), np.inf))


@pytest.mark.parametrize("length", range(1, 11))
@pytest.mark.parametrize("modulation", ["psk", "qam"])
def test_unit_energy_and_the_distances_of_the_partition(modulation, length):
    points = signal_set(modulation, length)
    assert np.mean(np.abs(points) ** 2) == pytest.approx(1)
    assert abs(points.mean()) < 1e-12
    # An odd length is one half of the next square, which doubles its least squared distance.
    square = 2 ** (length + length % 2)
    for level in range(length):
        expected = 4 * np.sin(np.pi / 2 ** (length - level)) ** 2
        if modulation == "qam":
            expected = 6 / (square - 1) * 2 ** (level + length % 2)
        least = [gaps(points[start :: 1 << level]).min() ** 2 for start in range(1 << level)]
        assert least == pytest.approx([expected] * (1 << level))


@pytest.mark.parametrize(("modulation", "length"), [("psk", 3), ("psk", 7), ("qam", 4), ("qam", 8)])
def test_gray_neighbours_differ_in_one_bit(modulation, length):
    between = gaps(ic.design(uncoded(length), modulation, "gray").points)
    first, second = np.nonzero(between < between.min() * 1.001)
    assert {int(difference).bit_count() for difference in first ^ second} == {1}


def test_natural_labels_count_round_the_circle():
    points = ic.design(uncoded(4), "psk", "natural").points
    assert points == pytest.approx(np.exp(2j * np.pi * np.arange(16) / 16))
