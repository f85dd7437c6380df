"""Between the modem's samples and those of a radio or recording, at any rate and off centre."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ..model.waveform import HALF_WIDTH
from ..support.errors import InputError

# A tenth of the clock offset that the receiver follows.
RATE_TOLERANCE = 5e-6
# Beyond this, the resampler's filter would have tens of thousands of taps.
_MOST_SAMPLES_PER_SYMBOL = 4096
_LEAST_SAMPLES_PER_SYMBOL = 1.5
_MOST_PHASES = 512
_ARBITRARY_PHASES = 32
_STOPBAND_DB = 70


@dataclass(frozen=True)
class Sampling:
    """How the signal lies in the samples of a radio or a recording."""

    rate: float
    symbol_rate: float
    # How far above the centre.
    offset: float = 0

    def __post_init__(self) -> None:
        ratio = self.rate / self.symbol_rate
        if not _LEAST_SAMPLES_PER_SYMBOL <= ratio <= _MOST_SAMPLES_PER_SYMBOL:
            raise InputError(
                f"a rate of {hertz(self.rate)} gives {ratio:.3g} samples for each symbol at "
                f"{hertz(self.symbol_rate)}: it must give from {_LEAST_SAMPLES_PER_SYMBOL} to "
                f"{_MOST_SAMPLES_PER_SYMBOL}"
            )
        room = self.rate / 2 - HALF_WIDTH * self.symbol_rate
        if abs(self.offset) > room:
            raise InputError(
                f"a signal {hertz(abs(self.offset))} off centre is outside the band: at a rate of "
                f"{hertz(self.rate)} and a symbol rate of {hertz(self.symbol_rate)} the most is "
                f"{hertz(room)}"
            )

    def converters(self, samples_per_symbol: int, transmit: bool) -> list[Any]:
        """The blocks that go between, in the order of the flow. Often there are none."""
        turn = 2 * math.pi * self.offset / self.rate
        shift = [blocks.rotator_cc(turn if transmit else -turn)] if turn else []
        ours, theirs = samples_per_symbol, self.rate / self.symbol_rate
        if abs(theirs / ours - 1) <= RATE_TOLERANCE:
            return shift
        if transmit:
            return [_resampler(ours, theirs), *shift]
        return [*shift, _resampler(theirs, ours)]


class Chain(gr.hier_block2):
    """Blocks in a row, as a sink if `transmit` and otherwise as a source."""

    def __init__(self, name: str, row: list[Any], transmit: bool) -> None:
        port, no_port = gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        super().__init__(name, *((port, no_port) if transmit else (no_port, port)))
        self._row = row
        self.connect(*([self, *row] if transmit else [*row, self]))


def hertz(value: float) -> str:
    for scale, unit in (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz"):
        if abs(value) >= scale:
            return f"{value / scale:.9g} {unit}"
    return f"{value:.9g} Hz"


def _resampler(before: float, after: float) -> Any:
    """Both rates are in symbol rates."""
    from gnuradio import filter

    # Where there is room, a whole symbol rate each side is kept, for a signal that is mistuned.
    slower = min(before, after)
    kept = min(max(0.4 * slower, HALF_WIDTH), 1)

    def taps(phases: int) -> list[float]:
        # Kaiser's formulas for the length and the shape of his window.
        transition = 2 * math.pi * (slower - 2 * kept) / (phases * before)
        reach = math.ceil((_STOPBAND_DB - 8) / (2.285 * transition) / 2)
        window = np.kaiser(2 * reach + 1, 0.1102 * (_STOPBAND_DB - 8.7))
        response = window * np.sinc(np.arange(-reach, reach + 1) * slower / (phases * before))
        return list(response * phases / response.sum())

    ratio = Fraction(before / after).limit_denominator(_MOST_PHASES)
    if abs(ratio * after / before - 1) <= RATE_TOLERANCE:
        up, down = ratio.denominator, ratio.numerator
        return filter.rational_resampler_ccf(up, down, taps(up))
    return filter.pfb_arb_resampler_ccf(after / before, taps(_ARBITRARY_PHASES), _ARBITRARY_PHASES)
