"""How near the link comes to the limit of decoding in turn. `benchmarks/planner.py` checks it."""

from collections.abc import Sequence

import numpy as np

from ..model.design import Design
from ..model.receiver import Receiver
from .in_turn import threshold_in_turn

# Code rates, and the bits of information in each coded bit at which nine blocks in ten arrive.
# The ends only give the planner's search a slope to follow.
_RATES = (0, 0.2, 1 / 3, 0.5, 2 / 3, 0.8, 0.9, 1)
_NEEDS = (0, 0.25, 0.395, 0.565, 0.725, 0.85, 0.94, 1)
# What estimating the carrier, the timing and the channel costs.
SYNCHRONISATION_LOSS_DB = 0.2
# Below this Es/N0, frames are not found.
LEAST_ESN0_DB = -4.0
# The share of a long transfer that is left after preambles, headers, pilots and checks.
EFFICIENCY = 0.93


def rate_for(information: float) -> float:
    """The highest code rate that this much information in each coded bit will carry."""
    return float(np.interp(information, _NEEDS, _RATES))


def link_threshold(design: Design, receiver: Receiver, rates: Sequence[float]) -> float:
    """The Es/N0 in dB that the link is expected to need, given each message's code rate."""
    needs = np.interp(rates, _RATES, _NEEDS).tolist()
    return max(threshold_in_turn(design, receiver, needs) + SYNCHRONISATION_LOSS_DB, LEAST_ESN0_DB)
