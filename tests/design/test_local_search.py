"""The prices of the labelling search's moves, against adding up every pair before and after."""

import itertools

import numpy as np
import pytest
from gnuradio.indexcoding.model.geometry import geometry
from gnuradio.indexcoding.search.budget import Budget
from gnuradio.indexcoding.search.labellings.local_search import least_cost
from gnuradio.indexcoding.support.native import native

SIZE = 16
WORDS = np.arange(SIZE)


def random_costs(rng, levels):
    """Some differences cost nothing."""
    return rng.integers(1000, size=(SIZE, levels.max() + 1)) * (rng.random((SIZE, 1)) < 0.7)


def total(levels, costs, places):
    pairs = itertools.combinations(range(SIZE), 2)
    return sum(costs[a ^ b, levels[places[a], places[b]]] for a, b in pairs)


@pytest.mark.parametrize("subspace", [[0], [0, 5], [0, 3, 8, 11]])
def test_exchanges(subspace):
    rng, levels, subspace = np.random.default_rng(1), geometry("qam", 4).levels, np.array(subspace)
    costs, places = random_costs(rng, levels), rng.permutation(SIZE)
    shifts, firsts = np.arange(1, SIZE), rng.integers(SIZE, size=SIZE - 1)
    changes = np.empty(len(shifts), np.int64)
    pairs = native.pair_costs(SIZE, levels.ravel(), costs.ravel())
    pairs.of_exchanges(places, subspace, firsts, shifts, changes)
    for first, shift, change in zip(firsts, shifts, changes, strict=True):
        moves = np.isin(WORDS ^ first, [subspace, subspace ^ shift])
        after = places[WORDS ^ shift * moves]
        assert change == total(levels, costs, after) - total(levels, costs, places)


def test_changes_of_basis():
    rng = np.random.default_rng(2)
    table, kinds = rng.integers(1000, size=(3, SIZE)), rng.integers(3, size=SIZE)
    source, shifts = rng.permutation(SIZE), np.array([7, 1, 12])
    changes = np.empty((SIZE, len(shifts)), np.int64)
    native.price_basis_changes(table.ravel(), kinds, source, shifts, changes.ravel())
    for parity, which in np.ndindex(changes.shape):
        odd = np.array([(word & parity).bit_count() % 2 for word in range(SIZE)])
        after = source if odd[shifts[which]] else source[WORDS ^ shifts[which] * odd]
        assert changes[parity, which] == table[kinds, after].sum() - table[kinds, source].sum()


@pytest.mark.parametrize("modulation", ["psk", "qam"])
def test_the_cost_found_is_that_of_the_labelling(modulation):
    rng, points = np.random.default_rng(3), geometry(modulation, 4)
    costs = random_costs(rng, points.levels)
    places, cost = least_cost(points, costs, WORDS, [], Budget(50_000), rng)
    assert sorted(places) == sorted(WORDS)
    assert cost == total(points.levels, costs, places) < total(points.levels, costs, WORDS)
