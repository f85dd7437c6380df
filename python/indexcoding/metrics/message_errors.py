"""Message error rates of the `nearest` rule on AWGN, computed from the decision regions.

A ray from the point sent crosses the border between "decide 0" and "decide 1" now and then. The
chance that noise goes further than r along it is exp(-r^2 / N0), so the error rate is a signed
sum of integrals along the edges of that border. It never forms 1 - P(correct), and so keeps
its relative accuracy (about 1e-5) however small the rate.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.code import View
from ..model.signal_sets import Points
from .message_errors_bpsk import bpsk_curve

Floats = NDArray[np.float64]

# A term this many factors of e below the leading one is left out.
_NEGLIGIBLE = 30.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


def error_rates(view: View, signals: Points, noise_variance: float) -> Floats:
    """The error rate of each wanted message. `signals` is [codeword, i], as `Design.signals`."""
    return error_curve(view, signals, max_noise=noise_variance)(noise_variance)


def error_curve(
    view: View, signals: Points, max_noise: float = math.inf
) -> Callable[[float], Floats]:
    """`error_rates` as a function of noise variances up to `max_noise`: the geometry is reused."""
    curves: list[Callable[[float], float]]
    if signals.shape[1] > 1:
        curves = [bpsk_curve(view.members, bits) for bits in view.wanted_bits]
    else:
        sets = signals[view.cosets, 0]
        curves = [partial(_integrate, _tails(sets, bits, max_noise)) for bits in view.wanted_bits]
    return lambda noise_variance: np.array([curve(noise_variance) for curve in curves])


class Border(NamedTuple):
    """Edges `middle + 1j * normal * t` for t from `low` to `high`; `normal` points to bit 1."""

    coset: NDArray[np.intp]
    middle: Points
    normal: Points
    low: Floats
    high: Floats


def decision_border(sets: Points, bits: NDArray[np.intp]) -> Border:
    """The Voronoi edges between points of unlike `bits`, within each row of `sets`."""
    count, size = sets.shape
    zeros, ones = np.flatnonzero(bits == 0), np.flatnonzero(bits)
    coset, zero, one = np.indices((count, len(zeros), len(ones))).reshape(3, -1)
    zero, one = zeros[zero], ones[one]
    low, high = np.full(len(coset), -np.inf), np.full(len(coset), np.inf)
    by_distance = np.abs(sets[:, :, None] - sets[:, None, :]).argsort(axis=2)
    done = 1
    while done < size:
        # Each bisector is cut by every other point. The nearest few dispose of most pairs.
        batch = max(2, (1 << 16) // len(coset))
        rivals = by_distance[coset, zero, done : done + batch]
        start = sets[coset, zero, None]
        step, rival = sets[coset, one, None] - start, sets[coset[:, None], rivals] - start
        product = rival * step.conj()
        slope, room = product.imag / np.abs(step), (np.abs(rival) ** 2 - product.real) / 2
        in_line = np.abs(slope) < 1e-12
        limit = room / np.where(in_line, 1, slope)
        high = np.minimum(high, np.where(slope >= 1e-12, limit, np.inf).min(axis=1))
        low = np.maximum(low, np.where(slope <= -1e-12, limit, -np.inf).max(axis=1))
        left = (high > low + 1e-9) & ~(in_line & (room < -1e-12)).any(axis=1)
        coset, zero, one, low, high = coset[left], zero[left], one[left], low[left], high[left]
        done += batch
    step = sets[coset, one] - sets[coset, zero]
    return Border(coset, sets[coset, zero] + step / 2, step / np.abs(step), low, high)


class _Tails(NamedTuple):
    """Half-lines at `height` from a point sent, starting `start` past their nearest approach."""

    height: Floats
    start: Floats
    weight: Floats


def _tails(sets: Points, bits: NDArray[np.intp], max_noise: float) -> _Tails:
    border = decision_border(sets, bits)
    seen = (border.middle[:, None] - sets[border.coset]) * border.normal.conj()[:, None]
    height = seen.real
    low, high = border.low[:, None] + seen.imag, border.high[:, None] + seen.imag
    distance2 = height**2 + np.clip(0, low, high) ** 2
    near = (distance2 <= distance2.min() + _NEGLIGIBLE * max_noise) & (np.abs(height) > 1e-9)
    # Crossing an edge enters the wrong region (+) or leaves it again (-).
    sign = (np.sign(height) * (1 - 2 * bits))[near] / sets.size
    height, low, high = np.abs(height[near]), low[near], high[near]
    # An edge is a difference of half-lines that lead away from the nearest approach.
    before, after = np.where(low < 0, -1, 1), np.where(high < 0, -1, 1)
    tails = _Tails(
        np.tile(height, 3),
        np.abs(np.concatenate([low, high, np.zeros_like(low)])),
        np.concatenate([sign * before, -sign * after, sign * (after - before)]),
    )
    return _merged(tails)


def _merged(tails: _Tails) -> _Tails:
    """Adds the weights of equal half-lines, of which a regular signal set has very many."""
    used = np.isfinite(tails.start) & (tails.weight != 0)
    pairs = np.column_stack([tails.height[used], tails.start[used].round(10)]).astype(np.float32)
    keys, index = np.unique(pairs.view(np.int64).ravel(), return_inverse=True)
    weight = np.bincount(index, tails.weight[used])
    height, start = keys.view(np.float32).reshape(-1, 2)[weight != 0].T.astype(np.float64)
    return _Tails(height, start, weight[weight != 0])


def _integrate(tails: _Tails, noise_variance: float) -> float:
    """Sums the chances that noise carries the point sent across each half-line."""
    distance2 = tails.height**2 + tails.start**2
    near = np.flatnonzero(distance2 <= distance2.min() + _NEGLIGIBLE * noise_variance)
    total = 0.0
    for first in range(0, len(near), 4096):
        height, start, weight = (column[near[first : first + 4096]] for column in tails)
        # Position along the line is height * sinh(v), which is smooth at every noise level.
        begin = np.arcsinh(start / height)
        end = np.arcsinh(np.sqrt(start**2 + _NEGLIGIBLE * noise_variance) / height)
        half = np.minimum(end - begin, _NEGLIGIBLE) / 2
        cosh = np.cosh(begin[:, None] + half[:, None] * (1 + _NODES))
        density = np.exp((height[:, None] * cosh) ** 2 / -noise_variance) / cosh
        total += float(np.sum(weight * half * np.einsum("ij,j", density, _WEIGHTS)))
    return max(total / (2 * math.pi), 0.0)
