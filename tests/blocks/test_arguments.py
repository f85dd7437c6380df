import gc
import subprocess
import sys
import tracemalloc
import weakref

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.flowgraph import run
from support.theory import uncoded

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
        (lambda: ic.modulator(DESIGN, length_tag=None), "length tag must be a key"),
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


@pytest.mark.parametrize("error", [ZeroDivisionError("my slip"), SystemExit("my slip")])
def test_an_exception_in_a_rule_ends_the_run(error, capsys):
    class Broken(ic.NumpyDemapper):
        def decide(self, log_likelihoods, wanted_bits):
            raise error

    graph, block = gr.top_block(), Broken(DESIGN, "R7")
    graph.connect(blocks.null_source(gr.sizeof_gr_complex), block, blocks.null_sink(1))
    graph.run()
    assert block.failure() is error
    assert "in decide" in (printed := capsys.readouterr().err) and "my slip" in printed


@pytest.mark.parametrize("side_information", ["bits", "llr"])
def test_numpy_demaps_long_bpsk_in_little_memory(side_information):
    design = ic.design(uncoded(10, wants=[1]), "bpsk")
    block = ic.NumpySoftDemapper(design, 1, "max-log", side_information=side_information)
    tracemalloc.start()
    try:
        (llrs,) = run(block, [np.ones(10 * 300, np.complex64)])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert llrs == pytest.approx([40] * 300)
    # All 300 codewords at once took 128 MB.
    assert peak < 25e6


def test_packed_bytes_get_one_warning():
    # GNU Radio's log goes past Python's streams.
    program = """
from gnuradio import blocks, gr, indexcoding as ic
design = ic.Design(ic.parse_problem("(1|2),(2|1)"), [[1, 2]], "psk", [1, -1])
for implementation in ("cpp", "python"):
    for second in ([0, 1] * 15000, [0] * 20000 + list(b"text") * 2500):
        graph, block = gr.top_block(), ic.modulator(design, implementation=implementation)
        graph.connect(blocks.vector_source_b([1] * 30000), (block, 0), blocks.null_sink(8))
        graph.connect(blocks.vector_source_b(second), (block, 1))
        graph.run(1000)
"""
    log = subprocess.check_output(
        [sys.executable, "-c", program], stderr=subprocess.STDOUT, text=True
    )
    assert log.count("Unpack K Bits") == log.count("x2 has bytes other than 0 and 1") == 2
