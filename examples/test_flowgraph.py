"""A flowgraph-level test to copy. Run it with pytest, under GNU Radio's Python."""

import numpy as np
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic


def error_rate(design, name, esn0_db, bits=20_000):
    messages = np.random.default_rng(1).integers(2, size=(design.messages, bits))
    sources = [blocks.vector_source_b(message.tolist()) for message in messages]
    receiver = design.receiver(name)
    modulator, demapper = ic.modulator(design), ic.demapper(design, name)
    sink = blocks.vector_sink_b()

    graph = gr.top_block()
    for port, source in enumerate(sources):
        graph.connect(source, (modulator, port))
    graph.connect(modulator, ic.awgn_channel(design, esn0_db, seed=1), demapper, sink)
    for port, message in enumerate(receiver.knows, start=1):
        graph.connect(sources[message - 1], (demapper, port))
    graph.run()

    return np.mean(sink.data() != messages[receiver.wants[0] - 1])


def test_side_information_lowers_the_error_rate():
    design = ic.design(ic.example(1), modulation="psk")
    assert error_rate(design, "R1", esn0_db=10) < 1e-3
    assert error_rate(design, "R7", esn0_db=10) > 1e-2
    assert error_rate(design, "R7", esn0_db=30) == 0
