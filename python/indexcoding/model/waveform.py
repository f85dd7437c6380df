"""The link's pulse, and how `tx` and `rx` sample it unless told otherwise."""

import numpy as np
from numpy.typing import NDArray

ROLL_OFF = 0.35
# Half the signal's width, in symbol rates.
HALF_WIDTH = (1 + ROLL_OFF) / 2
# A radio's samples a second, and the samples in a symbol.
DEFAULT_RATE, DEFAULT_SPS = 2e6, 4


def root_raised_cosine(frequencies: NDArray[np.float64]) -> NDArray[np.float64]:
    """The pulse's amplitude spectrum, at these symbol rates from the carrier."""
    return np.cos(np.pi / 2 * np.clip((np.abs(frequencies) - 0.5) / ROLL_OFF + 0.5, 0, 1))
