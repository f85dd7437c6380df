"""Closed forms and small designs that the tests of theory and simulation share."""

import numpy as np
from gnuradio import indexcoding as ic
from scipy import integrate


def uncoded(length, wants=1, knows=()):
    """One receiver of messages sent as they are."""
    code = [[message] for message in range(1, length + 1)]
    return ic.Problem([ic.Receiver("R1", wants, knows)], code=code)


def two_point_fading_rate(snr_db, k_factor):
    """Two opposite points: Rayleigh in closed form, Rician by its moment generating function."""
    snr = 10 ** (snr_db / 10)
    if not k_factor:
        root = np.sqrt(snr / (1 + snr))
        return 0.5 / (1 + snr) / (1 + root)

    def generating(angle):
        base = (1 + k_factor) * np.sin(angle) ** 2
        return base / (base + snr) * np.exp(-k_factor * snr / (base + snr))

    return integrate.quad(generating, 0, np.pi / 2, epsabs=0)[0] / np.pi
