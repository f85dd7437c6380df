"""PDUs in, samples out."""

from typing import Any

from ...blocks.native import native, native_design
from ...model.design import Design
from ..signal_options import checked_samples_per_symbol, native_coding
from .block import REFUSED, PacketBlock, checked_queue

_WORDINGS = {
    "refused": "refused {count} input{s}: " + REFUSED,
    "overflow": "dropped {count} packet{s} from a full queue: they come faster than the link sends",
}


class packet_transmitter(PacketBlock):
    """Sends the PDUs that come in on the ports "x1", "x2", ..., each as soon as the air is free.

    Frames are LDPC-coded at `code_rate`: one rate, or one for each message; left out, those of the
    design's plan, or else 1/2. `payload_symbols` keeps frames shorter than they would be. Up to
    `queue` packets of each message wait, and then the oldest is dropped. The output is bursts
    tagged with tx_sob and tx_eob, or with `continuous=True` a stream that has zeros between them.
    The port "problems" gets a dictionary for each packet that is dropped or refused.

    >>> from gnuradio import blocks, gr
    >>> sender = ic.packet_transmitter(ic.design(ic.example(1)))
    >>> sender.send(3, b"only x3 has anything to say")
    >>> sender.finish()
    >>> graph = gr.top_block()
    >>> graph.connect(sender, blocks.null_sink(gr.sizeof_gr_complex))
    >>> graph.run()
    >>> sender.counts(3)["sent"]
    1
    """

    def __init__(
        self,
        design: Design,
        *,
        code_rate: object = None,
        samples_per_symbol: int = 4,
        queue: int = 1024,
        continuous: bool = False,
        payload_symbols: int = 0,
    ) -> None:
        block = native.packet_transmitter.make(
            native_design(design),
            native_coding(design, "ldpc", code_rate, payload_symbols),
            checked_samples_per_symbol(samples_per_symbol),
            checked_queue(queue),
            bool(continuous),
        )
        super().__init__(block, range(1, design.messages + 1), [], transmit=True)

    def send(self, message: int, packet: Any) -> None:
        """Queues bytes as if they had come in on that message's port. For any thread."""
        self._put(message, packet)

    def finish(self) -> None:
        """Ends the stream once every packet that it holds has been sent."""
        self._block.finish()

    def problems(self) -> list[str]:
        """In plain words, what it has not sent."""
        return self._told(_WORDINGS)
