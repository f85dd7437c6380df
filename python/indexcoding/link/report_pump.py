"""Carries frame reports from C++ queues to Python, off the scheduler's threads."""

import functools
import itertools
import os
import struct
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..blocks.native import native

_NUMBER = struct.Struct("=Q")
# Waking for each short frame finds the caches cold, and doubles the cost of a report.
_GATHERING_SECONDS = 0.005
_numbers = itertools.count()


class ReportPump:
    """Calls `take` with each report in `queue`, and with None when the flowgraph stops.

    It works for as long as the block that feeds the queue lives, even if Python has let go of that.
    """

    def __init__(self, take: Callable[[Any], None]) -> None:
        bell, pumps = _shared_thread()
        number = next(_numbers)
        self.queue = native.report_queue(bell, number)
        self.failure = ""
        self._take = take
        self._lock = threading.RLock()
        self._depth = 0
        pumps[number] = self
        # Made last, so that at exit it runs before temporary folders are removed.
        weakref.finalize(self, _finish, weakref.ref(self))

    @contextmanager
    def caught_up(self) -> Iterator[None]:
        """Inside it, every report so far has been taken, and no other is."""
        with self._lock:
            self._depth += 1
            try:
                if self._depth == 1:
                    self._drain()
                yield
            finally:
                self._depth -= 1

    def catch_up(self) -> None:
        with self.caught_up():
            pass

    def _drain(self) -> None:
        try:
            for report in self.queue.take():
                try:
                    self._take(report)
                except Exception as error:
                    # The flowgraph waits for the queue, so it has to outlive any fault.
                    self.failure = f"could not handle a frame: {error!r}"
        finally:
            self.queue.done()


@functools.cache
def _shared_thread() -> tuple[int, dict[int, ReportPump]]:
    """A pipe, and the pumps whose numbers come down it. One thread serves every Receiver."""
    bell, pumps = os.open(os.devnull, os.O_WRONLY), dict[int, ReportPump]()

    def start() -> None:
        listening, ringing = os.pipe()
        os.dup2(ringing, bell, inheritable=False)
        os.close(ringing)
        threading.Thread(
            target=_serve, args=[listening, pumps], name="indexcoding-reports", daemon=True
        ).start()

    start()
    # A child inherits the receivers and their descriptor, but not the thread.
    os.register_at_fork(after_in_child=start)
    return bell, pumps


def _serve(listening: int, pumps: dict[int, ReportPump]) -> None:
    while True:
        for (number,) in _NUMBER.iter_unpack(os.read(listening, 256 * _NUMBER.size)):
            is_open = pumps[number].queue.answer()
            with suppress(SystemExit):
                pumps[number].catch_up()
            if not is_open:
                del pumps[number]
        time.sleep(_GATHERING_SECONDS)


def _finish(reference: "weakref.ref[ReportPump]") -> None:
    if pump := reference():
        pump.queue.close()
        pump.catch_up()
