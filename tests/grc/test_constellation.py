import numpy as np
import pytest
from gnuradio import blocks, digital, gr
from gnuradio import indexcoding as ic

from support.flowgraph import run
from support.splits import ring, split_at


@pytest.mark.parametrize("modulation", ["psk", "qam", "bpsk"])
def test_gr_digital_sends_and_decides_exactly_our_points(modulation):
    design = ic.design(ic.example(1), modulation)
    constellation, words = ic.constellation(design), np.arange(len(design.points), dtype=np.uint8)
    (sent,) = run(digital.constellation_encoder_bc(constellation), [words])
    assert np.array_equal(sent, design.points.astype(np.complex64))
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    source = blocks.vector_source_c((1.05 * sent).tolist())
    graph.connect(source, digital.constellation_decoder_cb(constellation), sink)
    graph.run()
    assert sink.data() == list(words)


def test_a_split_design_has_one_for_each_symbol():
    design = split_at(np.random.default_rng(1), ring(6), [3, 2])
    for symbol, part in enumerate(design.parts, 1):
        assert np.allclose(ic.constellation(design, symbol).points(), part.points)
    with pytest.raises(ic.InputError, match="give `symbol`, from 1 to 2"):
        ic.constellation(design)
    with pytest.raises(ic.InputError, match="from 1 to 2, not 0"):
        ic.constellation(design, 0)
