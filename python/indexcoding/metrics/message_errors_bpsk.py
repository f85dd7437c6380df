"""Message error rates of N-fold BPSK, where a receiver decodes a coset of a linear code.

The code splits into parts on disjoint samples, whose errors are independent. A part with two
words (a lone bit, or a repeated one) has a closed form. A larger part has none: its decision
region is integrated by importance sampling, from a fixed seed, to a standard error of 0.2% at
any rate. Ties between codewords have probability zero.
"""

import math
from collections.abc import Callable, Iterable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

_STANDARD_ERROR = 0.002
_BATCH = 1 << 12


def bpsk_curve(members: NDArray[np.intp], bits: NDArray[np.intp]) -> Callable[[float], float]:
    """The error rate against noise variance, where `bits` is the message that each word carries."""
    covers = (members[:, None] & members) == members
    # A minimal word covers only itself and zero. Every word is a disjoint sum of minimal ones.
    minimal = covers.sum(axis=1) == 2
    supports: list[int] = []
    for word in members[minimal].tolist():
        joined = word | sum(support for support in supports if support & word)
        supports = [*(support for support in supports if not support & word), joined]
    parts = []
    for support in supports:
        inside = (members & ~support) == 0
        masks = (inside & (bits == 0), inside & (bits == 1), inside & (bits == 1) & minimal)
        if masks[1].any():
            parts.append([tuple(members[mask].tolist()) for mask in masks])

    return lambda variance: odd_chance(
        _part_rate(harmless, harmful, rivals, variance) for harmless, harmful, rivals in parts
    )


def odd_chance(chances: Iterable[float]) -> float:
    """That an odd number of some independent events happen."""
    odd = 0.0
    for chance in chances:
        odd += chance * (1 - 2 * odd)
    return odd


@lru_cache(maxsize=4096)
def _part_rate(
    harmless: tuple[int, ...], harmful: tuple[int, ...], rivals: tuple[int, ...], variance: float
) -> float:
    """The chance of deciding on a harmful word when the zero word is sent.

    That needs one of `rivals` to beat the zero word. Draws are made given that one does, and
    weighted by how many do (Owen, Maximov and Chertkov's "at least one" sampler).
    """
    amplitude = math.sqrt(2 / variance)
    weights = np.array([word.bit_count() for word in rivals])
    chances = np.array([_gaussian_tail(amplitude * math.sqrt(weight)) for weight in weights])
    union = float(chances.sum())
    if len(harmful) == 1 or union < 1e-250:
        return union
    length = max(harmless + harmful).bit_length()
    good, bad, rival = (
        (np.array(words)[:, None] >> np.arange(length) & 1).astype(np.float32)
        for words in (harmless, harmful, rivals)
    )
    rng = np.random.default_rng(0)
    total = squares = count = 0.0
    while not total or squares / total**2 - 1 / count > _STANDARD_ERROR**2:
        chosen = rng.choice(len(rivals), _BATCH, p=chances / union)
        direction = rival[chosen].T / np.sqrt(weights[chosen])
        push = np.interp(rng.exponential(size=_BATCH) - np.log(chances[chosen]), *_tail_table())
        noise = rng.standard_normal((length, _BATCH))
        noise += direction * (push - (noise * direction).sum(axis=0))
        lead = (noise - amplitude).astype(np.float32)
        wrong = (bad @ lead).max(axis=0) > (good @ lead).max(axis=0)
        share = wrong / np.maximum((rival @ lead > 0).sum(axis=0), 1)
        total, squares, count = total + share.sum(), squares + (share**2).sum(), count + _BATCH
    return min(union * float(total) / count, 0.5)


def _gaussian_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


@cache
def _tail_table() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """-log Q(z) and z, for inverting Q."""
    grid = np.linspace(0, 37, 3701)
    return -np.log([_gaussian_tail(z) for z in grid]), grid
