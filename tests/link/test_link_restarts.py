"""The Transmitter and Receiver through lock() and a second run."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.link import FRAME, example_design, good_positions, receive, transmit

CODINGS = pytest.mark.parametrize("coding", [{}, {"fec": "ldpc", "payload_symbols": 4000}])
FRAMES = 24


class Link:
    """Slow enough to be caught on its way, with every buffer full."""

    def __init__(self, coding, frames=FRAMES):
        self.sender = ic.transmitter(example_design(), test=True, frames=frames, **coding)
        self.receiver = ic.receiver(example_design(), "R2", test=True)
        self.graph, self.store = gr.top_block(), blocks.message_debug()
        self.throttle = blocks.throttle(gr.sizeof_gr_complex, 2e6)
        self.graph.connect(self.sender, blocks.copy(8), self.throttle, self.receiver)
        self.graph.msg_connect(self.receiver, "stats", self.store, "store")

    def wait_for(self, frames):
        deadline = time.monotonic() + 30
        while self.store.num_messages() < frames:
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def positions(self):
        count = self.store.num_messages()
        return good_positions(pmt.to_python(self.store.get_message(i)) for i in range(count))


@CODINGS
def test_a_lock_loses_no_frame_and_repeats_few(coding):
    # So many that the Transmitter, which is a buffer ahead, is still at work at both locks.
    link = Link(coding, 2 * FRAMES)
    link.graph.start()
    for frames in 3, 10:
        link.wait_for(frames)
        link.graph.lock()
        link.graph.unlock()
    link.graph.wait()
    assert set(link.positions()) == set(range(2 * FRAMES))
    assert len(link.positions()) < 2 * FRAMES + 6


@CODINGS
def test_a_lock_after_the_last_frame_was_made_loses_none(coding):
    link = Link(coding)
    link.graph.start()
    link.wait_for(FRAMES - 5)
    link.graph.lock()
    link.graph.unlock()
    link.graph.wait()
    assert set(link.positions()) == set(range(FRAMES))


@CODINGS
def test_a_second_run_sends_the_same_samples(coding):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(ic.transmitter(example_design(), [b"again"] * 7, **coding), sink)
    graph.run()
    first = sink.data()
    sink.reset()
    graph.run()
    assert first and sink.data() == first


def test_each_run_counts_its_own_samples():
    samples = np.concatenate([np.zeros(1000), transmit(example_design(), test=True, frames=2)])
    receiver = ic.receiver(example_design(), "R2", test=True)
    for _ in range(2):
        starts = [frame["sample"] for frame in receive(samples, receiver)]
        # The pulse peaks 24 symbols after it begins.
        assert starts == pytest.approx([1096, 1096 + FRAME], abs=0.5)
