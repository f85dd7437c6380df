"""Monte-Carlo error rates, measured on the real blocks.

Each SNR is run in batches of fixed, growing sizes, each with its own seed, and a receiver stops
only between batches. So the counts depend on neither the scheduler nor the number of cores, nor
on which other receivers and SNRs are in the run.
"""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..design.channel_model import Channel, both_references, checked_snr, reference_offset_db
from ..design.errors import check_choice
from ..design.model import Design
from ..design.problem import Receiver
from ..design.selection import chosen_receivers
from .error_rate import whole_number
from .native import check_design
from .simulation_batch import count_errors, draw_batch

_FIRST_BATCH = 1 << 13
# A batch holds at most about this many bytes of messages, noise and gains.
_BATCH_BYTES = 1 << 25
# Each block is a thread, so a flowgraph takes only so many receivers.
_RECEIVERS_AT_ONCE = 16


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
    run = _Run(design, Channel(channel, k_factor), rule, errors, max_bits, seed)
    counts = run.sweep(chosen, [snr + offset for snr in stated], progress or (lambda _: None))
    return [
        {"receiver": receiver.name, "message": message}
        | both_references(design, snr, reference)
        | _estimate(*count[receiver.name, message])
        for receiver in chosen
        for message in receiver.wants
        for snr, count in zip(stated, counts, strict=True)
    ]


# The errors and the bits, by receiver's name and message.
Counts = dict[tuple[str, int], tuple[int, int]]


class _Run:
    def __init__(
        self, design: Design, channel: Channel, rule: str, errors: int, max_bits: int, seed: int
    ) -> None:
        self._design, self._channel, self._rule = design, channel, rule
        self._errors = whole_number("errors", errors, least=1)
        self._max_bits = whole_number("max_bits", max_bits, least=1)
        self._seed = whole_number("seed", seed, least=0)
        self._largest_batch = _BATCH_BYTES // (design.messages + 16 * design.symbols_per_codeword)
        self._abandoned = threading.Event()

    def sweep(
        self, receivers: list[Receiver], points: list[float], progress: Callable[[float], None]
    ) -> list[Counts]:
        lock, done = threading.Lock(), 0

        def advance(bits: int) -> None:
            nonlocal done
            with lock:
                done += bits
                progress(done / (self._max_bits * len(points)))

        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 8))
        try:
            return list(pool.map(lambda esn0_db: self._point(receivers, esn0_db, advance), points))
        finally:
            self._abandoned.set()
            pool.shutdown(cancel_futures=True)

    def _point(
        self, receivers: list[Receiver], esn0_db: float, advance: Callable[[int], None]
    ) -> Counts:
        counts: Counts = {(r.name, message): (0, 0) for r in receivers for message in r.wants}
        sent, noise_variance = 0, 10 ** (-esn0_db / 10)
        while receivers and sent < self._max_bits and not self._abandoned.is_set():
            size = min(max(3 * sent, _FIRST_BATCH), self._largest_batch, self._max_bits - sent)
            rng = np.random.default_rng([self._seed, round(esn0_db * 1e6) % 2**32, sent])
            batch = draw_batch(rng, self._design, self._channel, noise_variance, size)
            sent += size
            for first in range(0, len(receivers), _RECEIVERS_AT_ONCE):
                group = receivers[first : first + _RECEIVERS_AT_ONCE]
                for key, errors in count_errors(self._design, group, self._rule, batch).items():
                    counts[key] = counts[key][0] + errors, sent
            receivers = [
                r for r in receivers if any(counts[r.name, m][0] < self._errors for m in r.wants)
            ]
            advance(size)
        advance(self._max_bits - sent)
        return counts


def _estimate(errors: int, bits: int) -> dict[str, float]:
    """The rate and its Clopper-Pearson interval, which holds for few errors or none."""
    from scipy.special import betaincinv

    low = float(betaincinv(errors, bits - errors + 1, 0.025)) if errors else 0.0
    high = float(betaincinv(errors + 1, bits - errors, 0.975)) if errors < bits else 1.0
    return {"errors": errors, "bits": bits, "rate": errors / bits, "low": low, "high": high}
