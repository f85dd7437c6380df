"""Seeded sources of messages, noise and gains, whose output does not depend on chunk sizes."""

import math
from typing import Any

import numpy as np
from gnuradio import gr

from ..model.channel_model import Channel


class _FiniteSource(gr.sync_block):
    def __init__(self, name: str, types: list[Any], items: int, multiple: int) -> None:
        super().__init__(name, None, types)
        self.set_output_multiple(multiple)
        self._left = items

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        count = min(len(output_items[0]), self._left)
        if not count:
            return int(gr.WORK_DONE)
        self._fill([output[:count] for output in output_items])
        self._left -= count
        return count

    def _fill(self, outputs: list[Any]) -> None:
        raise NotImplementedError


class MessageSource(_FiniteSource):
    """Random bits, on one output for each message."""

    def __init__(self, seed: list[int], messages: int, bits: int) -> None:
        super().__init__("messages", [np.uint8] * messages, bits, multiple=64)
        self._generator = np.random.PCG64(seed)

    def _fill(self, outputs: list[Any]) -> None:
        count = len(outputs[0])
        words = self._generator.random_raw((-(-count // 64), len(outputs)))
        for output, packed in zip(outputs, words.T.copy().view(np.uint8), strict=True):
            output[:] = np.unpackbits(packed, count=count)


class GaussianSource(_FiniteSource):
    """Complex Gaussian values, each held for `hold` samples.

    Every value is new. gr-channels draws from a small pool, which has no far tail.
    """

    def __init__(
        self, seed: list[int], values: int, variance: float, mean: float = 0, hold: int = 1
    ) -> None:
        super().__init__("gaussian", [np.complex64], values * hold, multiple=hold)
        self._rng = np.random.default_rng(seed)
        self._deviation, self._mean, self._hold = math.sqrt(variance / 2), mean, hold

    def _fill(self, outputs: list[Any]) -> None:
        held = outputs[0].reshape(-1, self._hold)
        parts = self._rng.standard_normal(2 * len(held), dtype=np.float32)
        parts *= np.float32(self._deviation)
        np.add(parts.view(np.complex64)[:, None], np.complex64(self._mean), out=held)


def gain_source(seed: list[int], channel: Channel, codewords: int, hold: int) -> GaussianSource:
    k = channel.k_factor or 0.0
    return GaussianSource(seed, codewords, 1 / (k + 1), math.sqrt(k / (k + 1)), hold)
