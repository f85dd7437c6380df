"""Carries frame reports from C++ queues to Python, off the scheduler's threads."""

import ctypes
import functools
import os
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..blocks.native import native

# Waking for each short frame finds the caches cold, and doubles the cost of a report.
_GATHERING_SECONDS = 0.005


class ReportPump:
    """Calls `take` with each report in `queue`, and with None when the flowgraph stops.

    It works for as long as the block that feeds the queue lives, even if Python has let go of that.
    """

    def __init__(self, take: Callable[[Any], None]) -> None:
        self.queue = native.report_queue()
        self.failure = ""
        self._take = take
        self.forget_holder()
        _served_pumps().add(self)
        # Made last, so that at exit it runs before temporary folders are removed.
        weakref.finalize(self, _finish, weakref.ref(self))

    def forget_holder(self) -> None:
        self._lock = threading.RLock()
        self._depth = 0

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
def _served_pumps() -> set[ReportPump]:
    """One thread serves every Receiver."""
    pumps = set[ReportPump]()

    def start() -> None:
        # A forked child inherits the pumps, but not the thread that may have held their locks.
        for pump in pumps:
            pump.forget_holder()
        threading.Thread(
            target=_serve, args=[pumps], name="indexcoding-reports", daemon=True
        ).start()

    start()
    os.register_at_fork(after_in_child=start)
    return pumps


def _serve(pumps: set[ReportPump]) -> None:
    # Through ctypes, since Python's exit may end this thread, which C++ frames do not survive.
    libc, bell = ctypes.CDLL(None), ctypes.c_void_p(native.report_queue.bell())
    while True:
        libc.sem_wait(bell)
        while libc.sem_trywait(bell) == 0:
            pass
        _answer(pumps)
        time.sleep(_GATHERING_SECONDS)


def _answer(pumps: set[ReportPump]) -> None:
    for pump in tuple(pumps):
        if pump.queue.answer():
            if pump.queue.is_closed():
                pumps.remove(pump)
            with suppress(SystemExit):
                pump.catch_up()


def _finish(reference: "weakref.ref[ReportPump]") -> None:
    if pump := reference():
        pump.queue.close()
        pump.catch_up()
