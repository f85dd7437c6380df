"""A receiver's error rates, computed rather than simulated."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from numbers import Real
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..metrics.fading import faded
from ..metrics.message_errors import error_curve
from ..metrics.message_errors_bpsk import odd_chance
from ..model.channel_model import Channel, checked_snr, reference_offset_db
from ..model.code import View
from ..model.design import Design, check_design, view_of
from ..model.split_view import TermView, term_views
from ..support.errors import InputError
from ..support.numbers import MAX_SNR_DB

# A figure as a function of Es/N0 in dB.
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
    over them all. `channel` is "awgn", "rayleigh" or "rician"; the last needs a `k_factor`,
    the direct path's power over the scattered, as a ratio.

    >>> design = ic.design(ic.example(1))
    >>> ic.theory_error_rate(design, "R1", [0, 4]).round(4).tolist()
    [0.0786, 0.0125]
    """
    figure = _rate_figure(design, receiver, message)
    return sweep(partial(faded, figure, Channel(channel, k_factor)), design, snr_db, reference)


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
    """The SNR in dB at which `theory_error_rate` falls to `target`.

    >>> round(ic.required_snr(ic.design(ic.example(1)), "R1", 1e-5), 1)
    9.6
    """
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


def sweep(figure: Figure, design: Design, snr_db: ArrayLike, reference: str) -> Any:
    """A float for one SNR, or else an array shaped like `snr_db`."""
    esn0_db = checked_snr(snr_db) + reference_offset_db(design, reference)
    values = [figure(float(value)) for value in np.ravel(esn0_db)]
    return np.reshape(values, esn0_db.shape) if esn0_db.ndim else values[0]


def wanted_places(design: Design, which: str | int, message: int | None) -> list[int]:
    """Where the messages asked about stand among the receiver's wants."""
    check_design(design)
    receiver = design.receiver(which)
    places = [at for at, wanted in enumerate(receiver.wants) if message in (None, wanted)]
    if not places:
        raise InputError(f"receiver {receiver.name} does not want message {message!r}")
    return places


def term_rate(design: Design, term: TermView) -> Figure:
    """The error rate on AWGN of one term of a split design."""
    # Receivers that see a symbol alike share the work, whatever they know.
    rates = _rates(design.parts[term.part].points.tobytes(), 1, replace(term.view, known_rows=()))
    return lambda esn0_db: float(rates(esn0_db)[0])


def _rate_figure(design: Design, receiver: str | int, message: int | None) -> Figure:
    places = wanted_places(design, receiver, message)
    if not design.is_split:
        view = view_of(design, receiver)
        rates = _rates(design.signals.tobytes(), design.symbols_per_codeword, view)
        return lambda esn0_db: float(rates(esn0_db)[places].mean())
    every = term_views(design, design.receiver(receiver))
    terms = [[term_rate(design, term) for term in every[place]] for place in places]
    # The coded bits are independent, and so are the errors of different symbols.
    return lambda esn0_db: fmean(odd_chance(rate(esn0_db) for rate in each) for each in terms)


@lru_cache(maxsize=512)
def _rates(signals: bytes, samples: int, view: View) -> Callable[[float], Any]:
    curve = error_curve(view, np.frombuffer(signals, complex).reshape(-1, samples))
    return lru_cache(maxsize=4096)(lambda esn0_db: curve(10 ** (-esn0_db / 10)))
