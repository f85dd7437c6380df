"""The encoder and mapper as one block."""

from gnuradio import gr

from ..model.design import Design
from .basic import encoder, mapper


class modulator(gr.hier_block2):
    """Takes n message streams (bytes, one bit each) and gives complex symbols."""

    def __init__(self, design: Design, *, implementation: str = "cpp") -> None:
        encode = encoder(design, implementation=implementation)
        super().__init__(
            "indexcoding_modulator",
            gr.io_signature(design.messages, design.messages, gr.sizeof_char),
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
        )
        for port in range(design.messages):
            self.connect((self, port), (encode, port))
        self.connect(encode, mapper(design, implementation=implementation), self)
