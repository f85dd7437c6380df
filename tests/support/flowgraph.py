"""Runs blocks on arrays."""

import math

import numpy as np
import pmt
from gnuradio import blocks, gr

_SOURCES = {
    "uint8": blocks.vector_source_b,
    "int16": blocks.vector_source_s,
    "float32": blocks.vector_source_f,
    "complex64": blocks.vector_source_c,
}
_SINKS = {
    1: (blocks.vector_sink_b, np.uint8),
    2: (blocks.vector_sink_s, np.int16),
    4: (blocks.vector_sink_f, np.float32),
    8: (blocks.vector_sink_c, np.complex64),
}


def source(stream, tags=()):
    """Tags are (offset, key, value). The rows of a two-dimensional stream are vectors."""
    made = [
        gr.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))
        for offset, key, value in tags
    ]
    return _SOURCES[stream.dtype.name](
        stream.ravel().tolist(), False, math.prod(stream.shape[1:]), made
    )


def sinks_for(block, vector=1):
    signature = block.output_signature()
    make_sink, dtype = _SINKS[signature.sizeof_stream_item(0) // vector]
    return [make_sink(vector) for _ in range(signature.max_streams())], dtype


def _run(tested, inputs, tags=None, chunk=10**7, vector=1):
    """The sinks of each block, and their type. All the blocks get the same inputs."""
    graph, ends = gr.top_block(), []
    # GNU Radio's cast is slow, and connect() would repeat it for every port.
    sources = [
        source(stream, (tags or {}).get(port, ())).to_basic_block()
        for port, stream in enumerate(inputs)
    ]
    for block in tested:
        cast = block.to_basic_block()
        for port, each in enumerate(sources):
            graph.connect(each, (cast, port))
        ends.append(sinks_for(block, vector))
        for port, sink in enumerate(ends[-1][0]):
            graph.connect((cast, port), sink)
    graph.run(chunk)
    return ends


def run_tagged(block, inputs, tags=None, chunk=10**7, vector=1):
    """Each output's items, and each output's tags."""
    ((sinks, dtype),) = _run([block], inputs, tags, chunk, vector)
    return [np.array(sink.data(), dtype) for sink in sinks], [
        [(t.offset, str(t.key), pmt.to_python(t.value)) for t in sink.tags()] for sink in sinks
    ]


def run_side_by_side(tested, inputs, **options):
    """Each block's outputs. One flowgraph is far quicker than one for each."""
    ends = _run(tested, inputs, **options)
    return [[np.array(sink.data(), dtype) for sink in sinks] for sinks, dtype in ends]


def run(block, inputs, **options):
    return run_side_by_side([block], inputs, **options)[0]
