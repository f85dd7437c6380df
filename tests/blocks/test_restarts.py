"""Every symbol block through lock() and unlock(), stop() and start(), and a second run()."""

import time

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.flowgraph import source
from support.splits import split_at

PROBLEM = ic.Problem([ic.Receiver("A", 1, 3)], code=[[1, 2], [3], [2, 3]])
DESIGNS = {
    "psk": ic.design(PROBLEM, "psk", "natural"),
    "bpsk": ic.design(PROBLEM, "bpsk"),
    "split": split_at(np.random.default_rng(0), PROBLEM, [2, 1]),
}
MESSAGES = np.random.default_rng(1).integers(2, size=(3, 3001), dtype=np.uint8)
every_design = pytest.mark.parametrize("kind", DESIGNS)


class Gate(gr.sync_block):
    """Gives its bits up to a mark that the test moves on, and ends with the last."""

    def __init__(self):
        super().__init__("gate", None, [np.uint8] * 3)
        self.given, self.mark = 0, MESSAGES.shape[1]

    def work(self, _, outputs):
        if self.given == MESSAGES.shape[1]:
            return -1
        count = min(len(outputs[0]), self.mark - self.given)
        for output, bits in zip(outputs, MESSAGES, strict=True):
            output[:count] = bits[self.given :][:count]
        self.given += count
        time.sleep(0 if count else 0.001)
        return count


class Chain(gr.top_block):
    def __init__(self, kind, implementation):
        super().__init__()
        design, options = DESIGNS[kind], {"implementation": implementation}
        self.gate, self.counter = Gate(), ic.error_rate()
        self.bits, self.llrs = blocks.vector_sink_b(), blocks.vector_sink_f()
        self.channel, modulator = ic.awgn_channel(design, 40), ic.modulator(design, **options)
        self.hard = ic.demapper(design, "A", **options)
        self.soft = ic.soft_demapper(design, "A", **options)
        for port in range(3):
            self.connect((self.gate, port), (modulator, port))
        self.connect(modulator, self.channel)
        for demapper, sink in (self.hard, self.bits), (self.soft, self.llrs):
            self.connect(self.channel, demapper, sink)
            self.connect((self.gate, 2), (demapper, 1))
        self.connect(self.hard, self.counter)
        self.connect(self.gate, (self.counter, 1))

    def wait_for(self, count):
        deadline = time.monotonic() + 30
        while min(len(self.bits.data()), len(self.llrs.data()), self.counter.bits()) < count:
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def assert_delivered(self, times=1):
        wanted = np.tile(MESSAGES[0], times)
        assert np.array_equal(self.bits.data(), wanted)
        assert np.array_equal(np.array(self.llrs.data()) > 0, wanted)
        assert (self.counter.errors(), self.counter.bits()) == (0, len(wanted))


@pytest.fixture
def chain(kind, implementation):
    made = Chain(kind, implementation)
    yield made
    made.stop()
    made.wait()


@every_design
def test_locking_leaves_the_streams_in_step(chain):
    # unlock() empties every buffer, so the test lets them drain first.
    chain.gate.mark = 0
    chain.start(64)
    for mark in (700, 1401, 2102):
        chain.gate.mark = mark
        chain.wait_for(mark)
        chain.lock()
        if mark == 1401:
            chain.connect(chain.channel, blocks.null_sink(gr.sizeof_gr_complex))
        chain.unlock()
    chain.gate.mark = MESSAGES.shape[1]
    chain.wait()
    chain.assert_delivered()


@every_design
def test_stopping_and_starting_goes_on_in_step(chain):
    chain.gate.mark = 1000
    chain.start()
    chain.wait_for(1000)
    chain.stop()
    chain.wait()
    chain.gate.mark = MESSAGES.shape[1]
    chain.run()
    chain.assert_delivered()


@every_design
def test_a_second_run_is_like_the_first(chain):
    for _ in range(2):
        chain.gate.given = 0
        chain.run()
    chain.assert_delivered(times=2)


@every_design
def test_a_demapper_can_join_a_running_flowgraph(kind, implementation):
    design, graph, sink = DESIGNS[kind], gr.top_block(), blocks.vector_sink_b()
    ones = blocks.vector_source_c([1], True)
    graph.connect(ones, blocks.null_sink(gr.sizeof_gr_complex))
    graph.start()
    try:
        graph.lock()
        demapper = ic.demapper(design, "A", implementation=implementation)
        graph.connect(ones, demapper, sink)
        graph.connect(source(MESSAGES[2]), (demapper, 1))
        graph.unlock()
        deadline = time.monotonic() + 30
        while len(sink.data()) < MESSAGES.shape[1] and time.monotonic() < deadline:
            time.sleep(0.002)
    finally:
        graph.stop()
        graph.wait()
    assert len(sink.data()) == MESSAGES.shape[1]
