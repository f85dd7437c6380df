"""Silence round a transmission, for any length and scheduler chunk size."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.endpoints import Feed, noise, wait_until


@pytest.mark.parametrize("count", [0, 1, 20_001])
@pytest.mark.parametrize("chunk", [1, 7, 100_000])
def test_the_input_lies_between_its_silences_in_one_burst(count, chunk):
    samples = noise(count).tolist()
    stray = gr.python_to_tag((0, pmt.intern("tx_eob"), pmt.PMT_T))
    source, sink = blocks.vector_source_c(samples, tags=[stray][:count]), blocks.vector_sink_c()
    flowgraph = gr.top_block()
    flowgraph.connect(source, ic.radio_padding(30, 9000), sink)
    flowgraph.run(chunk)
    assert sink.data() == [0] * 30 + samples + [0] * 9000
    tags = [(str(tag.key), tag.offset) for tag in sink.tags()]
    assert tags == [("tx_sob", 0), ("tx_eob", count + 9029)]


def bursts(sink):
    return [str(tag.key) for tag in sink.tags()]


def test_lock_and_unlock_leave_the_burst_whole():
    feed, sink = Feed(), blocks.vector_sink_c()
    flowgraph = gr.top_block()
    flowgraph.connect(feed.block, ic.radio_padding(30, 50), sink)
    flowgraph.start()
    for sent in 130, 230:
        feed.write(np.ones(100))
        wait_until(lambda: len(sink.data()) >= sent)  # noqa: B023
        flowgraph.lock()
        flowgraph.unlock()
    feed.close()
    flowgraph.wait()
    assert sink.data() == [0] * 30 + [1] * 200 + [0] * 50
    assert bursts(sink) == ["tx_sob", "tx_eob"]


def test_a_radio_that_is_started_again_gets_a_new_lead_in():
    feed, sink = Feed(), blocks.vector_sink_c()
    flowgraph = gr.top_block()
    flowgraph.connect(feed.block, ic.radio_padding(30, 50), sink)
    for sent in 130, 260:
        flowgraph.start()
        feed.write(np.ones(100))
        wait_until(lambda: len(sink.data()) >= sent)  # noqa: B023
        flowgraph.stop()
        flowgraph.wait()
    feed.close()
    assert sink.data() == 2 * ([0] * 30 + [1] * 100)


def test_each_run_is_a_burst():
    source, sink = blocks.vector_source_c([1] * 100), blocks.vector_sink_c()
    flowgraph = gr.top_block()
    flowgraph.connect(source, ic.radio_padding(30, 50), sink)
    for _ in range(2):
        source.rewind()
        flowgraph.run()
    assert sink.data() == 2 * ([0] * 30 + [1] * 100 + [0] * 50)
    assert bursts(sink) == 2 * ["tx_sob", "tx_eob"]


@pytest.mark.parametrize("lengths", [(0, 1), (1, -1), (1.5, 1)])
def test_lengths_are_checked(lengths):
    with pytest.raises(ic.InputError, match="whole number, 1 or more"):
        ic.radio_padding(*lengths)
