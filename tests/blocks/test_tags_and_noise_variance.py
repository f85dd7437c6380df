import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.flowgraph import run, run_tagged
from support.splits import split_at

# A wants x1 and x2, and knows x3.
PROBLEM = ic.Problem([ic.Receiver("A", [1, 2], 3)], code=[[1, 3], [2], [3]])
COUNT = 5000


def inputs_for(design):
    rng = np.random.default_rng(0)
    samples = rng.normal(size=(COUNT * design.symbols_per_codeword, 2)) @ [1, 1j]
    return [samples.astype(np.complex64), rng.integers(2, size=COUNT, dtype=np.uint8)]


@pytest.mark.parametrize("chunk", [7, 10**6])
def test_packet_tags_stay_on_their_codewords(chunk, modulation, implementation):
    design = ic.design(PROBLEM, modulation, "natural")
    rate = design.symbols_per_codeword
    lengths = np.random.default_rng(0).integers(1, 90, 50).tolist()
    packets = [(sum(lengths[:i]), "length", n) for i, n in enumerate(lengths)]
    expected = [*packets, (COUNT - 1, "end", True)]

    block = ic.modulator(design, implementation=implementation)
    tags = {0: packets, 1: packets, 2: expected}
    (symbols,), (sent,) = run_tagged(block, np.zeros((3, COUNT), np.uint8), tags, chunk)
    assert sent == [(offset * rate, key, value) for offset, key, value in expected]

    for make in (ic.demapper, ic.soft_demapper):
        block = make(design, "A", channel_gain=True, implementation=implementation)
        inputs = [symbols, np.zeros(COUNT, np.uint8), np.ones_like(symbols)]
        tags = {0: sent[:-1], 1: packets, 2: [(len(symbols) - 1, "end", True)]}
        assert run_tagged(block, inputs, tags, chunk)[1] == [expected, expected]


SEVERAL_SYMBOLS = {
    "bpsk": ic.design(PROBLEM, "bpsk"),
    "split": split_at(np.random.default_rng(0), PROBLEM, [2, 1]),
}


@pytest.mark.parametrize("key", ["packet_len", "mine"])
@pytest.mark.parametrize("kind", SEVERAL_SYMBOLS)
def test_length_tags_are_scaled_with_the_stream(kind, key, implementation):
    design, options = SEVERAL_SYMBOLS[kind], {"implementation": implementation}
    options |= {"length_tag": key} if key == "mine" else {}
    rate, packets = design.symbols_per_codeword, [(0, key, 96), (96, key, 1), (97, key, 23)]
    messages, tags = np.zeros((3, 120), np.uint8), {0: packets, 2: packets}
    (symbols,), (sent,) = run_tagged(ic.modulator(design, **options), messages, tags, chunk=50)
    assert sent == [(offset * rate, key, length * rate) for offset, _, length in packets]
    for make in (ic.demapper, ic.soft_demapper):
        block, tags = make(design, "A", **options), {0: sent, 1: packets}
        assert run_tagged(block, [symbols, messages[2]], tags, chunk=50)[1] == [packets] * 2


def test_packets_that_end_inside_a_codeword_still_abut(implementation):
    block = ic.demapper(SEVERAL_SYMBOLS["bpsk"], "A", implementation=implementation)
    tags = [(0, "packet_len", 5), (5, "packet_len", 7), (12, "packet_len", "all")]
    _, (out, _) = run_tagged(block, [np.ones(15, np.complex64), np.ones(5, np.uint8)], {0: tags})
    assert out == [(0, "packet_len", 1), (1, "packet_len", 3), (4, "packet_len", "all")]


def test_an_empty_key_leaves_lengths_alone(implementation):
    block = ic.mapper(SEVERAL_SYMBOLS["bpsk"], length_tag="", implementation=implementation)
    tags = [(0, "packet_len", 5)]
    assert run_tagged(block, [np.zeros(5, np.int16)], {0: tags})[1] == [tags]


@pytest.mark.parametrize("chunk", [5, 10**6])
def test_a_tag_changes_the_noise_variance_from_its_own_symbol(chunk, modulation, implementation):
    design = ic.design(PROBLEM, modulation, "natural")
    inputs = inputs_for(design)
    changes = [(0, 2.0), (17, 0.5), (18, 4), (30, -1.0), (40, "loud"), (4500, 0.25)]
    tags = [(at * design.symbols_per_codeword, "noise_variance", value) for at, value in changes]
    variances = np.repeat([2, 0.5, 4, 0.25], [17, 1, 4482, 500])

    block = ic.soft_demapper(design, "A", "max-log", 9, implementation=implementation)
    at_unit_variance = np.array(run(ic.soft_demapper(design, "A", "max-log", 1), inputs))
    actual = run(block, inputs, tags={0: tags}, chunk=chunk)
    np.testing.assert_allclose(actual, at_unit_variance / variances, rtol=1e-3, atol=1e-4)
    assert block.noise_variance() == 0.25


def test_the_setter_changes_the_output_and_refuses_nonsense(implementation):
    design = ic.design(PROBLEM, "psk", "natural")
    block, twin = (
        ic.soft_demapper(design, "A", "exact", v, implementation=implementation) for v in (9, 0.5)
    )
    block.set_noise_variance(0.5)
    for wrong in (0, -1, np.nan, np.inf):
        with pytest.raises(ValueError, match="positive, finite"):
            block.set_noise_variance(wrong)
    assert np.array_equal(run(block, inputs_for(design)), run(twin, inputs_for(design)))


@pytest.mark.parametrize(
    "message",
    [
        pmt.from_double(0.5),
        pmt.cons(pmt.intern("slider"), pmt.from_double(0.5)),
        pmt.to_pmt({"snr": 3.0, "noise_variance": 0.5, "frame": 7}),
    ],
    ids=["number", "pair", "dictionary"],
)
def test_a_message_changes_the_noise_variance_while_running(message, implementation):
    design = ic.design(ic.Problem([ic.Receiver("A", 1)]))
    block = ic.soft_demapper(design, "A", noise_variance=1, implementation=implementation)
    probe, graph = blocks.probe_signal_f(), gr.top_block()
    graph.connect(blocks.vector_source_c([design.points[1]], True), block, probe)
    graph.start()
    try:
        for posted in (pmt.PMT_NIL, pmt.to_pmt({"snr": 3.0}), pmt.from_double(-1), message):
            block.to_basic_block()._post(pmt.intern("noise_variance"), posted)
        deadline = time.monotonic() + 30
        while probe.level() < 5 and time.monotonic() < deadline:
            time.sleep(0.005)
    finally:
        graph.stop()
        graph.wait()
    assert probe.level() == pytest.approx(4 / 0.5)
