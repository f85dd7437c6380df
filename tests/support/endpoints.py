"""Moves samples through the command line's IQ options, with no modem in between.

As a script, `send SAMPLES.npy OPTIONS...` or `receive SAMPLES.npy COUNT OPTIONS...`.
"""

import argparse
import os
import sys
import time

import numpy as np
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.cli.endpoints import open_sink, open_source
from gnuradio.indexcoding.cli.iq_options import add_iq_arguments
from gnuradio.indexcoding.recording.sample_formats import CF32
from gnuradio.indexcoding.recording.sample_streams import SampleReader

SCRIPT = [sys.executable, "-P", __file__]


def parsed(options, transmit):
    parser = argparse.ArgumentParser()
    parser.add_argument("files", nargs="*")
    parser.add_argument("--sps", type=int, default=4)
    add_iq_arguments(parser, transmit)
    return parser.parse_args([str(option) for option in options])


def noise(count, seed=0):
    return np.random.default_rng(seed).uniform(-0.6, 0.6, 2 * count).astype("f4").view("c8")


def send(samples, *options):
    with open_sink(parsed(options, transmit=True)) as sink:
        flowgraph = gr.top_block()
        flowgraph.connect(blocks.vector_source_c(samples), sink.block)
        flowgraph.run()


def receive(*options, count=1 << 30):
    with open_source(parsed(options, transmit=False)) as source:
        flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
        flowgraph.connect(source.block, blocks.head(gr.sizeof_gr_complex, count), sink)
        flowgraph.run()
    return np.array(sink.data(), np.complex64)


class Feed:
    """A source whose samples the test hands over while the flowgraph runs."""

    def __init__(self):
        reading, writing = os.pipe()
        self._reading, self._writing = os.fdopen(reading, "rb"), os.fdopen(writing, "wb")
        self.block = SampleReader(reading, CF32)

    def write(self, samples):
        self._writing.write(np.asarray(samples, np.complex64).tobytes())
        self._writing.flush()

    def close(self):
        self._writing.close()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


if __name__ == "__main__":
    try:
        if sys.argv[1] == "send":
            send(np.load(sys.argv[2]), *sys.argv[3:])
            gr.logger("test").warn("a log line")
        else:
            np.save(sys.argv[2], receive(*sys.argv[4:], count=int(sys.argv[3])))
    except ic.InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
