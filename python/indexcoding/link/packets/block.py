"""What the Packet Transmitter and the Packet Receiver have in common."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from gnuradio import gr

from ...blocks.native import pass_ports
from ...support.errors import InputError, printable
from ...support.numbers import whole_number

MAX_PACKET_BYTES = 65535
REFUSED = f"not a PDU of 1 to {MAX_PACKET_BYTES} bytes"


class PacketBlock(gr.hier_block2):
    """Has the ports of the compiled block inside it."""

    def __init__(
        self, block: Any, inputs: Iterable[int], outputs: Iterable[str], *, transmit: bool
    ) -> None:
        port, no_port = gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        signatures = (no_port, port) if transmit else (port, no_port)
        super().__init__(f"indexcoding_{block.name()}", *signatures)
        self._block, self._inputs = block, tuple(inputs)
        self.connect(*((block, self) if transmit else (self, block)))
        pass_ports(self, block, [f"x{message}" for message in self._inputs], [*outputs, "problems"])

    def counts(self, message: int | None = None) -> Counter[str]:
        """How often each event has happened, to one message or to all."""
        counts: Counter[str] = Counter()
        for (event, subject), count in self._block.counts().items():
            if message in (None, subject):
                counts[event] += count
        return counts

    def _put(self, message: int, packet: Any) -> None:
        if isinstance(message, bool) or message not in self._inputs:
            listed = ", ".join(map(str, self._inputs)) or "none"
            raise InputError(f"there is no input for message {message!r}: this block has {listed}")
        try:
            view = memoryview(packet)
        except (TypeError, ValueError):
            view = None
        if view is None or view.itemsize != 1:
            raise InputError(
                f"a packet must be bytes or an array of bytes, not this {type(packet).__name__}"
            )
        if not 1 <= view.nbytes <= MAX_PACKET_BYTES:
            raise InputError(f"a packet has 1 to {MAX_PACKET_BYTES} bytes, not {view.nbytes}")
        self._block.put(int(message), view.tobytes())

    def _told(self, wordings: Mapping[str, str]) -> list[str]:
        """Any failure, then each event that has a wording, with its {count} and plural {s}."""
        failure, counts = self._block.failure(), self._block.counts()
        return [printable(failure)] * bool(failure) + [
            f"x{message}: " * bool(message) + wording.format(count=count, s="s" * (count > 1))
            for wanted, wording in wordings.items()
            for (event, message), count in counts.items()
            if event == wanted
        ]


def checked_queue(value: object) -> int:
    return whole_number("queue", value, 1, 1_000_000)
