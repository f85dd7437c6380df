"""The four basic blocks in NumPy. To try a rule of your own, subclass one and write `decide`."""

from collections.abc import Iterable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..model.code import View, code_rows
from ..model.design import Design, check_design, view_of
from ..model.signal_sets import Points
from ..model.split_view import term_views
from ..support.errors import check_choice
from .native import native
from .numpy_base import CodewordBlock, NoiseAwareBlock, Port, Streams

Floats = NDArray[np.float64]

# The entries of the largest array in one call, which makes it 4 MB.
_MOST_SCORES = 1 << 18


class NumpyEncoder(CodewordBlock):
    def __init__(self, design: Design) -> None:
        super().__init__("indexcoding_encoder", [(np.uint8, 1)] * design.messages, [_words(design)])
        self._packed = native.packed_bytes()
        if design.is_split:
            self._rows = [part.rows(design.code, design.messages) for part in design.parts]
            # GNU Radio would give a long codeword few places, and warn as it rounds them up.
            self.set_min_output_buffer(0, 4096)
        else:
            self._rows = [code_rows(design.code, design.messages)]

    def process(self, inputs: Streams) -> Streams:
        if warning := self._packed.check(inputs):
            gr.logger(self.name()).warn(warning)
        words = [_xor_rows(rows, inputs, len(inputs[0])) for rows in self._rows]
        return [np.column_stack(words)] if len(words) > 1 else words


class NumpyMapper(CodewordBlock):
    def __init__(self, design: Design, length_tag: str) -> None:
        symbols = (np.complex64, design.symbols_per_codeword)
        super().__init__("indexcoding_mapper", [_words(design)], [symbols], length_tag)
        self._tables = [p.points for p in design.parts] if design.is_split else [design.signals]

    def process(self, inputs: Streams) -> Streams:
        pairs = zip(self._tables, inputs[0].reshape(-1, len(self._tables)).T, strict=True)
        return [np.column_stack([table[words % len(table)] for table, words in pairs]).ravel()]


