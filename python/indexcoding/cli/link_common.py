"""What `tx` and `rx` share."""

import argparse
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

from ..model.waveform import DEFAULT_SPS
from ..support.errors import printable


def add_link_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "design", metavar="PLAN", help="the schedule or design, the same file at both ends"
    )
    parser.add_argument(
        "--sps",
        type=int,
        default=DEFAULT_SPS,
        metavar="N",
        help="samples per symbol, from 2 to 64 (default: %(default)s)",
    )


def run_flowgraph(source: Any, sink: Any, keep_going: Callable[[], bool]) -> bool:
    """Runs until the stream ends or `keep_going`, which is polled, says no. True if interrupted."""
    from gnuradio import gr

    top = gr.top_block()
    top.connect(source, sink)
    # A flag, not an exception: the flowgraph must be stopped and waited for in every case.
    interrupted: list[int] = []
    handlers = {
        number: signal.signal(number, lambda caught, _: interrupted.append(caught))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    waiter = threading.Thread(target=top.wait)
    try:
        top.start()
        waiter.start()
        while waiter.is_alive() and not interrupted and keep_going():
            waiter.join(0.02)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if waiter.is_alive():
            top.stop()
            waiter.join()
    return bool(interrupted)


def complain(text: str) -> None:
    print(f"gr_indexcoding: {printable(text)}", file=sys.stderr)
