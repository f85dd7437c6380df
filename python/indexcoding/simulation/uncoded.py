"""Bit error rates, measured on the real blocks.

Each SNR is run in batches of fixed, growing sizes, each with its own seed, and a receiver stops
only between batches. So the counts depend on neither the scheduler nor the number of cores, nor
on which other receivers and SNRs are in the run.

One flowgraph runs at a time, with a thread for each block. GNU Radio's mapping of new buffers can
fail if another thread allocates meanwhile.
"""

from collections import Counter
from collections.abc import Iterator

from ..model.receiver import Receiver
from .batch import Batch, count_errors
from .run import Figures, Run, estimate

_FIRST_BATCH = 1 << 13
_LARGEST_BATCH = 1 << 22
# Each block is a thread, so a flowgraph takes only so many receivers.
_RECEIVERS_AT_ONCE = 16


def measure_uncoded(
    run: Run, rule: str, receivers: list[Receiver], esn0_db: float, found: Figures
) -> Iterator[float]:
    """Fills `found` batch by batch, and yields the fraction done after each."""
    sent, noise_variance = 0, 10 ** (-esn0_db / 10)
    wrong: Counter[tuple[str, int]] = Counter()
    while receivers and sent < run.max_bits:
        size = min(max(3 * sent, _FIRST_BATCH), _LARGEST_BATCH, run.max_bits - sent)
        batch = Batch(run.design, run.channel, noise_variance, size, run.seed_at(esn0_db, sent))
        sent += size
        for first in range(0, len(receivers), _RECEIVERS_AT_ONCE):
            group = receivers[first : first + _RECEIVERS_AT_ONCE]
            for key, errors in count_errors(batch, group, rule).items():
                wrong[key] += errors
                found[key] = {"errors": wrong[key], "bits": sent, **estimate(wrong[key], sent)}
        receivers = [r for r in receivers if any(wrong[r.name, m] < run.errors for m in r.wants)]
        yield sent / run.max_bits if receivers else 1.0
