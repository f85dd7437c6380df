"""Blocks that read and write samples through an open file or pipe.

GNU Radio's own file blocks cannot be stopped while a pipe is idle, and lose the cause of a failed
write. These wait in short steps, and keep any error for whoever runs the flowgraph.
"""

import contextlib
import fcntl
import os
import select
import sys
from collections import deque
from collections.abc import Sequence

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..blocks.lifetime import KeptAlive
from ..support.errors import InputError
from .dataset import Span
from .identify import refuse_headers
from .sample_formats import CF32, JUDGED_BYTES, SampleFormat, check_float32

_DONE = -1
# Large calls make Python's share of the work negligible.
_BUFFER_SAMPLES = 1 << 17
_PIPE_BYTES = 1 << 20
_WAIT_MS = 50

Ports = Sequence[NDArray[np.complex64]]


class SampleReader(KeptAlive, gr.sync_block):
    """Reads `spans`, or else all that is left. A last, partial sample is dropped.

    With no `stored_as`, it reads float32, but stops if the first samples cannot be that.
    """

    def __init__(
        self, descriptor: int, stored_as: SampleFormat | None, spans: Sequence[Span] | None = None
    ) -> None:
        super().__init__("sample_reader", None, [np.complex64])
        self.set_min_output_buffer(0, _BUFFER_SAMPLES)
        self.error: OSError | InputError | None = None
        self._descriptor = descriptor
        self._ready = _poller(descriptor, select.POLLIN)
        self._format = stored_as or CF32
        self._unjudged = None if stored_as else b""
        self._spans = deque(spans or ())
        self._left_in_span = sys.maxsize if spans is None else 0
        self._stored = np.empty(_BUFFER_SAMPLES * self._format.size, np.uint8)
        self._cut_sample = np.empty(0, np.uint8)

    def work(self, _inputs: Ports, outputs: Ports) -> int:
        if not self._ready.poll(_WAIT_MS):
            return 0
        size, held = self._format.size, len(self._cut_sample)
        # Samples that need no converting are read into place.
        stored = outputs[0].view(np.uint8) if self._format == CF32 else self._stored
        stored[:held] = self._cut_sample
        try:
            count = self._read(stored[held : len(outputs[0]) * size])
            self._judge(stored[held:][:count])
        except BlockingIOError:
            return 0
        except (OSError, InputError) as error:
            self.error = error
            return _DONE
        if not count:
            return _DONE
        # A pipe may cut a sample in two.
        samples = (held + count) // size
        self._cut_sample = stored[samples * size : held + count].copy()
        self._format.convert(stored[: samples * size], outputs[0][:samples])
        return samples

    def _judge(self, fresh: NDArray[np.uint8]) -> None:
        """Gathers the first bytes after any silence. Nothing fresh means the end."""
        if self._unjudged is None:
            return
        self._unjudged += fresh.tobytes()
        silence = len(self._unjudged) - len(self._unjudged.lstrip(b"\0"))
        self._unjudged = self._unjudged[silence // 16 * 16 :]
        if len(self._unjudged) >= JUDGED_BYTES or not len(fresh):
            gathered, self._unjudged = self._unjudged, None
            refuse_headers(gathered)
            check_float32(gathered)

    def _read(self, room: NDArray[np.uint8]) -> int:
        while not self._left_in_span:
            if not self._spans:
                return 0
            span = self._spans.popleft()
            os.lseek(self._descriptor, span.start, os.SEEK_SET)
            self._left_in_span = span.size
        count = os.readv(self._descriptor, [room[: self._left_in_span].data])
        self._left_in_span -= count
        return count


class SampleWriter(KeptAlive, gr.sync_block):
    """Writes complex float32. A pipe should be non-blocking."""

    def __init__(self, descriptor: int) -> None:
        super().__init__("sample_writer", [np.complex64], None)
        self.error: OSError | None = None
        self._descriptor = descriptor
        self._ready = _poller(descriptor, select.POLLOUT)
        self._sent_of_first = 0

    def work(self, inputs: Ports, _outputs: Ports) -> int:
        if not self._ready.poll(_WAIT_MS):
            return 0
        try:
            count = os.write(self._descriptor, inputs[0].view(np.uint8)[self._sent_of_first :].data)
        except BlockingIOError:
            return 0
        except OSError as error:
            self.error = error
            return _DONE
        samples, self._sent_of_first = divmod(self._sent_of_first + count, inputs[0].itemsize)
        return samples


def _poller(descriptor: int, event: int) -> "select.poll":
    # Only a pipe can be widened, and only up to the system's limit.
    with contextlib.suppress(OSError, AttributeError):
        fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    poller = select.poll()
    poller.register(descriptor, event)
    return poller
