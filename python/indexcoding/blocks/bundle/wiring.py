"""What the blocks of this package share."""

from collections.abc import Sequence
from typing import Any

from gnuradio import blocks, gr

WORK_DONE = -1


def signature(*sizes: int) -> Any:
    """Exactly these ports, by their item sizes."""
    if not sizes:
        return gr.io_signature(0, 0, 0)
    return gr.io_signature.makev(len(sizes), len(sizes), list(sizes))


def picker(messages: int, outputs: Sequence[Sequence[int]], size: int = gr.sizeof_char) -> Any:
    """Takes a bundle, and puts a vector of the listed messages on each output."""
    if not outputs:
        return blocks.null_sink(size * messages)
    return blocks.vector_map(size, [messages], [[[0, m - 1] for m in o] for o in outputs])
