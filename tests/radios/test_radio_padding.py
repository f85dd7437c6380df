"""Silence round a transmission, for any length and scheduler chunk size."""

import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.endpoints import noise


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


@pytest.mark.parametrize("lengths", [(0, 1), (1, -1), (1.5, 1)])
def test_lengths_are_checked(lengths):
    with pytest.raises(ic.InputError, match="at least 1"):
        ic.radio_padding(*lengths)
