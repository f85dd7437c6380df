"""The four basic blocks in NumPy. To try a rule of your own, subclass one and write `decide`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.code import code_rows
from ..model.design import Design, view_of
from ..support.errors import check_choice
from .numpy_base import CodewordBlock, NoiseAwareBlock, Streams

Floats = NDArray[np.float64]


class NumpyEncoder(CodewordBlock):
    def __init__(self, design: Design) -> None:
        super().__init__("indexcoding_encoder", [(np.uint8, 1)] * design.messages, [(np.int16, 1)])
        self._rows = code_rows(design.code, design.messages)

    def process(self, inputs: Streams) -> Streams:
        return [_xor_rows(self._rows, inputs, len(inputs[0]))]


class NumpyMapper(CodewordBlock):
    def __init__(self, design: Design) -> None:
        symbols = (np.complex64, design.symbols_per_codeword)
        super().__init__("indexcoding_mapper", [(np.int16, 1)], [symbols])
        self._signals = design.signals

    def process(self, inputs: Streams) -> Streams:
        return [self._signals[inputs[0] % len(self._signals)].ravel()]


class _Demapper(NoiseAwareBlock):
    _OUTPUT: type
    RULES: tuple[str, ...]

    def __init__(
        self,
        design: Design,
        receiver: str | int,
        rule: str | None = None,
        noise_variance: float = 0.1,
        channel_gain: bool = False,
        side_information: str = "bits",
    ) -> None:
        self._view = view_of(design, receiver)
        self._signals = design.signals.astype(np.complex64).astype(complex)
        self._channel_gain, self._known_as_llrs = channel_gain, side_information == "llr"
        self._rule = rule or self.RULES[0]
        check_choice("rule", self._rule, self.RULES)
        # Adds two probabilities that are given as logarithms.
        self._add: Any = np.maximum if rule == "max-log" else np.logaddexp

        samples = (np.complex64, design.symbols_per_codeword)
        known = (np.float32 if self._known_as_llrs else np.uint8, 1)
        inputs = [samples, *[known] * len(self._view.known_rows), *[samples] * channel_gain]
        outputs = [(self._OUTPUT, 1)] * len(self._view.wanted_rows)
        super().__init__("indexcoding_demapper", inputs, outputs, noise_variance)

    def decide(self, log_likelihoods: Floats, wanted_bits: NDArray[np.intp]) -> Streams:
        """One output stream for each wanted message.

        `log_likelihoods[i, k]` scores candidate k for the i-th codeword, up to a constant for
        each i. `wanted_bits[j, k]` is the j-th wanted message if candidate k was sent.
        """
        raise NotImplementedError

    def process(self, inputs: Streams) -> Streams:
        view = self._view
        symbols = inputs[0].astype(complex).reshape(-1, 1, self._signals.shape[1])
        gains = inputs[-1].reshape(symbols.shape) if self._channel_gain else 1
        known = inputs[1 : 1 + len(view.known_rows)]

        if self._known_as_llrs:
            codewords = np.arange(len(self._signals))
            scores = self._scores(symbols, gains, codewords)
            for row, llr in zip(view.known_rows, known, strict=True):
                llr = np.nan_to_num(llr.astype(float))[:, None]
                if_zero, if_one = scores - np.maximum(llr, 0), scores[:, codewords ^ row]
                scores = self._add(if_zero, if_one + np.minimum(llr, 0))
            scores = scores[:, view.members]
        else:
            offsets = _xor_rows(view.known_rows, known, len(symbols))
            scores = self._scores(symbols, gains, offsets[:, None] ^ view.members)
        return self.decide(scores, view.wanted_bits)

    def _scores(self, symbols: NDArray[Any], gains: Any, codewords: NDArray[np.intp]) -> Floats:
        with np.errstate(invalid="ignore"):
            sent = gains * self._signals[codewords]
            # -|r - s|^2 without its |r|^2, which would swamp the rest for a far sample.
            scores = (2 * (symbols * sent.conj()).real - np.abs(sent) ** 2).sum(axis=-1)
        return np.where(np.isfinite(scores), scores, 0) / self.noise_variance()

    def _llrs(self, scores: Floats, wanted_bits: NDArray[np.intp]) -> Streams:
        return [
            self._add.reduce(scores[:, bits == 1], axis=1)
            - self._add.reduce(scores[:, bits == 0], axis=1)
            for bits in wanted_bits
        ]


class NumpyDemapper(_Demapper):
    """`demapper` in NumPy: NumpyDemapper(design, receiver, rule, noise_variance)."""

    _OUTPUT = np.uint8
    RULES = ("nearest", "ml")

    def decide(self, log_likelihoods: Floats, wanted_bits: NDArray[np.intp]) -> Streams:
        if self._rule == "nearest":
            return list(wanted_bits[:, log_likelihoods.argmax(axis=1)])
        return [llr > 0 for llr in self._llrs(log_likelihoods, wanted_bits)]


class NumpySoftDemapper(_Demapper):
    """`soft_demapper` in NumPy: NumpySoftDemapper(design, receiver, rule, noise_variance)."""

    _OUTPUT = np.float32
    RULES = ("exact", "max-log")

    def decide(self, log_likelihoods: Floats, wanted_bits: NDArray[np.intp]) -> Streams:
        return [llr.clip(-1e30, 1e30) for llr in self._llrs(log_likelihoods, wanted_bits)]


def _xor_rows(rows: Any, bits: Streams, count: int) -> NDArray[np.intp]:
    words = np.zeros(count, dtype=np.intp)
    for row, stream in zip(rows, bits, strict=True):
        words ^= row * (stream & 1).astype(np.intp)
    return words
