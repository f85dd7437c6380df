"""Makes the four basic blocks, in C++ or in NumPy."""

from typing import Any

from ..model.design import Design, check_design
from ..support.errors import check_choice
from . import numpy_blocks
from .native import native, native_design
from .noise import checked_noise_variance
from .numpy_base import check_length_tag


def encoder(design: Design, *, implementation: str = "cpp") -> Any:
    """Takes n message streams (bytes, one bit each) and gives 16-bit codewords.

    For a split design each item is a vector, with a word for each symbol.

    >>> from gnuradio import blocks, gr
    >>> graph, sink = gr.top_block(), blocks.vector_sink_s()
    >>> encode = ic.encoder(ic.design(ic.parse_problem("(1|2),(2|1)")))
    >>> graph.connect(blocks.vector_source_b([0, 0, 1, 1]), (encode, 0), sink)
    >>> graph.connect(blocks.vector_source_b([0, 1, 0, 1]), (encode, 1))
    >>> graph.run()
    >>> list(sink.data())
    [0, 1, 1, 0]
    """
    if _in_numpy(design, implementation):
        return numpy_blocks.NumpyEncoder(design)
    return native.encoder(native_design(design))


def mapper(design: Design, *, length_tag: str = "packet_len", implementation: str = "cpp") -> Any:
    """Takes codewords and gives `design.symbols_per_codeword` complex symbols for each.

    The value of the tag `length_tag` is scaled with the stream.

    >>> from gnuradio import blocks, gr
    >>> graph, sink = gr.top_block(), blocks.vector_sink_c()
    >>> design = ic.design(ic.example(1), "bpsk")
    >>> graph.connect(blocks.vector_source_s([0b1011]), ic.mapper(design), sink)
    >>> graph.run()
    >>> [symbol.real for symbol in sink.data()]
    [1.0, -1.0, 1.0, 1.0]
    """
    check_length_tag(length_tag)
    if _in_numpy(design, implementation):
        return numpy_blocks.NumpyMapper(design, length_tag)
    return native.mapper(native_design(design), length_tag)


def demapper(
    design: Design,
    receiver: str | int,
    rule: str = "nearest",
    noise_variance: float = 0.1,
    *,
    channel_gain: bool = False,
    length_tag: str = "packet_len",
    implementation: str = "cpp",
) -> Any:
    """Decides a receiver's wanted bits, one output for each wanted message.

    The inputs are the symbols, the known messages in rising order and, with `channel_gain`,
    each symbol's complex gain. `rule` is "nearest" or "ml"; only "ml" uses `noise_variance`,
    which is N0/Es as a ratio.

    >>> from gnuradio import blocks, gr
    >>> graph, sink = gr.top_block(), blocks.vector_sink_b()
    >>> demap = ic.demapper(ic.design(ic.parse_problem("(1|2),(2|1)"), "bpsk"), "R1")
    >>> graph.connect(blocks.vector_source_c([0.9, 0.8, -1.2]), (demap, 0), sink)
    >>> graph.connect(blocks.vector_source_b([0, 1, 1]), (demap, 1))
    >>> graph.run()
    >>> list(sink.data())
    [1, 0, 1]
    """
    check_choice("rule", rule, numpy_blocks.NumpyDemapper.RULES)
    check_length_tag(length_tag)
    noise_variance = checked_noise_variance(noise_variance)
    if _in_numpy(design, implementation):
        return numpy_blocks.NumpyDemapper(
            design, receiver, rule, noise_variance, channel_gain, length_tag=length_tag
        )
    return native.demapper(
        native_design(design),
        design.receiver(receiver).name,
        getattr(native.demapper.rule, rule),
        noise_variance,
        channel_gain,
        length_tag,
    )


def soft_demapper(
    design: Design,
    receiver: str | int,
    rule: str = "exact",
    noise_variance: float = 0.1,
    *,
    channel_gain: bool = False,
    side_information: str = "bits",
    length_tag: str = "packet_len",
    implementation: str = "cpp",
) -> Any:
    """Gives log P(1)/P(0) for a receiver's wanted bits, with the ports of `demapper`.

    `rule` is "exact" or "max-log". With `side_information="llr"`, the known messages come as
    float LLRs too. `noise_variance` is N0/Es as a ratio.

    >>> from gnuradio import blocks, gr
    >>> graph, sink = gr.top_block(), blocks.vector_sink_f()
    >>> design = ic.design(ic.parse_problem("(1|2),(2|1)"), "bpsk")
    >>> demap = ic.soft_demapper(design, "R1", noise_variance=0.5)
    >>> graph.connect(blocks.vector_source_c([1, 0.25]), (demap, 0), sink)
    >>> graph.connect(blocks.vector_source_b([0, 1]), (demap, 1))
    >>> graph.run()
    >>> [round(llr, 2) for llr in sink.data()]
    [8.0, -2.0]
    """
    check_choice("rule", rule, numpy_blocks.NumpySoftDemapper.RULES)
    check_choice("side information", side_information, ("bits", "llr"))
    check_length_tag(length_tag)
    noise_variance = checked_noise_variance(noise_variance)
    if _in_numpy(design, implementation):
        return numpy_blocks.NumpySoftDemapper(
            design, receiver, rule, noise_variance, channel_gain, side_information, length_tag
        )
    return native.soft_demapper(
        native_design(design),
        design.receiver(receiver).name,
        getattr(native.soft_demapper.rule, rule.replace("-", "_")),
        noise_variance,
        channel_gain,
        getattr(native.soft_demapper.side_information, side_information),
        length_tag,
    )


def _in_numpy(design: Design, implementation: str) -> bool:
    check_design(design)
    check_choice("implementation", implementation, ("cpp", "python"))
    return implementation == "python"
