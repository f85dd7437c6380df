import gc
import weakref

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.flowgraph import run

DESIGN = ic.design(ic.example(1), labelling="natural")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ic.encoder(ic.example(1)), "expected a design"),
        (lambda: ic.mapper(DESIGN, implementation="rust"), "choose from cpp, python"),
        (lambda: ic.demapper(DESIGN, "R8"), "no receiver 'R8'"),
        (lambda: ic.demapper(DESIGN, 0), "a number from 1 to 7"),
        (lambda: ic.demapper(DESIGN, "R1", "exact"), "choose from nearest, ml"),
        (lambda: ic.soft_demapper(DESIGN, "R1", "ml"), "choose from exact, max-log"),
        (lambda: ic.soft_demapper(DESIGN, "R1", noise_variance=0), "positive, finite"),
        (lambda: ic.soft_demapper(DESIGN, "R1", side_information="soft"), "bits, llr"),
        (lambda: ic.awgn_channel(DESIGN, np.nan), "number of dB"),
        (lambda: ic.awgn_channel(DESIGN, 3, "snr"), "esn0, ebn0"),
        (lambda: ic.awgn_channel(DESIGN, seed=-1), "seed"),
    ],
)
def test_a_wrong_argument_is_named(make, cause):
    with pytest.raises(ic.InputError, match=cause):
        make()


def test_a_receiver_can_be_numbered(implementation):
    block = ic.demapper(DESIGN, 3, implementation=implementation)
    assert block.input_signature().min_streams() == 1 + len(DESIGN.receiver("R3").knows)


def test_a_block_needs_no_reference_but_the_flowgraph(implementation):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(
        blocks.vector_source_s([3]), ic.mapper(DESIGN, implementation=implementation), sink
    )
    ic.encoder(DESIGN, implementation=implementation)
    gc.collect()
    graph.run()
    assert sink.data() == pytest.approx([DESIGN.points[3]])


def test_a_python_block_is_freed_after_its_flowgraph():
    block = ic.mapper(DESIGN, implementation="python")
    run(block, [np.zeros(3, np.int16)])
    watched = weakref.ref(block)
    del block
    ic.encoder(DESIGN, implementation="python")
    gc.collect()
    assert watched() is None


def test_a_rule_of_ones_own():
    class Farthest(ic.NumpyDemapper):
        def decide(self, log_likelihoods, wanted_bits):
            return wanted_bits[:, log_likelihoods.argmin(axis=1)]

    # R1 has two candidates, so the farther is always the wrong one.
    known = np.zeros((6, 2), np.uint8)
    symbols = DESIGN.points[[0b0000, 0b1000]].astype(np.complex64)
    assert run(Farthest(DESIGN, "R1"), [symbols, *known])[0].tolist() == [1, 0]
