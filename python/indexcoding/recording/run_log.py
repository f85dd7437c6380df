"""What `rx --report` gathers during a run, in bounded memory however long that is."""

from collections import Counter
from typing import Any, Generic, TypeVar

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..blocks.lifetime import KeptAlive
from ..link.frame_tally import counted_as
from .sample_streams import Ports

BINS = 512
# Every sample counts at first. Later, a few of each call keep a fast radio cheap to watch.
_THOROUGH_SEGMENTS = 4096
_SEGMENTS_A_CALL = 8
_CLIPPED = 0.99
_MOST_FRAMES = 4000
_MOST_PICTURES = 16
_SYMBOLS_A_PICTURE = 3000

Item = TypeVar("Item")


class Thinned(Generic[Item]):
    """Evenly spaced items of a series whose length is not known."""

    def __init__(self, most: int) -> None:
        self.items: list[Item] = []
        self.stride = 1
        self._most, self._seen = most, 0

    def wants_next(self) -> bool:
        self._seen += 1
        return (self._seen - 1) % self.stride == 0

    def append(self, item: Item) -> None:
        self.items.append(item)
        if len(self.items) > self._most:
            self.items, self.stride = self.items[::2], 2 * self.stride


class Spectrum(KeptAlive, gr.sync_block):
    """Mean and peak power in each bin, from the lowest frequency up. A full-scale tone is 1."""

    def __init__(self) -> None:
        super().__init__("spectrum", [np.complex64], None)
        self.set_output_multiple(_SEGMENTS_A_CALL * BINS)
        self.samples = self.segments = 0
        self.peak = np.zeros(BINS)
        self._total = np.zeros(BINS)
        self._at_full_scale = self._past_full_scale = 0
        self._window = np.hanning(BINS) / np.hanning(BINS).sum()

    @property
    def mean(self) -> NDArray[np.float64]:
        return self._total / max(self.segments, 1)

    @property
    def clipped(self) -> float:
        """The share of samples whose I or Q is at full scale. Floats that pass it are not cut."""
        return 0 if self._past_full_scale else self._at_full_scale / max(self.segments * BINS, 1)

    def work(self, inputs: Ports, _outputs: Ports) -> int:
        count = len(inputs[0])
        self.samples += count
        rows = inputs[0][: count - count % BINS].reshape(-1, BINS)
        if self.segments >= _THOROUGH_SEGMENTS:
            rows = rows[:: max(len(rows) // _SEGMENTS_A_CALL, 1)]
        rows = rows[np.isfinite(rows).all(axis=1)]
        if len(rows):
            power = np.fft.fftshift(np.abs(np.fft.fft(rows * self._window)) ** 2, axes=1)
            self.segments += len(rows)
            self._total += power.sum(axis=0)
            self.peak = np.maximum(self.peak, power.mean(axis=0))
            parts = np.maximum(np.abs(rows.real), np.abs(rows.imag))
            self._at_full_scale += int(np.sum(parts > _CLIPPED))
            self._past_full_scale += int(np.sum(parts > 2 - _CLIPPED))
        return count


class Frames(KeptAlive, gr.basic_block):
    """Keeps some of a Receiver's `stats` and `symbols`, and counts every frame."""

    def __init__(self) -> None:
        super().__init__("frame_log", None, None)
        self.statuses: Counter[str] = Counter()
        self.slips = self.hit_by_bursts = 0
        # By status, so that thinning never hides a rare failure.
        self.stats: dict[str, Thinned[dict[str, Any]]] = {}
        self.pictures: Thinned[tuple[dict[str, Any], NDArray[np.complex64]]]
        self.pictures = Thinned(_MOST_PICTURES)
        for port in ("stats", "symbols"):
            self.message_port_register_in(pmt.intern(port))
        self.set_msg_handler(pmt.intern("stats"), self.take_stats)
        self.set_msg_handler(pmt.intern("symbols"), self.take_symbols)

    def take_stats(self, stats: Any) -> None:
        status = str(pmt.dict_ref(stats, pmt.intern("status"), pmt.PMT_NIL))
        cut_short = pmt.dict_ref(stats, pmt.intern("cut_short"), pmt.PMT_F)
        status = counted_as(status, pmt.to_bool(cut_short))
        self.statuses[status] += 1
        self.slips += pmt.to_long(pmt.dict_ref(stats, pmt.intern("slips"), pmt.from_long(0)))
        blanked = pmt.dict_ref(stats, pmt.intern("blanked"), pmt.from_double(0))
        self.hit_by_bursts += pmt.to_double(blanked) > 0
        kept = self.stats.setdefault(status, Thinned(_MOST_FRAMES))
        if kept.wants_next():
            kept.append(pmt.to_python(stats))

    def take_symbols(self, pdu: Any) -> None:
        if self.pictures.wants_next():
            symbols = np.array(pmt.c32vector_elements(pmt.cdr(pdu))[:_SYMBOLS_A_PICTURE], "c8")
            self.pictures.append((pmt.to_python(pmt.car(pdu)), symbols))

    def take_the_rest(self) -> None:
        """The scheduler may stop a block while its last messages are still queued."""
        block = self.to_basic_block()
        for port, take in ("stats", self.take_stats), ("symbols", self.take_symbols):
            while block.nmsgs(pmt.intern(port)):
                take(block.delete_head_nowait(pmt.intern(port)))


class RunLog:
    """Connect `spectrum` to the samples as they come, and `watched(receiver)` after any filter."""

    def __init__(
        self,
        path: str,
        source: str,
        samples_per_symbol: int,
        rate: float | None = None,
        symbol_rate: float | None = None,
        offset: float = 0,
    ) -> None:
        self.path, self.source, self.samples_per_symbol = path, source, samples_per_symbol
        self.in_hertz = rate is not None
        # With no rate known, frequencies are in symbol rates and times in symbols.
        self.rate, self.symbol_rate, self.offset = (
            rate or samples_per_symbol,
            symbol_rate or 1,
            offset,
        )
        self.spectrum, self.frames = Spectrum(), Frames()

    def watched(self, receiver: Any) -> Any:
        port = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        both = gr.hier_block2("watched_receiver", port, gr.io_signature(0, 0, 0))
        both.connect(both, receiver)
        for name in ("stats", "symbols"):
            both.msg_connect(receiver, name, self.frames, name)
        return both
