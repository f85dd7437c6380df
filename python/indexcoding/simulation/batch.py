"""One batch of a simulation, as a flowgraph."""

from dataclasses import dataclass
from typing import Any

from gnuradio import blocks, gr

from ..blocks.basic import demapper, encoder, mapper
from ..blocks.channel import unaligned
from ..blocks.error_rate import error_rate
from ..model.channel_model import Channel
from ..model.design import Design
from ..model.receiver import Receiver
from .sources import GaussianSource, MessageSource, gain_source

# Long buffers mean few calls into the Python blocks.
_BUFFER_ITEMS = 1 << 17


@dataclass(frozen=True)
class Batch:
    design: Design
    channel: Channel
    noise_variance: float
    codewords: int
    seed: tuple[int, ...]


def count_errors(batch: Batch, receivers: list[Receiver], rule: str) -> dict[tuple[str, int], int]:
    """The errors in each wanted message, by receiver's name and message."""
    top, design, size = gr.top_block(), batch.design, batch.codewords
    samples = design.symbols_per_codeword
    messages = MessageSource([*batch.seed, 1], design.messages, size)
    noise = GaussianSource([*batch.seed, 2], size * samples, batch.noise_variance)
    encode, modulate, received = encoder(design), mapper(design), unaligned(blocks.add_cc())
    stages = [messages, noise, modulate, received]
    # An item of a split design's encoder is a whole vector, so its own buffer is long enough.
    stages += [] if design.is_split else [encode]
    for port in range(design.messages):
        top.connect((messages, port), (encode, port))
    top.connect(noise, (received, 1))
    gains = []
    if batch.channel.fades:
        gains.append(gain_source([*batch.seed, 3], batch.channel, size, samples))
        fade = unaligned(blocks.multiply_cc())
        stages += [*gains, fade]
        top.connect(encode, modulate, fade, received)
        top.connect(gains[0], (fade, 1))
    else:
        top.connect(encode, modulate, received)
    counters = {}
    for receiver in receivers:
        demap = demapper(
            design, receiver.name, rule, batch.noise_variance, channel_gain=bool(gains)
        )
        stages.append(demap)
        inputs = [received, *((messages, known - 1) for known in receiver.knows), *gains]
        # GNU Radio's cast takes half a millisecond, and connect() would repeat it for every port.
        cast = demap.to_basic_block()
        for port, source in enumerate(inputs):
            top.connect(source, (cast, port))
        for port, wanted in enumerate(receiver.wants):
            counter = counters[receiver.name, wanted] = error_rate()
            top.connect((cast, port), counter)
            top.connect((messages, wanted - 1), (counter, 1))
    for stage in stages:
        # Port by port, because the call for all ports logs to standard output.
        for port in range(max(stage.output_signature().min_streams(), 1)):
            stage.set_min_output_buffer(port, min(_BUFFER_ITEMS, size))
    _run(top)
    if any(counter.bits() != size for counter in counters.values()):
        raise RuntimeError("the simulation's flowgraph stopped early")
    return {key: counter.errors() for key, counter in counters.items()}


def _run(top: Any) -> None:
    # GNU Radio would swallow Ctrl-C.
    top.handle_sigint = False
    try:
        top.run()
    except KeyboardInterrupt:
        top.stop()
        top.wait()
        raise
