"""The channels that theory and simulation share, and the two ways to state their SNR."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..support.errors import InputError, check_choice
from ..support.numbers import MAX_SNR_DB
from .design import Design

CHANNELS = ("awgn", "rayleigh", "rician")
REFERENCES = {"esn0": "Es/N0", "ebn0": "Eb/N0"}
MAX_K_FACTOR = 1000.0


@dataclass(frozen=True)
class Channel:
    """Noise after a gain of unit mean power, drawn for each codeword and known to the receiver."""

    kind: str = "awgn"
    # Direct power over scattered power, as a plain ratio.
    k_factor: float | None = None

    def __post_init__(self) -> None:
        check_choice("channel", self.kind, CHANNELS)
        k_factor: Any = self.k_factor
        if self.kind != "rician":
            if k_factor is not None:
                raise InputError(f"a K-factor is for the rician channel, not for {self.kind}")
        elif not isinstance(k_factor, Real) or not 0 <= float(k_factor) <= MAX_K_FACTOR:
            raise InputError(
                f"the rician channel needs a K-factor (a ratio, not dB) from 0 to {MAX_K_FACTOR:g}"
            )

    @property
    def fades(self) -> bool:
        return self.kind != "awgn"

    def __str__(self) -> str:
        if self.kind == "rician":
            return f"Rician fading, K = {self.k_factor:g}"
        return "Rayleigh fading" if self.fades else "AWGN"


def reference_offset_db(design: Design, reference: str) -> float:
    """What to add to an SNR stated as `reference` to get Es/N0."""
    check_choice("reference", reference, REFERENCES)
    return 10 * math.log10(design.bits_per_symbol) if reference == "ebn0" else 0.0


def both_references(design: Design, snr_db: float, reference: str) -> dict[str, float]:
    """One SNR as "esn0_db" and as "ebn0_db"."""
    offset = reference_offset_db(design, reference)
    return {
        f"{other}_db": snr_db + (offset - reference_offset_db(design, other))
        for other in REFERENCES
    }


def checked_snr(snr_db: ArrayLike) -> NDArray[np.float64]:
    try:
        values = np.asarray(snr_db, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"an SNR must be a number of dB, not {snr_db!r}") from None
    if not np.all(np.abs(values) <= MAX_SNR_DB):
        raise InputError(f"an SNR must lie between -{MAX_SNR_DB:g} and {MAX_SNR_DB:g} dB")
    return values
