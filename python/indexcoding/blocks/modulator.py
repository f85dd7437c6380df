"""The encoder and mapper as one block."""

from gnuradio import gr

from ..model.design import Design
from .basic import encoder, mapper


class modulator(gr.hier_block2):
    """Takes n message streams (bytes, one bit each) and gives complex symbols.

    >>> from gnuradio import blocks, gr
    >>> graph, sink = gr.top_block(), blocks.vector_sink_c()
    >>> modulate = ic.modulator(ic.design(ic.parse_problem("(1|2),(2|1)"), "bpsk"))
    >>> graph.connect(blocks.vector_source_b([0, 1, 1]), (modulate, 0), sink)
    >>> graph.connect(blocks.vector_source_b([0, 0, 1]), (modulate, 1))
    >>> graph.run()
    >>> [symbol.real for symbol in sink.data()]
    [-1.0, 1.0, -1.0]
    """

    def __init__(
        self, design: Design, *, length_tag: str = "packet_len", implementation: str = "cpp"
    ) -> None:
        encode = encoder(design, implementation=implementation)
        send = mapper(design, length_tag=length_tag, implementation=implementation)
        super().__init__(
            "indexcoding_modulator",
            gr.io_signature(design.messages, design.messages, gr.sizeof_char),
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
        )
        for port in range(design.messages):
            self.connect((self, port), (encode, port))
        self.connect(encode, send, self)
