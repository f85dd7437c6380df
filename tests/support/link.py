"""Runs the link's blocks on arrays of samples."""

import functools
import tempfile

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

FRAME_SYMBOLS = 7168
FRAME = 4 * FRAME_SYMBOLS
# Bytes of each message in a frame, with FEC, on PSK or QAM.
BLOCK = 384


@functools.cache
def example_design(modulation="psk"):
    return ic.design(ic.example(1), modulation=modulation)


def transmit(design, messages=None, **options):
    with tempfile.NamedTemporaryFile() as file:
        graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, file.name)
        graph.connect(ic.transmitter(design, messages, **options), sink)
        graph.run()
        sink.close()
        return np.fromfile(file.name, np.complex64)


def receive(samples, receiver, port="stats", chunk=10**7):
    """What the receiver block publishes on a port."""
    with tempfile.NamedTemporaryFile() as file:
        np.asarray(samples, np.complex64).tofile(file.name)
        graph, store = gr.top_block(), blocks.message_debug()
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, file.name), receiver)
        graph.msg_connect(receiver, port, store, "store")
        graph.run(chunk)
    return [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]


def known_to(design, name, messages):
    return {m: messages[m - 1] for m in design.receiver(name).knows}


def good_positions(stats):
    return [frame["position"] for frame in stats if frame["crc_ok"]]
