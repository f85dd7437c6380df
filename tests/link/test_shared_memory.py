"""GNU Radio's buffers are shared memory, of which a machine has only some thousand pieces."""

import gc
import re
from pathlib import Path

import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.link import example_design


def files(graph, design):
    graph.connect(ic.transmitter(design, test=True, frames=1), ic.receiver(design, 1, test=True))


def packets(graph, design):
    sender = ic.packet_transmitter(design)
    sender.send(7, b"one")
    sender.finish()
    graph.connect(sender, ic.packet_receiver(design, "R7"))


def bundles(graph, design):
    source, demap = blocks.vector_source_b([0] * 70, vlen=7), ic.bundle_demapper(design, "R2")
    graph.connect(source, ic.bundle_modulator(design), demap, blocks.null_sink(1))
    graph.connect(source, (demap, 1))


def mapped_buffers():
    gc.collect()
    return len(re.findall(r"/SYSV|/dev/shm/", Path("/proc/self/maps").read_text()))


@pytest.mark.parametrize("connect", [files, packets, bundles])
def test_a_finished_flowgraph_gives_back_its_buffers(connect):
    before, graph = mapped_buffers(), gr.top_block()
    connect(graph, example_design())
    graph.run()
    assert mapped_buffers() > before
    del graph
    assert mapped_buffers() <= before
