"""The paths by which a signal crosses a room."""

from collections.abc import Iterable
from numbers import Complex
from typing import NamedTuple

import numpy as np

from ..model.waveform import root_raised_cosine
from ..support.errors import InputError, check_choice
from ..support.numbers import checked_number

# Delays in ns and mean powers in dB: ITU-R M.1225's indoor office B, and 3GPP's EVA.
PROFILES = {
    "flat": ((0,), (0,)),
    "indoor-b": ((0, 100, 200, 300, 500, 700), (0, -3.6, -7.2, -10.8, -18, -25.2)),
    "eva": (
        (0, 30, 150, 310, 370, 710, 1090, 1730, 2510),
        (0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9),
    ),
}
_LONGEST_SYMBOLS = 1000
_MOST_PATHS = 64

Profile = str | Iterable[tuple[float, complex]]


class RoomPath(NamedTuple):
    delay_symbols: float
    gain: complex
    doppler_hz: float


def draw_paths(
    profile: Profile, seed: int, symbol_rate: float, doppler_hz: float
) -> list[RoomPath]:
    """Scaled so that the link's signal keeps its power: on average if they move, else exactly."""
    rng = np.random.default_rng(seed)
    if isinstance(profile, str):
        check_choice("profile", profile, PROFILES)
        delays_ns, powers_db = map(np.array, PROFILES[profile])
        delays = delays_ns * 1e-9 * symbol_rate
        gains = rng.standard_normal(2 * len(delays)).view(complex) * 10 ** (powers_db / 20)
    else:
        delays, gains = map(np.array, zip(*_checked_paths(profile), strict=True))
    shifts = doppler_hz * np.cos(rng.uniform(0, 2 * np.pi, len(delays)))

    frequencies = np.linspace(-1, 1, 4096, endpoint=False)
    pulse = root_raised_cosine(frequencies)
    still = np.exp(-2j * np.pi * np.outer(frequencies, delays)) @ gains * pulse
    power = np.sum(np.abs(gains) ** 2) if doppler_hz else 2 * np.mean(np.abs(still) ** 2)
    if not power > 1e-24:
        raise InputError("these paths let nothing through")
    return [
        RoomPath(float(delay), complex(gain / np.sqrt(power)), float(shift))
        for delay, gain, shift in zip(delays, gains, shifts, strict=True)
    ]


def _checked_paths(given: Iterable[tuple[float, complex]]) -> list[tuple[float, complex]]:
    try:
        paths = [(delay, gain) for delay, gain in given]
    except (TypeError, ValueError):
        paths = []
    if not 0 < len(paths) <= _MOST_PATHS:
        raise InputError(
            f"the profile must be one of {', '.join(PROFILES)}, "
            f"or from 1 to {_MOST_PATHS} pairs of a delay in symbols and a gain"
        )
    for delay, gain in paths:
        checked_number("a path's delay in symbols", delay, 0, _LONGEST_SYMBOLS)
        if not isinstance(gain, Complex) or not abs(gain) < 1e12:
            raise InputError(f"a path's gain must be a finite number, not {gain!r}")
    return paths
