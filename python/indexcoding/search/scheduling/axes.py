"""Modes of one PAM on I and one on Q, which lib/planning finds an axis at a time."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...metrics.link_model import information_needed, longest_block
from ...model.flows import Flow
from ...model.plan import PEAK_MAGNITUDE, ModePlan
from ...model.schedule import ModeSpec
from ...model.signal_sets import CUSTOM
from ...support.native import native
from .program import Column

# Rates are multiples of one over this, which is about a byte in a block.
_RATE_STEPS = 1000
_LOWEST, _HIGHEST = (math.floor(rate * _RATE_STEPS) for rate in ModePlan.RATES)
# The share of its worth that annealing will at first often give up: from a new start, and from a
# mode that is already good. Half or twice these did no better on the benchmark's problems.
HOT, WARM = 0.03, 0.006


class Axis(NamedTuple):
    # By label, at unit power.
    levels: Sequence[float]
    # Each one's flow counting from 0, the label's bits that it is added to, and its stage.
    streams: Sequence[Sequence[int]] = ()
    cancelled_by: Sequence[int] = ()
    # For each stage, what everyone who decodes it can count on.
    information: Sequence[float] = ()

    @classmethod
    def blank(cls, bits: int) -> "Axis":
        return cls(range(1 << bits))

    @property
    def bits(self) -> int:
        return len(self.levels).bit_length() - 1

    def carrying(self, flows: Iterable[int]) -> "Axis":
        """An axis for one flow, with the sum of these in its place."""
        streams = [(flow - 1, *rest) for flow in flows for _, *rest in self.streams]
        return self._replace(streams=streams)


class AxisSearch:
    def __init__(self, snr_db: Sequence[float], flows: Sequence[Flow]) -> None:
        rates, ample = _rate_steps(np.arange(1026) / 1024, 1) / _RATE_STEPS, _needs(1)[-1] + 1e-6
        members = [(sorted(flow.needers), sorted(flow.knowers)) for flow in flows]
        self._search = native.axis_search(snr_db, members, rates, ample, PEAK_MAGNITUDE)

    def anneal(
        self, start: Axis, prices: Sequence[float], work: float, heat: float, seed: int
    ) -> tuple[Axis, float]:
        """The best axis found and its worth, which is 0 if nothing could be sent."""
        *found, worth = self._search.anneal(start[:3], prices, work, heat, seed)
        return Axis(*found), worth


def column_of(axes: Sequence[Axis]) -> Column:
    """The first goes on I and the label's high bits, and any second on Q."""
    flows: list[int] = []
    code, information = [], []
    for axis in axes:
        streams = sorted(axis.streams, key=lambda stream: (stream[2], stream[0]))
        numbered = list(enumerate(streams, len(flows) + 1))
        for bit in reversed(range(axis.bits)):
            code.append(tuple(number for number, (_, row, _) in numbered if row >> bit & 1))
        flows += [flow + 1 for flow, _, _ in streams]
        information += [axis.information[stage] for _, _, stage in streams]
    across, up = (np.array(levels) for levels in [*(axis.levels for axis in axes), [0]][:2])
    points = (across[:, None] + 1j * up).ravel() / math.sqrt(len(axes))
    # Rounded, for a shorter file; the peak stays within its limit.
    points = np.trunc(points.view(float) * 1e6) / 1e6
    parts = [(CUSTOM, points.view(complex))]
    return Column(ModeSpec(0, flows, code_rates(information), tuple(code), parts))


def code_rates(information: ArrayLike, symbols: int = 1) -> list[Fraction]:
    """The highest that this information carries, if a codeword takes so many symbols."""
    steps = np.maximum(_rate_steps(information, symbols), _LOWEST)
    return [Fraction(step, _RATE_STEPS) for step in steps.tolist()]


def _rate_steps(information: ArrayLike, symbols: int) -> NDArray[np.intp]:
    """0 where there is too little for any rate."""
    reached = np.searchsorted(_needs(symbols), information, side="right")
    return np.where(reached, _LOWEST - 1 + reached, 0)


@cache
def _needs(symbols: int) -> NDArray[np.float64]:
    """The information that each rate needs, or any lower rate if that is more."""
    block, steps = longest_block([0.5], symbols, scheduled=True), range(_LOWEST, _HIGHEST + 1)
    needs = [information_needed(step / _RATE_STEPS, block, scheduled=True) for step in steps]
    return np.maximum.accumulate(needs)
