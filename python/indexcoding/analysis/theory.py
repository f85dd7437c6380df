"""What a receiver achieves, computed rather than simulated."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..metrics.fading import faded
from ..metrics.information import information
from ..metrics.message_errors import error_curve
from ..model.channel_model import MAX_SNR_DB, Channel, checked_snr, reference_offset_db
from ..model.code import View
from ..model.design import Design, view_of
from ..support.errors import InputError

# A figure on AWGN as a function of Es/N0 in dB.
Figure = Callable[[float], float]


def theory_error_rate(
    design: Design,
    receiver: str | int,
    snr_db: ArrayLike,
    *,
    reference: str = "esn0",
    message: int | None = None,
    channel: str = "awgn",
    k_factor: float | None = None,
) -> Any:
    """The message error rate of the `nearest` rule: a float, or an array shaped like `snr_db`.

    `reference` is "esn0" or "ebn0". The rate is that of one wanted `message`, or else the mean
    over them all. `channel` is "awgn", "rayleigh" or "rician"; the last needs a `k_factor`.
    """
    figure = _rate_figure(design, receiver, message)
    return _sweep(figure, design, snr_db, reference, Channel(channel, k_factor))


def required_snr(
    design: Design,
    receiver: str | int,
    target: float,
    *,
    reference: str = "esn0",
    message: int | None = None,
    channel: str = "awgn",
    k_factor: float | None = None,
) -> float:
    """The SNR in dB at which `theory_error_rate` falls to `target`."""
    from scipy.optimize import brentq

    if not isinstance(target, Real) or not 1e-100 <= target <= 0.4:
        raise InputError(f"a target error rate must be from 1e-100 to 0.4, not {target!r}")
    figure, model = _rate_figure(design, receiver, message), Channel(channel, k_factor)
    offset = reference_offset_db(design, reference)

    def excess(esn0_db: float) -> float:
        return math.log(max(faded(figure, model, esn0_db), 1e-300) / target)

    if excess(MAX_SNR_DB) > 0:
        raise InputError(f"an error rate of {target:g} needs more than {MAX_SNR_DB:g} dB")
    low = MAX_SNR_DB - 10
    while excess(low) <= 0:
        low -= 10
    return float(brentq(excess, low, low + 10, xtol=1e-4)) - offset


def mutual_information(
    design: Design,
    receiver: str | int,
    snr_db: ArrayLike,
    *,
    reference: str = "esn0",
    message: int | None = None,
    channel: str = "awgn",
    k_factor: float | None = None,
) -> Any:
    """Bits that each codeword tells the receiver about one wanted `message`, or else all of them.

    It limits the rate of any FEC on those messages, given the side information and with the
    other messages taken as random bits. The arguments are those of `theory_error_rate`.
    """
    mask = sum(1 << place for place in _places(design, receiver, message))
    figure = _information_figure(design, view_of(design, receiver), mask)
    return _sweep(figure, design, snr_db, reference, Channel(channel, k_factor))


def _sweep(
    figure: Figure, design: Design, snr_db: ArrayLike, reference: str, channel: Channel
) -> Any:
    esn0_db = checked_snr(snr_db) + reference_offset_db(design, reference)
    values = [faded(figure, channel, float(value)) for value in np.ravel(esn0_db)]
    return np.reshape(values, esn0_db.shape) if esn0_db.ndim else values[0]


def _places(design: Design, which: str | int, message: int | None) -> list[int]:
    """Where the messages asked about stand among the receiver's wants."""
    if not isinstance(design, Design):
        raise InputError(f"expected a design, not {type(design).__name__}")
    receiver = design.receiver(which)
    places = [at for at, wanted in enumerate(receiver.wants) if message in (None, wanted)]
    if not places:
        raise InputError(f"receiver {receiver.name} does not want message {message!r}")
    return places


def _rate_figure(design: Design, receiver: str | int, message: int | None) -> Figure:
    places = _places(design, receiver, message)
    rates = _rates(design, view_of(design, receiver))
    return lambda esn0_db: float(rates(esn0_db)[places].mean())


@lru_cache(maxsize=64)
def _rates(design: Design, view: View) -> Callable[[float], Any]:
    curve = error_curve(view, design.signals)
    return lru_cache(maxsize=4096)(lambda esn0_db: curve(10 ** (-esn0_db / 10)))


@lru_cache(maxsize=64)
def _information_figure(design: Design, view: View, mask: int) -> Figure:
    return cache(lambda esn0_db: information(view, design.signals, mask, 10 ** (-esn0_db / 10)))
