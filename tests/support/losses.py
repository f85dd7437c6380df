"""What synchronisation costs, with every impairment but echoes."""

import numpy as np
from gnuradio import indexcoding as ic

from .impairments import Air
from .link import receive, transmit

TARGET = 1e-3
BURST = 50


def link_counts(
    design: ic.Design, name: str, esn0_db: float, fec: str, frames: int, phase_noise: float
) -> dict[str, int]:
    """Over bursts of frames, each with a channel of its own."""
    rng = np.random.default_rng(1)
    receiver = ic.receiver(design, name, test=True)
    for seed in range(frames // BURST):
        sent = transmit(design, test=True, seed=seed, frames=BURST, fec=fec)
        receive(Air.worst(esn0_db, rng, phase_noise=phase_noise).carry(sent, rng), receiver)
    return receiver.counts()


def link_loss(design: ic.Design, name: str, frames: int, phase_noise: float) -> float:
    """How much less Es/N0 an ideal receiver needs for the rate measured near the target."""
    esn0_db = ic.required_snr(design, name, TARGET) + 0.1
    counts = link_counts(design, name, esn0_db, "none", frames, phase_noise)
    found = counts["frames"] / frames
    rate = found * counts["bit_errors"] / counts["bits"] + (1 - found) / 2
    return float(esn0_db - ic.required_snr(design, name, rate))
