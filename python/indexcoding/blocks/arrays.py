"""The basic blocks as functions on NumPy arrays. They run the same C++ kernels."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model.design import Design, check_design
from ..support.errors import InputError, check_choice
from ..support.words import counted
from .arrays_input import checked_gains, checked_known, checked_messages, checked_symbols
from .native import native, native_design
from .noise import checked_noise_variance
from .numpy_blocks import NumpyDemapper, NumpySoftDemapper


def encode(design: Design, bits: ArrayLike) -> NDArray[np.int16]:
    """The codeword for each column of `bits`, which has a row for each message.

    y1 is a codeword's most significant bit. A split design gives a word for each symbol instead.

    >>> design = ic.design(ic.example(1))
    >>> design.code
    ((1, 2, 5), (3, 6), (4,), (7,))
    >>> [f"{word:04b}" for word in ic.encode(design, np.eye(7))]
    ['1000', '1000', '0100', '0010', '1000', '0100', '0001']
    """
    check_design(design)
    return _send(native.encode, design, bits, design.words_per_codeword, np.int16)


def modulate(design: Design, bits: ArrayLike) -> NDArray[np.complex64]:
    """The symbols for each column of `bits`, which has a row for each message, in the order sent.

    >>> design = ic.design(ic.example(1))
    >>> bits = np.random.default_rng(1).integers(0, 2, (7, 100))
    >>> np.allclose(ic.modulate(design, bits), design.points[ic.encode(design, bits)])
    True
    """
    check_design(design)
    return _send(native.modulate, design, bits, design.symbols_per_codeword, np.complex64)


def demodulate(
    design: Design,
    receiver: str | int,
    symbols: ArrayLike,
    known: Mapping[int, ArrayLike] | None = None,
    noise_variance: float = 0.1,
    *,
    rule: str = "nearest",
    channel_gain: ArrayLike | None = None,
) -> dict[int, NDArray[np.uint8]]:
    """Decides a receiver's wanted bits, as {message: bits}. `known` has the same form.

    `rule` is "nearest" or "ml"; only "ml" uses `noise_variance`, which is N0/Es as a ratio.
    `channel_gain` is the complex gain of each symbol, or one for them all.

    >>> design = ic.design(ic.example(1))
    >>> bits = np.zeros((7, 4), np.uint8)
    >>> bits[2], bits[5] = [0, 0, 1, 1], [0, 1, 0, 1]
    >>> ic.demodulate(design, "R6", ic.modulate(design, bits), {3: bits[2]})
    {6: array([0, 1, 0, 1], dtype=uint8)}
    """
    check_choice("rule", rule, NumpyDemapper.RULES)
    return _demap(design, receiver, symbols, known, noise_variance, rule, channel_gain, "bits")


def soft_demodulate(
    design: Design,
    receiver: str | int,
    symbols: ArrayLike,
    known: Mapping[int, ArrayLike] | None = None,
    noise_variance: float = 0.1,
    *,
    rule: str = "exact",
    channel_gain: ArrayLike | None = None,
    side_information: str = "bits",
) -> dict[int, NDArray[np.float32]]:
    """Gives log P(1)/P(0) for a receiver's wanted bits, with the arguments of `demodulate`.

    `rule` is "exact" or "max-log". With `side_information="llr"`, `known` holds LLRs too.

    >>> pair = ic.Problem([ic.Receiver("A", wants=1, knows=2), ic.Receiver("B", wants=2, knows=1)])
    >>> design = ic.Design(pair, [[1, 2]], "psk", [-1, 1])
    >>> ic.soft_demodulate(design, "A", [0.5, 0.5], {2: [0, 1]}, noise_variance=1)
    {1: array([ 2., -2.], dtype=float32)}
    """
    check_choice("rule", rule, NumpySoftDemapper.RULES)
    check_choice("side information", side_information, ("bits", "llr"))
    return _demap(
        design, receiver, symbols, known, noise_variance, rule, channel_gain, side_information
    )


def _send(kernel: Any, design: Design, bits: ArrayLike, width: int, kind: type) -> NDArray[Any]:
    # Checking bytes here would take longer than encoding them, so the kernel notices a wrong one.
    messages = checked_messages(design, bits, trust_bytes=True)
    sent: NDArray[Any] = np.empty(len(messages[0]) * width, kind)
    if not kernel(native_design(design), messages, len(messages[0]), sent):
        checked_messages(design, bits, trust_bytes=False)
    return sent


def _demap(
    design: Design,
    which: str | int,
    symbols: ArrayLike,
    known: Mapping[int, ArrayLike] | None,
    noise_variance: float,
    rule: str,
    channel_gain: ArrayLike | None,
    side_information: str,
) -> dict[int, NDArray[Any]]:
    compiled, receiver = native_design(design), design.receiver(which)
    samples = checked_symbols(symbols)
    count, rest = divmod(len(samples), design.symbols_per_codeword)
    if rest:
        raise InputError(
            f"cannot make whole codewords of {design.symbols_per_codeword} symbols each "
            f"from {counted(len(samples), 'symbol')}"
        )
    as_llrs = side_information == "llr"
    kind = np.uint8 if rule in NumpyDemapper.RULES else np.float32
    wanted = {message: np.empty(count, kind) for message in receiver.wants}
    native.demodulate(
        compiled,
        receiver.name,
        rule,
        checked_noise_variance(noise_variance),
        count,
        samples,
        None if channel_gain is None else checked_gains(channel_gain, len(samples)),
        checked_known(receiver, {} if known is None else known, count, as_llrs),
        as_llrs,
        list(wanted.values()),
    )
    return wanted
