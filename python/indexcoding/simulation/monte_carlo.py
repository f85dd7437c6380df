"""Monte-Carlo error rates, measured on the real blocks.

Each SNR is run in batches of fixed, growing sizes, each with its own seed, and a receiver stops
only between batches. So the counts depend on neither the scheduler nor the number of cores, nor
on which other receivers and SNRs are in the run.

One flowgraph runs at a time, with a thread for each block. GNU Radio's mapping of new buffers can
fail if another thread allocates meanwhile.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from ..model.channel_model import Channel, both_references, checked_snr, reference_offset_db
from ..model.design import Design, check_design
from ..model.receiver import Receiver
from ..model.selection import chosen_receivers
from ..support.errors import check_choice
from ..support.numbers import whole_number
from .batch import Batch, count_errors

_FIRST_BATCH = 1 << 13
_LARGEST_BATCH = 1 << 22
# Each block is a thread, so a flowgraph takes only so many receivers.
_RECEIVERS_AT_ONCE = 16

# The errors and the bits, by receiver's name and message.
Counts = dict[tuple[str, int], tuple[int, int]]


def simulate(
    design: Design,
    snr_db: ArrayLike,
    *,
    reference: str = "esn0",
    receivers: Iterable[str | int] | None = None,
    rule: str = "nearest",
    channel: str = "awgn",
    k_factor: float | None = None,
    errors: int = 100,
    max_bits: int = 10_000_000,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> list[dict[str, Any]]:
    """Sends random messages until each has had `errors` errors, or `max_bits` bits have gone.

    Returns a row for each receiver, wanted message and SNR: receiver, message, esn0_db, ebn0_db,
    errors, bits, rate, and the 95% confidence interval from low to high. `progress` is called
    with the fraction done.
    """
    check_design(design)
    check_choice("rule", rule, ("nearest", "ml"))
    stated = checked_snr(snr_db).ravel().tolist()
    offset = reference_offset_db(design, reference)
    chosen = chosen_receivers(design, receivers)
    run = _Run(
        design,
        Channel(channel, k_factor),
        rule,
        whole_number("errors", errors, 1, None),
        whole_number("max_bits", max_bits, 1, None),
        whole_number("seed", seed, 0, None),
    )
    counts: list[Counts] = []
    for snr in stated:
        counts.append({(r.name, message): (0, 0) for r in chosen for message in r.wants})
        for fraction in run.measure(chosen, snr + offset, counts[-1]):
            if progress:
                progress((len(counts) - 1 + fraction) / len(stated))
    return [
        {"receiver": receiver.name, "message": message}
        | both_references(design, snr, reference)
        | _estimate(*count[receiver.name, message])
        for receiver in chosen
        for message in receiver.wants
        for snr, count in zip(stated, counts, strict=True)
    ]


@dataclass(frozen=True)
class _Run:
    design: Design
    channel: Channel
    rule: str
    errors: int
    max_bits: int
    seed: int

    def measure(self, receivers: list[Receiver], esn0_db: float, counts: Counts) -> Iterator[float]:
        """Adds to `counts` batch by batch, and yields the fraction done after each."""
        sent, noise_variance = 0, 10 ** (-esn0_db / 10)
        while receivers and sent < self.max_bits:
            size = min(max(3 * sent, _FIRST_BATCH), _LARGEST_BATCH, self.max_bits - sent)
            seed = self.seed, round(esn0_db * 1e6) % 2**32, sent
            batch = Batch(self.design, self.channel, noise_variance, size, seed)
            sent += size
            for first in range(0, len(receivers), _RECEIVERS_AT_ONCE):
                group = receivers[first : first + _RECEIVERS_AT_ONCE]
                for key, errors in count_errors(batch, group, self.rule).items():
                    counts[key] = counts[key][0] + errors, sent
            receivers = [
                r for r in receivers if any(counts[r.name, m][0] < self.errors for m in r.wants)
            ]
            yield sent / self.max_bits if receivers else 1.0


def _estimate(errors: int, bits: int) -> dict[str, float]:
    """The rate and its Clopper-Pearson interval, which holds for few errors or none."""
    from scipy.special import betaincinv

    low = float(betaincinv(errors, bits - errors + 1, 0.025)) if errors else 0.0
    high = float(betaincinv(errors + 1, bits - errors, 0.975)) if errors < bits else 1.0
    return {"errors": errors, "bits": bits, "rate": errors / bits, "low": low, "high": high}
