"""How near the link comes to the limit of decoding in turn. `benchmarks/planner.py` checks it."""

import math
from collections.abc import Sequence

import numpy as np

from ..model.design import Design
from ..model.receiver import Receiver
from .in_turn import threshold_in_turn

# The bits of information in each coded bit at which the decoder loses one block in twenty, as
# measured on BPSK: in the longest blocks of each rate, and in those of 4000 and 960 codewords.
_RATES = (0.2, 0.25, 0.3, 1 / 3, 0.4, 0.5, 0.6, 2 / 3, 0.8, 0.9)
_NEEDS = (0.227, 0.281, 0.336, 0.367, 0.439, 0.538, 0.643, 0.709, 0.833, 0.924)
_NEEDS_AT_4000 = (0.242, 0.300, 0.349, 0.382, 0.443, 0.557, 0.649, 0.717, 0.842, 0.930)
_NEEDS_AT_960 = (0.273, 0.327, 0.387, 0.420, 0.466, 0.589, 0.675, 0.740, 0.859, 0.940)
# What it was measured to cost to synchronise, and to need every block of nine frames in ten.
LINK_LOSS_DB = 0.15
# Half a decibel above where frames were last found on a flat channel.
LEAST_ESN0_DB = -6.0

# The long frames of lib/frame/version2/writer.cc, in symbols unless named otherwise.
_PAYLOAD, _MOST_CODEWORDS, _CODEWORD_STEP = 117_600, 16_800, 40
_CELL, _CELL_DATA, _FIXED_CELLS = 32, 31, 59
_CHECK_BYTES, _NOTICE_BYTES, _SYMBOLS_FOR_A_HEADER_BYTE = 4, 21, 40


def rate_for(information: float) -> float:
    """The highest code rate that this much information in each coded bit carries in long blocks.

    Beyond the link's rates it only gives the planner's search a slope to follow.
    """
    return float(np.interp(information, (0, *_NEEDS, 1), (0, *_RATES, 1)))


def information_needed(rates: Sequence[float], symbols: int) -> list[float]:
    """For each message, when a codeword takes so many symbols."""
    codewords, needs = _block_length(rates, symbols), {}
    for rate in set(rates):
        longest, middle, short = (
            np.interp(rate, _RATES, table) for table in (_NEEDS, _NEEDS_AT_4000, _NEEDS_AT_960)
        )
        # A code's gap to its limit grows as one over the root of its length.
        roots = np.array([_block_length([rate], 1), 4000, 960, 240]) ** -0.5
        known = longest, middle, short, short + 2 * (short - middle)
        needs[rate] = float(np.interp(codewords**-0.5, roots, known))
    return [needs[rate] for rate in rates]


def link_threshold(design: Design, receiver: Receiver, rates: Sequence[float]) -> float:
    """The Es/N0 in dB that the link is expected to need, given each message's code rate."""
    needs = information_needed(rates, len(design.parts))
    return max(threshold_in_turn(design, receiver, needs) + LINK_LOSS_DB, LEAST_ESN0_DB)


def goodputs(rates: Sequence[float], symbols: int) -> list[float]:
    """The bits of each message for each symbol of a long transfer, with all overhead counted."""
    codewords, distinct = _block_length(rates, symbols), len(set(rates))
    blocks = max(_PAYLOAD // (codewords * symbols), 1)
    tail = _CHECK_BYTES + _NOTICE_BYTES
    if distinct > 1:
        tail += 1 + 2 * distinct + math.ceil(len(rates) * (distinct - 1).bit_length() / 8)
    data = tail * _SYMBOLS_FOR_A_HEADER_BYTE, blocks * codewords * symbols
    frame = _CELL * (_FIXED_CELLS + sum(math.ceil(count / _CELL_DATA) for count in data))
    return [8 * blocks * (int(codewords * r / 8 + 1e-6) - _CHECK_BYTES) / frame for r in rates]


def _block_length(rates: Sequence[float], symbols: int) -> int:
    # The most information bits of the two base graphs, of which the second serves low rates.
    longest = min((8448 if 3 * rate > 1 - 1e-9 else 3840) / rate + 1e-6 for rate in rates)
    steps = min(_MOST_CODEWORDS, _PAYLOAD / symbols, longest) // _CODEWORD_STEP
    return _CODEWORD_STEP * max(int(steps), 5)
