"""Runs one block on arrays."""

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


def run_tagged(block, inputs, tags=None, chunk=10**7, vector=1):
    """Each output's items, and each output's tags."""
    graph = gr.top_block()
    for port, stream in enumerate(inputs):
        graph.connect(source(stream, (tags or {}).get(port, ())), (block, port))
    sinks, dtype = sinks_for(block, vector)
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    graph.run(chunk)
    return [np.array(sink.data(), dtype) for sink in sinks], [
        [(t.offset, str(t.key), pmt.to_python(t.value)) for t in sink.tags()] for sink in sinks
    ]


def run(block, inputs, **options):
    return run_tagged(block, inputs, **options)[0]
