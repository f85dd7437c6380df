"""The modulator and the demappers, with a bundle in place of a port for each message."""

from typing import Any

from gnuradio import blocks, gr

from ...model.design import Design
from ...model.receiver import Receiver
from ..basic import demapper, soft_demapper
from ..modulator import modulator
from ..native import pass_ports
from .wiring import picker, signature


class bundle_modulator(gr.hier_block2):
    """Takes a bundle and gives complex symbols. The options are those of `modulator`.

    >>> ic.bundle_modulator(ic.design(ic.example(1))).input_signature().sizeof_stream_item(0)
    7
    """

    def __init__(self, design: Design, **options: Any) -> None:
        modulate = modulator(design, **options)
        count = design.messages
        super().__init__(
            "indexcoding_bundle_modulator", signature(count), signature(gr.sizeof_gr_complex)
        )
        streams = blocks.vector_to_streams(gr.sizeof_char, count)
        self.connect(self, streams)
        for port in range(count):
            self.connect((streams, port), (modulate, port))
        self.connect(modulate, self)


class _BundleDemapper(gr.hier_block2):
    def __init__(
        self, name: str, messages: int, receiver: Receiver, demap: Any, known: int
    ) -> None:
        """`known` is the size of one message's value in the bundle."""
        sample, wanted = gr.sizeof_gr_complex, len(receiver.wants)
        gain_port = 1 + len(receiver.knows)
        has_gain = demap.input_signature().min_streams() > gain_port
        size = demap.output_signature().sizeof_stream_item(0)
        super().__init__(
            name,
            signature(sample, known * messages, *[sample] * has_gain),
            signature(size * wanted),
        )
        self._demap = demap
        self.connect(self, demap)
        side_information = picker(messages, [[m] for m in receiver.knows], known)
        self.connect((self, 1), side_information)
        for port in range(len(receiver.knows)):
            self.connect((side_information, port), (demap, 1 + port))
        if has_gain:
            self.connect((self, 2), (demap, gain_port))
        pass_ports(self, demap, inputs=["noise_variance"])

        if wanted == 1:
            self.connect(demap, self)
            return
        join = blocks.streams_to_vector(size, wanted)
        self.connect(demap, join, self)
        for port in range(1, wanted):
            # Every output of a demapper has the same tags, so one copy is enough.
            self.connect((demap, port), blocks.tag_gate(size), (join, port))

    def noise_variance(self) -> float:
        return float(self._demap.noise_variance())

    def set_noise_variance(self, noise_variance: float) -> None:
        self._demap.set_noise_variance(noise_variance)


class bundle_demapper(_BundleDemapper):
    """A `demapper`, with its options, that takes only its known messages from a bundle.

    The inputs are the symbols, the bundle and, with `channel_gain`, each symbol's gain. The one
    output has a vector of the wanted messages in rising order.

    >>> ic.bundle_demapper(ic.design(ic.example(1)), "R1").input_signature().min_streams()
    2
    """

    def __init__(
        self,
        design: Design,
        receiver: str | int,
        rule: str = "nearest",
        noise_variance: float = 0.1,
        **options: Any,
    ) -> None:
        demap = demapper(design, receiver, rule, noise_variance, **options)
        name = "indexcoding_bundle_demapper"
        super().__init__(name, design.messages, design.receiver(receiver), demap, gr.sizeof_char)


class bundle_soft_demapper(_BundleDemapper):
    """A `soft_demapper`, with its options, that has the ports of `bundle_demapper`.

    It gives float LLRs. With `side_information="llr"` the bundle holds floats too.

    >>> ic.bundle_soft_demapper(ic.design(ic.example(1)), "R1", "max-log", 0.5).noise_variance()
    0.5
    """

    def __init__(
        self,
        design: Design,
        receiver: str | int,
        rule: str = "exact",
        noise_variance: float = 0.1,
        **options: Any,
    ) -> None:
        demap = soft_demapper(design, receiver, rule, noise_variance, **options)
        known = gr.sizeof_float if options.get("side_information") == "llr" else gr.sizeof_char
        name = "indexcoding_bundle_soft_demapper"
        super().__init__(name, design.messages, design.receiver(receiver), demap, known)
