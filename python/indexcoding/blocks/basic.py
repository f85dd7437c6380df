"""Makes the four basic blocks, in C++ or in NumPy."""

from typing import Any

from ..model.design import Design, check_design
from ..support.errors import check_choice
from . import numpy_blocks
from .native import native, native_design
from .noise import checked_noise_variance


def encoder(design: Design, *, implementation: str = "cpp") -> Any:
    """Takes n message streams (bytes, one bit each) and gives 16-bit codewords."""
    if _in_numpy(design, implementation):
        return numpy_blocks.NumpyEncoder(design)
    return native.encoder(native_design(design))


def mapper(design: Design, *, implementation: str = "cpp") -> Any:
    """Takes codewords and gives complex symbols: one each, or N each on BPSK."""
    if _in_numpy(design, implementation):
        return numpy_blocks.NumpyMapper(design)
    return native.mapper(native_design(design))


def demapper(
    design: Design,
    receiver: str | int,
    rule: str = "nearest",
    noise_variance: float = 0.1,
    *,
    channel_gain: bool = False,
    implementation: str = "cpp",
) -> Any:
    """Decides a receiver's wanted bits, one output for each wanted message.

    The inputs are the symbols, the known messages in rising order and, with `channel_gain`,
    each symbol's complex gain. `rule` is "nearest" or "ml"; only "ml" uses the noise variance.
    """
    check_choice("rule", rule, numpy_blocks.NumpyDemapper.RULES)
    noise_variance = checked_noise_variance(noise_variance)
    if _in_numpy(design, implementation):
        return numpy_blocks.NumpyDemapper(design, receiver, rule, noise_variance, channel_gain)
    return native.demapper(
        native_design(design),
        design.receiver(receiver).name,
        getattr(native.demapper.rule, rule),
        noise_variance,
        channel_gain,
    )


def soft_demapper(
    design: Design,
    receiver: str | int,
    rule: str = "exact",
    noise_variance: float = 0.1,
    *,
    channel_gain: bool = False,
    side_information: str = "bits",
    implementation: str = "cpp",
) -> Any:
    """Gives log P(1)/P(0) for a receiver's wanted bits, with the ports of `demapper`.

    `rule` is "exact" or "max-log". With `side_information="llr"`, the known messages come as
    float LLRs too.
    """
    check_choice("rule", rule, numpy_blocks.NumpySoftDemapper.RULES)
    check_choice("side information", side_information, ("bits", "llr"))
    noise_variance = checked_noise_variance(noise_variance)
    if _in_numpy(design, implementation):
        return numpy_blocks.NumpySoftDemapper(
            design, receiver, rule, noise_variance, channel_gain, side_information
        )
    return native.soft_demapper(
        native_design(design),
        design.receiver(receiver).name,
        getattr(native.soft_demapper.rule, rule.replace("-", "_")),
        noise_variance,
        channel_gain,
        getattr(native.soft_demapper.side_information, side_information),
    )


def _in_numpy(design: Design, implementation: str) -> bool:
    check_design(design)
    check_choice("implementation", implementation, ("cpp", "python"))
    return implementation == "python"
