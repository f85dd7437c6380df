"""Noise variance: that of the complex sample, N0/Es."""

from numbers import Real

import numpy as np

from ..model.design import Design, check_design
from ..support.errors import InputError, check_choice

_LIMITS = np.finfo(np.float32)


def checked_noise_variance(value: object) -> float:
    if not isinstance(value, Real) or not float(_LIMITS.tiny) <= float(value) <= float(_LIMITS.max):
        raise InputError(f"the noise variance must be a positive, finite number, not {value!r}")
    return float(value)


def noise_variance(design: Design, snr_db: float, reference: str = "esn0") -> float:
    """The noise variance at an Es/N0 in dB, or at an Eb/N0 if `reference` is "ebn0".

    >>> ic.noise_variance(ic.design(ic.example(1)), 20)
    0.01
    """
    check_design(design)
    check_choice("reference", reference, ("esn0", "ebn0"))
    if not isinstance(snr_db, Real) or not abs(float(snr_db)) <= 300:
        raise InputError(f"the SNR must be a number of dB from -300 to 300, not {snr_db!r}")
    return 10 ** (-float(snr_db) / 10) / (design.bits_per_symbol if reference == "ebn0" else 1)
