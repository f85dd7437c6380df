"""A block that counts bit errors and reports their running rate."""

import threading
from collections import deque
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..support.numbers import whole_number
from .lifetime import KeptAlive


class error_rate(KeptAlive, gr.basic_block):
    """Compares the bits on input 0 with the true ones on input 1.

    After every `interval` bits it puts the error rate on its float output, which may be left
    unconnected. The rate covers the last `window` bits, rounded up to whole intervals, or with
    0 every bit since the last reset. Any message on the `reset` port starts the count afresh.

    >>> from gnuradio import blocks, gr
    >>> graph, counter = gr.top_block(), ic.error_rate()
    >>> graph.connect(blocks.vector_source_b([0, 1, 1, 1]), (counter, 0))
    >>> graph.connect(blocks.vector_source_b([0, 1, 0, 1]), (counter, 1))
    >>> graph.run()
    >>> counter.errors(), counter.bits(), counter.rate()
    (1, 4, 0.25)
    """

    def __init__(self, window: int = 0, interval: int = 1000) -> None:
        self._interval = whole_number("interval", interval, 1, None)
        self._window = -(-whole_number("window", window, 0, None) // self._interval)
        super().__init__("error_rate", [np.uint8, np.uint8], gr.py_io_signature(0, 1, [np.float32]))
        self._lock = threading.Lock()
        self.reset()
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.message_port_register_in(pmt.intern("reset"))
        self.set_msg_handler(pmt.intern("reset"), self._on_reset)
        # The handler is called by name. Kept here, it makes a cycle that holds on to buffers.
        self.msg_handlers.clear()

    def errors(self) -> int:
        """The wrong bits since the last reset."""
        return self._errors

    def bits(self) -> int:
        """The bits compared since the last reset."""
        return self._bits

    def rate(self) -> float:
        """errors() over bits(), or 0 before the first bit."""
        with self._lock:
            return self._errors / max(self._bits, 1)

    def reset(self) -> None:
        with self._lock:
            self._errors = self._bits = 0
            # The error count at the end of each interval in the window, and just before it.
            self._marks = deque([0], maxlen=self._window + 1)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [1] * ninputs

    def general_work(self, input_items: list[Any], output_items: list[Any]) -> int:
        decided, true = input_items
        count = min(len(decided), len(true))
        rates = []
        with self._lock:
            filled = self._bits % self._interval
            if output_items:
                count = min(count, len(output_items[0]) * self._interval - filled)
            wrong = (decided[:count] ^ true[:count]) & 1
            start = 0
            if output_items:
                for stop in range(self._interval - filled, count + 1, self._interval):
                    self._count(wrong[start:stop])
                    rates.append(self._close_interval())
                    start = stop
                output_items[0][: len(rates)] = rates
            self._count(wrong[start:])
        self.consume_each(count)
        return len(rates)

    def _count(self, wrong: Any) -> None:
        self._errors += int(np.count_nonzero(wrong))
        self._bits += len(wrong)

    def _close_interval(self) -> float:
        if not self._window:
            return self._errors / self._bits
        self._marks.append(self._errors)
        return (self._errors - self._marks[0]) / ((len(self._marks) - 1) * self._interval)

    def _on_reset(self, _message: Any) -> None:
        self.reset()
