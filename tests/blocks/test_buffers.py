"""The demappers ask for long buffers, which must never hold an item back."""

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.theory import uncoded


class Burst(gr.sync_block):
    """Sends its symbols once in each run, and notes how much room it was offered."""

    def __init__(self, symbols):
        super().__init__("burst", None, [np.complex64])
        self.symbols, self.rooms = symbols, []

    def work(self, _, outputs):
        if self.nitems_written(0):
            return -1
        self.rooms.append(len(outputs[0]))
        outputs[0][: len(self.symbols)] = self.symbols
        return len(self.symbols)


@pytest.mark.parametrize(("limit", "long_buffers"), [(None, True), (4096, False)])
def test_every_item_comes_out_in_every_run(limit, long_buffers):
    design = ic.design(uncoded(2, wants=[1, 2]))
    burst = Burst(design.points[[1, 2, 3]])
    demapper, sinks = ic.demapper(design, "R1"), [blocks.vector_sink_b() for _ in range(2)]
    if limit:
        demapper.set_max_output_buffer(limit)
    demapper.set_max_noutput_items(2)
    graph = gr.top_block()
    graph.connect(burst, demapper, sinks[0])
    graph.connect((demapper, 1), sinks[1])
    for _ in range(2):
        graph.run()
    assert [list(sink.data()) for sink in sinks] == [[0, 1, 1] * 2, [1, 0, 1] * 2]
    assert demapper.output_multiple() == 1
    assert [room >= 32768 for room in burst.rooms] == [long_buffers] * 2
