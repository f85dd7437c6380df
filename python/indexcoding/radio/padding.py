"""Silence before and after a transmission, for radios that lose both ends."""

from typing import Any

from ..blocks.native import native
from ..support.numbers import whole_number

# SoapyHackRF moves samples in buffers of this size. The first 4 never reach the air. At the end,
# a partial one, 15 queued and 4 on their way over USB are thrown away.
_HACKRF_BUFFER = 1 << 17
LEAD_IN = 8 * _HACKRF_BUFFER
TAIL = 21 * _HACKRF_BUFFER


def radio_padding(lead_in: int = LEAD_IN, tail: int = TAIL) -> Any:
    """A block that sends `lead_in` zeros, its input, and `tail` zeros once the input has ended.

    The whole is tagged as one burst, with tx_sob and tx_eob; other tags are dropped. The defaults
    suit a HackRF at any rate.

    >>> from gnuradio import blocks, gr
    >>> graph, sink = gr.top_block(), blocks.vector_sink_c()
    >>> graph.connect(blocks.vector_source_c([1j]), ic.radio_padding(2, 1), sink)
    >>> graph.run()
    >>> list(sink.data())
    [0j, 0j, 1j, 0j]
    """
    return native.radio_padding(
        whole_number("lead_in", lead_in, 1, None), whole_number("tail", tail, 1, None)
    )
