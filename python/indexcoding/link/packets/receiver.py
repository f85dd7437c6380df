"""Samples and known PDUs in, wanted PDUs out."""

from collections.abc import Callable
from typing import Any

from gnuradio import gr

from ...blocks.native import native, native_for_link
from ...model.design import Design
from ...model.schedule import Schedule
from ...support.numbers import checked_number
from ..findings import Diagnosis
from ..report_pump import ReportPump
from ..signal_options import checked_frequency_range, checked_samples_per_symbol
from .block import REFUSED, PacketBlock, checked_queue

_FOREIGN_FRAMES = "other_design", "other_mode", "other_version"
# The likeliest cause first.
_WORDINGS = {
    "refused": "refused {count} input{s}: " + REFUSED,
    "overflow": "dropped {count} known packet{s} from a full queue, unheard on the air",
    "missing_side_information": "{count} frame{s} needed a known packet that did not come in time",
    "lost": "lost {count} packet{s}",
    "gap": "packets may have been lost uncounted, in {count} gap{s} in the frames",
    "cut_short": "the stream ended inside a packet",
}


class packet_receiver(PacketBlock):
    """Gives one receiver's wanted packets as PDUs on ports such as "x1": whole, and in order.

    Each known message has an input port for the packets that the transmitter gets. They may come
    up to `queue` packets early, or `wait` seconds late. Carriers are sought up to
    `max_frequency_offset` symbol rates away. Give `sample_rate`, in Hz, behind a live radio, so
    that it can notice falling behind. `warn` gets each finding about the radio as it shows; by
    default it goes to GNU Radio's log. The port "problems" gets a dictionary for each loss, and
    "stats" and "symbols" are those of `receiver`.

    >>> import pmt
    >>> from gnuradio import blocks, gr
    >>> design = ic.design(ic.Problem([ic.Receiver("A", 2, knows=1), ic.Receiver("B", 1, knows=2)]))
    >>> relay, a = ic.packet_transmitter(design), ic.packet_receiver(design, "A")
    >>> relay.send(1, b"from A")
    >>> relay.send(2, b"from B")
    >>> relay.finish()
    >>> a.know(1, b"from A")
    >>> graph, heard = gr.top_block(), blocks.message_debug()
    >>> graph.connect(relay, a)
    >>> graph.msg_connect(a, "x2", heard, "store")
    >>> graph.run()
    >>> bytes(pmt.u8vector_elements(pmt.cdr(heard.get_message(0))))
    b'from B'
    """

    def __init__(
        self,
        design: Design | Schedule,
        receiver: str | int,
        *,
        samples_per_symbol: int = 4,
        queue: int = 4096,
        wait: float = 0.5,
        max_frequency_offset: float = 0.25,
        sample_rate: float | None = None,
        warn: Callable[[str], object] | None = None,
    ) -> None:
        compiled, chosen = native_for_link(design), design.receiver(receiver)
        sps = checked_samples_per_symbol(samples_per_symbol)
        queue, wait = checked_queue(queue), checked_wait(wait)
        findings = Diagnosis(design, chosen.name, sps, warn or gr.logger("packet_receiver").warn)
        pump = ReportPump(lambda report: findings.take(report, report.blocks) if report else None)
        block = native.packet_receiver.make(compiled, chosen.name, sps, queue, wait, pump.queue)
        block.frames().set_max_frequency_offset(checked_frequency_range(max_frequency_offset, sps))
        if sample_rate:
            block.frames().set_sample_rate(checked_number("sample_rate", sample_rate, 1, 1e12))
        outputs = [*(f"x{message}" for message in chosen.wants), "stats", "symbols"]
        super().__init__(block, chosen.knows, outputs, transmit=False)
        self.wants = chosen.wants
        self._frames, self._pump, self._findings = block.frames(), pump, findings
        findings.watch(self._frames)

    def know(self, message: int, packet: Any) -> None:
        """Takes bytes as if they had come in on that known message's port. For any thread."""
        self._put(message, packet)

    def findings(self) -> list[str]:
        """In plain words, what it has noticed about the radio, whether or not that did harm."""
        with self._pump.caught_up():
            return self._findings.findings()

    def problems(self) -> list[str]:
        """In plain words, what has gone missing and why."""
        with self._pump.caught_up():
            counts = self.counts()
            # While its own frames come, lost packets say more than failed frames do.
            if counts["frames"] and not any(counts[event] for event in _FOREIGN_FRAMES):
                causes = self._findings.harmful()
            else:
                causes = self._findings.problems("files or test messages, not packets")
            return causes + self._told(_WORDINGS)


def checked_wait(value: object) -> float:
    return checked_number("wait, in seconds,", value, 0, 10)
