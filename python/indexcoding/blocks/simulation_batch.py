"""One batch of a simulation: random input, and the flowgraph that it goes through."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

from ..design.channel_model import Channel
from ..design.model import Design
from ..design.problem import Receiver
from .basic import demapper, encoder, mapper
from .error_rate import error_rate

# Long buffers mean few calls into the Python blocks.
_BUFFER_ITEMS = 1 << 17


@dataclass(frozen=True)
class Batch:
    messages: NDArray[np.uint8]
    noise: NDArray[np.complex64]
    gains: NDArray[np.complex64] | None
    noise_variance: float


def draw_batch(
    rng: np.random.Generator, design: Design, channel: Channel, noise_variance: float, size: int
) -> Batch:
    """Every noise sample is new: gr-channels draws from a small pool, which has no far tail."""
    packed = rng.integers(256, size=(design.messages, (size + 7) // 8), dtype=np.uint8)
    noise = _gaussian(rng, size * design.symbols_per_codeword, noise_variance)
    gains = None
    if channel.fades:
        k = channel.k_factor or 0.0
        gains = _gaussian(rng, size, 1 / (k + 1)) + np.complex64(math.sqrt(k / (k + 1)))
        gains = gains.repeat(design.symbols_per_codeword)
    return Batch(np.unpackbits(packed, axis=1, count=size), noise, gains, noise_variance)


def count_errors(
    design: Design, receivers: list[Receiver], rule: str, batch: Batch
) -> dict[tuple[str, int], int]:
    """The errors in each wanted message, by receiver's name and message."""
    top = gr.top_block()
    messages, noise = _Player(*batch.messages), _Player(batch.noise)
    encode, modulate, received = encoder(design), mapper(design), _unaligned(blocks.add_cc())
    stages = [messages, noise, encode, modulate, received]
    for port in range(design.messages):
        top.connect((messages, port), (encode, port))
    top.connect(noise, (received, 1))
    gains = [] if batch.gains is None else [_Player(batch.gains)]
    if gains:
        fade = _unaligned(blocks.multiply_cc())
        stages += [*gains, fade]
        top.connect(encode, modulate, fade, received)
        top.connect(gains[0], (fade, 1))
    else:
        top.connect(encode, modulate, received)
    counters = {}
    for receiver in receivers:
        demap = demapper(
            design,
            receiver.name,
            rule=rule,
            noise_variance=batch.noise_variance,
            channel_gain=bool(gains),
        )
        stages.append(demap)
        inputs = [received, *((messages, known - 1) for known in receiver.knows), *gains]
        for port, source in enumerate(inputs):
            top.connect(source, (demap, port))
        for port, wanted in enumerate(receiver.wants):
            counter = counters[receiver.name, wanted] = error_rate()
            top.connect((demap, port), counter)
            top.connect((messages, wanted - 1), (counter, 1))
    for stage in stages:
        # Port by port, because the call for all ports logs to standard output.
        for port in range(max(stage.output_signature().min_streams(), 1)):
            stage.set_min_output_buffer(port, min(_BUFFER_ITEMS, len(batch.noise)))
    top.run()
    if any(counter.bits() != batch.messages.shape[1] for counter in counters.values()):
        raise RuntimeError("the simulation's flowgraph stopped early")
    return {key: counter.errors() for key, counter in counters.items()}


def _unaligned(block: Any) -> Any:
    """By default a stock block works in aligned groups, and can drop the last few samples."""
    block.set_output_multiple(1)
    return block


def _gaussian(rng: np.random.Generator, count: int, variance: float) -> NDArray[np.complex64]:
    parts = rng.standard_normal(2 * count, dtype=np.float32)
    parts *= np.float32(math.sqrt(variance / 2))
    return parts.view(np.complex64)


class _Player(gr.sync_block):
    """Plays arrays of one length. The stock vector source would copy them through a list."""

    def __init__(self, *arrays: Any) -> None:
        super().__init__("player", None, [array.dtype for array in arrays])
        self._arrays, self._at = arrays, 0

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        count = min(len(output_items[0]), len(self._arrays[0]) - self._at)
        for output, array in zip(output_items, self._arrays, strict=True):
            output[:count] = array[self._at : self._at + count]
        self._at += count
        return count or int(gr.WORK_DONE)
