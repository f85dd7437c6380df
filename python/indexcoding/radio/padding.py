"""Silence before and after a transmission, for radios that lose both ends."""

from numbers import Integral
from typing import Any

from ..blocks.native import native
from ..support.errors import InputError

# SoapyHackRF moves samples in buffers of this size. The first 4 never reach the air. At the end,
# a partial one, 15 queued and 4 on their way over USB are thrown away.
_HACKRF_BUFFER = 1 << 17
LEAD_IN = 8 * _HACKRF_BUFFER
TAIL = 21 * _HACKRF_BUFFER


def radio_padding(lead_in: int = LEAD_IN, tail: int = TAIL) -> Any:
    """A block that sends `lead_in` zeros, its input, and `tail` zeros once the input has ended.

    The whole is tagged as one burst, with tx_sob and tx_eob; other tags are dropped. The defaults
    suit a HackRF at any rate.
    """
    for name, value in ("lead_in", lead_in), ("tail", tail):
        if not isinstance(value, Integral) or not 1 <= value < 1 << 63:
            raise InputError(f"{name} must be a number of samples, at least 1, not {value!r}")
    return native.radio_padding(lead_in, tail)
