"""Averages an AWGN figure over the channel's gain."""

import math
from collections.abc import Callable

import numpy as np

from ..model.channel_model import Channel


def faded(figure: Callable[[float], float], channel: Channel, esn0_db: float) -> float:
    """The mean of `figure`, a function of Es/N0 in dB between 0 and about 1, at this mean Es/N0."""
    total = 0.0
    for node, weight in fading_nodes(channel, esn0_db, least_weight=0):
        if weight <= 1e-6 * total:
            break
        total += weight * figure(node)
    return float(total)


def fading_nodes(
    channel: Channel, esn0_db: float, least_weight: float = 1e-6
) -> list[tuple[float, float]]:
    """Values of Es/N0 in dB with their probabilities, the likeliest first.

    The trapezoid rule in dB converges geometrically here. Its nodes do not move with the mean,
    so a whole curve reuses one set of cached values.
    """
    if not channel.fades:
        return [(esn0_db, 1.0)]
    from scipy.special import i0e

    k = channel.k_factor or 0.0
    step = 2.0 ** min(0, math.floor(math.log2(3 / math.sqrt(k + 1))))
    nodes = np.arange(math.floor(min(esn0_db, 0) - 50), esn0_db + 16, step)
    power = (k + 1) * 10 ** ((nodes - esn0_db) / 10)
    density = np.exp(-((np.sqrt(power) - math.sqrt(k)) ** 2)) * i0e(2 * np.sqrt(k * power))
    weights = power * density * step * math.log(10) / 10
    order = np.argsort(-weights)
    return [(float(nodes[at]), float(weights[at])) for at in order if weights[at] >= least_weight]
