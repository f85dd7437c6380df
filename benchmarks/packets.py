"""Latency, goodput and range of the packet blocks, on the two-way relay's design."""

import resource
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import gr
from gnuradio import indexcoding as ic

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.packets import heard, noisy, packets_of, relay_design, samples_of

SIZES = (1, 100, 1500)
SYMBOL_RATE = 500e3
TRIALS = 40


class Doorbell(gr.basic_block):
    def __init__(self) -> None:
        super().__init__("doorbell", None, None)
        self.rung = threading.Semaphore(0)
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.ring)

    def ring(self, _pdu: object) -> None:
        self.rung.release()


def processor_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_SELF)[:2])


def delays_ms(size: int) -> list[float]:
    """From send() to the PDU with no throttle between: the median wait, and processor time."""
    sender, listener = (
        ic.packet_transmitter(relay_design()),
        ic.packet_receiver(relay_design(), "A"),
    )
    graph, bell = gr.top_block(), Doorbell()
    graph.connect(sender, listener)
    graph.msg_connect(listener, "x2", bell, "in")
    graph.start()
    delays = []
    for packet in packets_of([size] * TRIALS):
        time.sleep(0.01)
        start, spent = time.perf_counter(), processor_seconds()
        sender.send(2, packet)
        bell.rung.acquire()
        delays.append((time.perf_counter() - start, processor_seconds() - spent))
    graph.stop()
    graph.wait()
    return list(1000 * np.median(delays, axis=0))


def threshold_db(size: int) -> float:
    """The Es/N0 at which nine lone packets in ten arrive, to an eighth of a decibel."""
    bursts = [samples_of(relay_design(), {2: [packet]}) for packet in packets_of([size] * TRIALS)]
    low, high = -3.0, 1.0
    while high - low > 0.125:
        middle = (low + high) / 2
        arrived = heard(noisy(np.concatenate(bursts), middle), relay_design(), "A").packets(2)
        low, high = (low, middle) if len(arrived) >= 0.9 * TRIALS else (middle, high)
    return high


def main() -> None:
    gr.logging().set_default_level(gr.log_levels.err)
    print(
        "bytes  burst, symbols  on air, ms  blocks, ms  processor, ms  busy, bit/symbol  Es/N0, dB"
    )
    for size in SIZES:
        lone = len(samples_of(relay_design(), {2: packets_of([size])})) / 4
        count = min(30_000 // size, 400)
        busy = samples_of(relay_design(), dict.fromkeys((1, 2), packets_of([size] * count)))
        goodput = 8 * size * count / (len(busy) / 4)
        wait, spent = delays_ms(size)
        print(
            f"{size:5}  {lone:14.0f}  {1000 * lone / SYMBOL_RATE:10.1f}  {wait:10.1f}"
            f"  {spent:13.1f}  {goodput:16.3f}  {threshold_db(size):9.2f}"
        )


if __name__ == "__main__":
    main()