class _Reading(NamedTuple):
    """A whole codeword, or one symbol of a split one, and the messages that it has terms of."""

    view: View
    samples: slice
    # [word, sample]
    signals: Points
    outputs: Iterable[int]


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
        length_tag: str = "packet_len",
    ) -> None:
        check_design(design)
        self._receiver, self._samples = design.receiver(receiver), design.symbols_per_codeword
        self._readings = _readings(design, receiver)
        self._channel_gain, self._known_as_llrs = channel_gain, side_information == "llr"
        self._rule = rule or self.RULES[0]
        check_choice("rule", self._rule, self.RULES)
        # Adds two probabilities that are given as logarithms.
        self._add: Any = np.maximum if rule == "max-log" else np.logaddexp
        scores = max(reading.signals.size for reading in self._readings)
        self._most_codewords = min(self._most_codewords, _MOST_SCORES // scores)

        samples = (np.complex64, self._samples)
        known = (np.float32 if self._known_as_llrs else np.uint8, 1)
        inputs = [samples, *[known] * len(self._receiver.knows), *[samples] * channel_gain]
        outputs = [(self._OUTPUT, 1)] * len(self._receiver.wants)
        super().__init__("indexcoding_demapper", inputs, outputs, noise_variance, length_tag)

    def decide(self, log_likelihoods: Floats, wanted_bits: NDArray[np.intp]) -> Streams:
        """One output stream for each row of `wanted_bits`.

        `log_likelihoods[i, k]` scores candidate k for the i-th codeword, up to a constant for
        each i. `wanted_bits[j, k]` is the j-th wanted message if candidate k was sent. In a split
        design it is called for each term of each message, with that term as the one wanted bit.
        """
        raise NotImplementedError

    def combine(self, first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
        """The output for the XOR of two terms, given the output for each."""
        raise NotImplementedError

    def process(self, inputs: Streams) -> Streams:
        symbols = inputs[0].reshape(-1, 1, self._samples)
        gains = inputs[-1].reshape(symbols.shape) if self._channel_gain else np.ones(self._samples)
        known = inputs[1 : 1 + len(self._receiver.knows)]
        terms: list[list[Any]] = [[] for _ in self._receiver.wants]
        for view, samples, signals, outputs in self._readings:
            heard = symbols[..., samples].astype(complex), gains[..., samples]
            if self._known_as_llrs:
                scores = self._weighed(self._scores(*heard, signals), view.known_rows, known)
                scores = scores[:, view.members]
            else:
                offsets = _xor_rows(view.known_rows, known, len(symbols))
                scores = self._scores(*heard, signals[offsets[:, None] ^ view.members])
            for output, term in zip(outputs, self.decide(scores, view.wanted_bits), strict=True):
                terms[output].append(term)
        return [reduce(self.combine, each) for each in terms]

    def _scores(self, symbols: Points, gains: NDArray[Any], candidates: Points) -> Floats:
        with np.errstate(invalid="ignore"):
            sent = gains * candidates
            # -|r - s|^2 without its |r|^2, which would swamp the rest for a far sample.
            scores = (2 * (symbols * sent.conj()).real - np.abs(sent) ** 2).sum(axis=-1)
        return np.where(np.isfinite(scores), scores, 0) / self.noise_variance()

    def _weighed(self, scores: Floats, rows: Iterable[int], llrs: Streams) -> Floats:
        """From the score of each word to that of each word less the known messages' share."""
        words = np.arange(scores.shape[1])
        for row, llr in zip(rows, llrs, strict=True):
            if row:
                llr = np.nan_to_num(llr.astype(float))[:, None]
                if_zero, if_one = scores - np.maximum(llr, 0), scores[:, words ^ row]
                scores = self._add(if_zero, if_one + np.minimum(llr, 0))
        return scores

    def _llrs(self, scores: Floats, wanted_bits: NDArray[np.intp]) -> Streams:
        return [
            self._add.reduce(scores[:, bits == 1], axis=1)
            - self._add.reduce(scores[:, bits == 0], axis=1)
            for bits in wanted_bits
        ]


class NumpyDemapper(_Demapper):
    """`demapper` in NumPy: NumpyDemapper(design, receiver, rule, noise_variance).

    >>> demap = ic.NumpyDemapper(ic.design(ic.parse_problem("(1|2),(2|1)"), "bpsk"), "R1")
    >>> demap.process([np.array([0.9, 0.8]), np.array([0, 1])])[0].tolist()
    [1, 0]
    """

    _OUTPUT = np.uint8
    RULES = ("nearest", "ml")

    def decide(self, log_likelihoods: Floats, wanted_bits: NDArray[np.intp]) -> Streams:
        if self._rule == "nearest":
            return list(wanted_bits[:, log_likelihoods.argmax(axis=1)])
        return [llr > 0 for llr in self._llrs(log_likelihoods, wanted_bits)]

    def combine(self, first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(np.not_equal(first, second))


class NumpySoftDemapper(_Demapper):
    """`soft_demapper` in NumPy: NumpySoftDemapper(design, receiver, rule, noise_variance).

    >>> design = ic.design(ic.parse_problem("(1|2),(2|1)"), "bpsk")
    >>> demap = ic.NumpySoftDemapper(design, "R1", noise_variance=0.5)
    >>> demap.process([np.array([1, 0.25]), np.array([0, 1])])[0].tolist()
    [8.0, -2.0]
    """

    _OUTPUT = np.float32
    RULES = ("exact", "max-log")

    def decide(self, log_likelihoods: Floats, wanted_bits: NDArray[np.intp]) -> Streams:
        return [llr.clip(-1e30, 1e30) for llr in self._llrs(log_likelihoods, wanted_bits)]

    def combine(self, first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
        # The max-log form and two small corrections, which loses nothing to a huge LLR.
        least = -np.sign(first) * np.sign(second) * np.minimum(abs(first), abs(second))
        apart, together = -abs(first - second), -abs(first + second)
        return np.asarray(least + (self._add(0, apart) - self._add(0, together)))


def _readings(design: Design, which: str | int) -> list[_Reading]:
    receiver = design.receiver(which)
    if not design.is_split:
        outputs = range(len(receiver.wants))
        return [_Reading(view_of(design, which), slice(None), _as_sent(design.signals), outputs)]
    return [
        _Reading(view, slice(part, part + 1), _as_sent(design.parts[part].points[:, None]), [at])
        for at, terms in enumerate(term_views(design, receiver))
        for part, _, view in terms
    ]


def _as_sent(signals: Points) -> Points:
    return signals.astype(np.complex64).astype(complex)


def _words(design: Design) -> Port:
    return (np.int16, design.words_per_codeword) if design.is_split else np.int16, 1


def _xor_rows(rows: Iterable[int], bits: Streams, count: int) -> NDArray[np.intp]:
    words = np.zeros(count, dtype=np.intp)
    for row, stream in zip(rows, bits, strict=True):
        if row:
            words ^= row * (stream & 1).astype(np.intp)
    return words
