"""What every point of a simulation shares."""

from dataclasses import dataclass

from ..model.channel_model import Channel
from ..model.design import Design

# What was measured at one SNR, by receiver's name and message.
Figures = dict[tuple[str, int], dict[str, float]]


@dataclass(frozen=True)
class Run:
    design: Design
    channel: Channel
    errors: int
    max_bits: int
    seed: int

    def seed_at(self, esn0_db: float, position: int) -> tuple[int, ...]:
        return self.seed, round(esn0_db * 1e6) % 2**32, position


def estimate(errors: int, trials: int) -> dict[str, float]:
    """The rate and its 95% Clopper-Pearson interval, which holds for few errors or none."""
    from scipy.special import betaincinv

    low = float(betaincinv(errors, trials - errors + 1, 0.025)) if errors else 0.0
    high = float(betaincinv(errors + 1, trials - errors, 0.975)) if errors < trials else 1.0
    return {"rate": errors / trials, "low": low, "high": high}
