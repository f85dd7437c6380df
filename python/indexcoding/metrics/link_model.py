"""What the link needs and delivers. Its frames' sizes come from the transmitter itself."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ..model.compiled import native_for_link
from ..model.design import Design
from ..model.plan import ModePlan
from ..model.receiver import Receiver, wanted_by
from ..model.schedule import Schedule
from ..support.native import native
from .code_thresholds import information_needed
from .in_turn import threshold_in_turn

# What synchronising was measured to cost.
LINK_LOSS_DB = 0.05
# Half a decibel above where frames were last found on a flat channel.
LEAST_ESN0_DB = -6.0
# What the pulse's ends and the equaliser leave of the signal as noise, with no other noise at all.
CEILING_DB = 38.0
# What one more mode costs: a header, and on average the lower rates of a short block.
MODE_SYMBOLS = 2400
# The bytes of a file so long that its end counts for nothing.
_ENDLESS = 10**8


def usable_esn0_db(esn0_db: float) -> float:
    """What the decoder can count on."""
    return -10 * math.log10(10 ** ((LINK_LOSS_DB - esn0_db) / 10) + 10 ** (-CEILING_DB / 10))


def longest_block(rates: Sequence[float], symbols: int, scheduled: bool = False) -> int:
    """In codewords, each of so many symbols."""
    return int(native.block_sizing(symbols, rates, scheduled).longest)


def rate_for(information: float) -> float:
    """The highest code rate that this much information in each coded bit carries in long blocks.

    Beyond a design's rates it only gives the planner's search a slope to follow.
    """
    return float(np.interp(information, *_long_codes()))


@cache
def _long_codes() -> tuple[Any, Any]:
    rates = np.linspace(0.2, 0.9, 15).tolist()
    needs = [information_needed(rate, longest_block([rate], 1)) for rate in rates]
    return np.array([0, *needs, 1]), np.array([0, *rates, 1])


def needs_of(design: Design, rates: Sequence[float]) -> list[float]:
    """The information that each message needs, in the blocks that the design's files will get."""
    scheduled = isinstance(design.plan, ModePlan)
    if design.problem.sizes:
        codewords = _first_pass(design, rates).modes[0][0]
    else:
        codewords = longest_block(rates, len(design.parts), scheduled)
    needs = {rate: information_needed(rate, codewords, scheduled) for rate in set(rates)}
    return [needs[rate] for rate in rates]


def link_threshold(design: Design, receiver: Receiver, rates: Sequence[float]) -> float:
    """The Es/N0 in dB that the link is expected to need, given each message's code rate."""
    decoding_db = threshold_in_turn(design, receiver, needs_of(design, rates))
    noise = 10 ** (-decoding_db / 10) - 10 ** (-CEILING_DB / 10)
    return max(LINK_LOSS_DB - 10 * math.log10(noise), LEAST_ESN0_DB) if noise > 0 else math.inf


def goodputs(
    rates: Sequence[float], symbols: int, scheduled: bool = False, in_all: float = math.inf
) -> list[float]:
    """The bits of each message for each symbol of full frames, whose headers list nothing.

    A codeword takes `symbols`. With only `in_all` of those to fill, the blocks are shorter.
    """
    sizing = native.block_sizing(symbols, rates, scheduled)
    codewords = sizing.longest
    if 0 < (wanted := in_all / symbols) < math.inf:
        codewords = max(int(wanted / math.ceil(wanted / codewords)), sizing.shortest)
    blocks = sizing.most_blocks(sizing.longest)
    frame = native.frame_symbols(blocks * sizing.longest * symbols, 0)
    return [
        8 * blocks * size / frame * sizing.longest / codewords for size in sizing.sizes(codewords)
    ]


def flow_goodputs(
    flows: Sequence[int], rates: Sequence[Fraction], symbols: int, in_all: float = math.inf
) -> dict[int, float]:
    """The `goodputs` of a mode's streams, added up by the flow that each carries."""
    totals = dict.fromkeys(flows, 0.0)
    speeds = goodputs([float(rate) for rate in rates], symbols, True, in_all)
    for flow, speed in zip(flows, speeds, strict=True):
        totals[flow] += speed
    return totals


def planned_goodput(design: Design, sizes: Sequence[float]) -> float:
    """The bits of the largest message for each symbol sent, of its files or else of long ones."""
    assert design.plan
    rates = [float(rate) for rate in design.plan.code_rates]
    if isinstance(design.plan, ModePlan):
        return min(goodputs(rates, len(design.parts), scheduled=True))
    lengths = design.problem.sizes or _endless(sizes)
    extent = _first_pass(design, rates, lengths)
    return _largest_bits(design, lengths) / float(extent.symbols)


@lru_cache(maxsize=4)
def scheduled_pass(schedule: Schedule) -> tuple[Sequence[int], int]:
    """The lengths of its files or else of long ones, and the symbols that send them once."""
    lengths = schedule.lengths or _endless(schedule.sizes)
    names = schedule.problem.announced_names
    return lengths, native.pass_extent(native_for_link(schedule), lengths, names).symbols


def scheduled_goodput(schedule: Schedule) -> float:
    lengths, symbols = scheduled_pass(schedule)
    return _largest_bits(schedule, lengths) / symbols


def _first_pass(
    design: Design, rates: Sequence[float], lengths: Sequence[int] | None = None
) -> Any:
    lengths, names = lengths or design.problem.sizes, design.problem.announced_names
    return native.pass_extent(native_for_link(design), rates, lengths, names)


def _endless(sizes: Sequence[float]) -> list[int]:
    return [math.ceil(size * _ENDLESS) for size in sizes]


def _largest_bits(design: Design | Schedule, lengths: Sequence[int]) -> int:
    return 8 * max(lengths[message - 1] for message in wanted_by(design.receivers))
