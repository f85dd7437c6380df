"""The demappers ask for long buffers, which must never hold an item back."""

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.flowgraph import source
from support.theory import uncoded


@pytest.mark.parametrize(("limit", "long_buffers"), [(None, True), (4096, False)])
def test_every_item_comes_out_in_every_run(limit, long_buffers):
    design = ic.design(uncoded(2, wants=[1, 2]))
    symbols = source(design.points[[1, 2, 3]].astype(np.complex64))
    demapper, sinks = ic.demapper(design, "R1"), [blocks.vector_sink_b() for _ in range(2)]
    if limit:
        demapper.set_max_output_buffer(limit)
    demapper.set_max_noutput_items(2)
    graph = gr.top_block()
    graph.connect(symbols, demapper, sinks[0])
    graph.connect((demapper, 1), sinks[1])
    for _ in range(2):
        graph.run()
        symbols.rewind()
    assert [list(sink.data()) for sink in sinks] == [[0, 1, 1] * 2, [1, 0, 1] * 2]
    assert demapper.output_multiple() == 1
    assert (symbols.max_output_buffer(0) >= 65536) == long_buffers
