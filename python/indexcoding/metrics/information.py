"""Mutual information between wanted messages and a received codeword, on AWGN."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..model import gf2
from ..model.code import View
from ..model.design import Design
from ..model.signal_sets import Points
from ..model.split_view import SplitView
from ..support.errors import InputError
from ..support.numbers import MAX_SNR_DB
from .sum_information import sum_information

# For each part, the mask of each message's term there, or 0.
Masks = dict[int, list[int]]

# Messages that share symbols are judged over all their values at once.
_MOST_TIED_MESSAGES = 10
# 2^14 Sobol points are good to 0.01 bit on a sum of eleven symbols.
_LOG_DRAWS = 14


def information(view: View, signals: Points, mask: int, noise_variance: float) -> float:
    """Bits for each codeword about the wanted messages that the bits of `mask` select."""
    if signals.shape[1] > 1:
        classes = np.arange(1 << view.rank) & mask
        return max(mask.bit_count() - _bpsk_doubt(view, classes, noise_variance), 0.0)
    # [sum of the label's bits]: which of the unknown rows change it, the wanted ones lowest.
    rows = view.wanted_rows + view.interference
    effects = gf2.span(
        [
            gf2.packed(j for j, row in enumerate(rows) if row >> bit & 1)
            for bit in range(view.length)
        ]
    )
    total, learnt, esn0_db = 0.0, 0, -10 * math.log10(noise_variance)
    # By the chain rule, each message adds what it is told once those before it are known.
    for place in gf2.members(mask):
        known = tuple(np.flatnonzero((effects & ~learnt) == 0).tolist())
        told = sum_information(signals[:, 0], known, min(esn0_db, MAX_SNR_DB), exact=True)
        total, learnt = total + told[np.argmax(effects == 1 << place)], learnt | 1 << place
    return float(total)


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


def split_information(
    design: Design, seen: SplitView, places: Sequence[int], noise_variance: float
) -> float:
    """Bits for each codeword about the wanted messages at these places, symbol by symbol.

    That is the mutual information where `SplitView.exact` holds, and otherwise a lower bound on it.
    """
    total = 0.0
    for group in _tied(seen, places):
        terms = [dict(seen.terms[place]) for place in group]
        masks = {part: [t.get(part, 0) for t in terms] for part in sorted(set().union(*terms))}
        if len(masks) == 1:
            ((part, each),) = masks.items()
            signals, every = design.parts[part].points[:, None], (1 << len(group)) - 1
            total += information(seen.view(part, each), signals, every, noise_variance)
        elif len(group) <= _MOST_TIED_MESSAGES:
            total += max(len(group) - _doubt(design, seen, masks, len(group), noise_variance), 0.0)
        else:
            raise InputError(
                f"{len(group)} wanted messages share symbols, and information is computed for at "
                f"most {_MOST_TIED_MESSAGES} together: ask for one message at a time"
            )
    return total


def _tied(seen: SplitView, places: Sequence[int]) -> list[list[int]]:
    """The smallest groups of messages between which no symbol is shared."""
    groups: list[tuple[set[int], list[int]]] = []
    for place in places:
        parts, members = {part for part, _ in seen.terms[place]}, [place]
        for group in [group for group in groups if group[0] & parts]:
            groups.remove(group)
            parts, members = parts | group[0], group[1] + members
        groups.append((parts, members))
    return [members for _, members in groups]


def _doubt(design: Design, seen: SplitView, masks: Masks, count: int, variance: float) -> float:
    """The mean of -log2 of the chance that the demapper gives to the values sent.

    That chance is the mean, over every sum of the messages, of how far its being right outweighs
    its being wrong. For a sum of terms, this lead is the product of the terms' leads.
    """
    picks, noise = _draws(len(masks))
    symbols = []
    for part, each in masks.items():
        differences, sums = gf2.span(seen.unknown_rows[part]), gf2.span(each)
        odd = (differences[:, None, None] & sums[:, None]) >> np.arange(seen.bits[part]) & 1
        signs = 1.0 - 2 * (odd.sum(axis=2) % 2)
        symbols.append((design.parts[part].points / math.sqrt(variance), differences, signs))
    doubts = []
    for batch in np.split(np.arange(len(picks)), 16):
        leads = np.ones((len(batch), 1 << count))
        for at, (points, differences, signs) in enumerate(symbols):
            words = (picks[batch, at, None] * len(points)).astype(np.intp)
            gaps = points[words] - points[words ^ differences] + noise[batch, at, None]
            chances = np.exp(-(gaps.real**2 + gaps.imag**2))
            leads *= chances @ signs / chances.sum(axis=1, keepdims=True)
        doubts.append(-np.log2(np.maximum(leads.mean(axis=1), 1e-15)).mean())
    return float(np.mean(doubts))


@lru_cache(maxsize=4)
def _draws(parts: int) -> tuple[NDArray[np.float64], NDArray[np.complex128]]:
    """[draw, part]: a number from 0 to 1 that picks the word sent, and noise of unit variance."""
    from scipy.special import ndtri
    from scipy.stats import qmc

    cube = qmc.Sobol(3 * parts, seed=0).random_base2(_LOG_DRAWS) + 2.0**-32
    return cube[:, 0::3], (ndtri(cube[:, 1::3]) + 1j * ndtri(cube[:, 2::3])) / math.sqrt(2)
