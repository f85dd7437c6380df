"""Latency, goodput and range of the packet blocks on the two-way relay, then ping and TCP."""

import sys
import threading
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import gr
from gnuradio import indexcoding as ic

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import namespaces
from support.grc import example_program
from support.packets import heard, noisy, packets_of, relay_design, relay_schedule, samples_of

SIZES = (1, 100, 1500)
TRIALS = 40
TCP_BYTES = 2_000_000


class Doorbell(gr.basic_block):
    def __init__(self) -> None:
        super().__init__("doorbell", None, None)
        self.rung = threading.Semaphore(0)
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.ring)

    def ring(self, _pdu: object) -> None:
        self.rung.release()


def processor_ms(design: ic.Design | ic.Schedule, size: int) -> float:
    """The median from send() to the PDU."""
    sender, listener = ic.packet_transmitter(design), ic.packet_receiver(design, "A")
    graph, bell = gr.top_block(), Doorbell()
    graph.connect(sender, listener)
    graph.msg_connect(listener, "x2", bell, "in")
    graph.start()
    spent = []
    for packet in packets_of([size] * TRIALS):
        time.sleep(0.01)
        before = time.process_time()
        sender.send(2, packet)
        bell.rung.acquire()
        spent.append(time.process_time() - before)
    graph.stop()
    graph.wait()
    return 1000 * float(np.median(spent))


def threshold_db(design: ic.Design | ic.Schedule, size: int, high: float) -> float:
    """The Es/N0 at which nine lone packets in ten arrive, to an eighth of a decibel."""
    bursts = [samples_of(design, {2: [packet]}) for packet in packets_of([size] * TRIALS)]
    low = -3.0
    while high - low > 0.125:
        middle = (low + high) / 2
        arrived = heard(noisy(np.concatenate(bursts), middle), design, "A").packets(2)
        low, high = (low, middle) if len(arrived) >= 0.9 * TRIALS else (middle, high)
    return high


def print_blocks() -> None:
    print("relay     bytes  burst, symbols  processor, ms  Es/N0, dB  busy, bit/symbol")
    for name, design, high in ("design", relay_design(), 1), ("schedule", relay_schedule(), 29):
        for size in SIZES:
            lone = len(samples_of(design, {2: packets_of([size])})) / 4
            print(
                f"{name:8}  {size:5}  {lone:14.0f}  {processor_ms(design, size):13.1f}"
                f"  {threshold_db(design, size, high):9.2f}"
                f"  {ic.packet_transmitter(design).goodput(size)[1]:16.3f}"
            )


def print_ip() -> None:
    if not namespaces.can_make_them():
        print("ping and TCP need the privilege to make network namespaces and TUN devices")
        return
    with namespaces.joined(example_program("ip_relay")) as (relay, a, b):
        print(relay.printed.splitlines()[-1])
        trips = namespaces.round_trips_ms(a, TRIALS)
        print(f"ping: median {np.median(trips):.0f} ms, least {min(trips):.0f} ms")
        seconds = namespaces.echo_seconds(a, b, TCP_BYTES)
        print(f"TCP: {8e-6 * TCP_BYTES / seconds:.2f} Mbit/s each way at once")
        print(relay.end(), end="")


if __name__ == "__main__":
    gr.logging().set_default_level(gr.log_levels.err)
    if sys.argv[1:] != ["ip"]:
        print_blocks()
    print_ip()
