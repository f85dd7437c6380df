"""Mutual information between wanted messages and the received codeword, on AWGN."""

import math

import numpy as np
from numpy.typing import NDArray

from ..model.code import View
from ..model.signal_sets import Points

# Trapezoid nodes for one noise dimension, in standard deviations.
_NOISE = np.linspace(-6, 6, 33)
_DENSITY = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()


def information(view: View, signals: Points, mask: int, noise_variance: float) -> float:
    """Bits for each codeword about the wanted messages that the bits of `mask` select."""
    classes = np.arange(1 << view.rank) & mask
    if signals.shape[1] > 1:
        doubt = _bpsk_doubt(view, classes, noise_variance)
    else:
        sets = signals[view.cosets, 0] / math.sqrt(noise_variance / 2)
        doubt = float(np.mean([_plane_doubt(points, classes) for points in sets]))
    return max(mask.bit_count() - doubt, 0.0)


def _plane_doubt(points: Points, classes: NDArray[np.intp]) -> float:
    """The entropy of the class given the sample, in noise of unit variance in each dimension."""
    total = 0.0
    for sent, own in zip(points, classes, strict=True):
        near = np.abs(points - sent) < 16
        gaps, right = sent - points[near], classes[near] == own
        if right.all():
            continue
        # A Gaussian is a product of its two dimensions, so a grid of sums is one matrix product.
        across, up = (np.exp((gap[:, None] + _NOISE) ** 2 / -2) for gap in (gaps.real, gaps.imag))
        odds = (across[~right].T @ up[~right]) / (across[right].T @ up[right])
        total += _DENSITY @ np.log1p(odds) @ _DENSITY
    return total / len(points) / math.log(2)


def _bpsk_doubt(view: View, classes: NDArray[np.intp], noise_variance: float) -> float:
    """The same in N dimensions, by quasi-Monte Carlo. Every word is alike, so zero is sent."""
    from scipy.special import logsumexp, ndtri
    from scipy.stats import qmc

    noise = ndtri(qmc.Sobol(view.length, seed=0).random_base2(15) + 2.0**-32)
    amplitude = math.sqrt(2 / noise_variance)
    words = view.members >> np.arange(view.length)[:, None] & 1
    doubts = []
    for batch in np.split(noise, 16):
        likelihood = 2 * amplitude * (batch - amplitude) @ words
        own = logsumexp(likelihood[:, classes == 0], axis=1)
        doubts.append(np.mean(logsumexp(likelihood, axis=1) - own))
    return float(np.mean(doubts)) / math.log(2)
