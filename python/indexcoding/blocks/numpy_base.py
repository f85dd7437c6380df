"""The scheduler's side of the NumPy blocks: rates, tags and the noise variance."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..support.errors import InputError
from .lifetime import KeptAlive
from .noise import checked_noise_variance

# An item type, and the items that the port carries for each codeword.
Port = tuple[type, int]
Streams = Sequence[NDArray[Any]]

_NOISE_VARIANCE = pmt.intern("noise_variance")


class CodewordBlock(KeptAlive, gr.basic_block):
    """A block that treats each codeword on its own. Subclasses write `process`."""

    # Bounds the arrays of one call, which have an entry for every candidate of every codeword.
    _MOST_CODEWORDS = 2048

    def __init__(self, name: str, inputs: Sequence[Port], outputs: Sequence[Port]) -> None:
        super().__init__(name, [kind for kind, _ in inputs], [kind for kind, _ in outputs])
        self._input_rates = [rate for _, rate in inputs]
        self._output_rate = outputs[0][1]
        self.set_relative_rate(self._output_rate, self._input_rates[0])
        self.set_output_multiple(self._output_rate)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def process(self, inputs: Streams) -> Streams:
        """The output streams for these input streams, which hold whole codewords."""
        raise NotImplementedError

    def _follow_tag(self, key: Any, value: Any) -> None:
        """Sees each tag of input 0, just before its codeword is processed."""

    def forecast(self, room: int, ports: int) -> list[int]:
        return [max(room // self._output_rate, 1) * rate for rate in self._input_rates]

    def general_work(self, inputs: Streams, outputs: Streams) -> int:
        rated = list(zip(inputs, self._input_rates, strict=True))
        ready = min(len(stream) // rate for stream, rate in rated)
        count = min(ready, len(outputs[0]) // self._output_rate, self._MOST_CODEWORDS)
        tags = [self._tags(port, count) for port in range(len(inputs))]

        for first, last in pairwise(sorted({0, count, *tags[0]})):
            for tag in tags[0].get(first, ()):
                self._follow_tag(tag.key, tag.value)
            results = self.process([stream[first * rate : last * rate] for stream, rate in rated])
            for output, result in zip(outputs, results, strict=True):
                output[first * self._output_rate : last * self._output_rate] = result

        self._pass_on(tags, len(outputs))
        for port, rate in enumerate(self._input_rates):
            self.consume(port, count * rate)
        return count * self._output_rate

    def _tags(self, port: int, count: int) -> dict[int, list[Any]]:
        """An input's tags for the next `count` codewords, by codeword."""
        rate, start = self._input_rates[port], self.nitems_read(port)
        found: dict[int, list[Any]] = {}
        for tag in self.get_tags_in_range(port, start, start + count * rate):
            found.setdefault((tag.offset - start) // rate, []).append(tag)
        return found

    def _pass_on(self, tags: list[dict[int, list[Any]]], outputs: int) -> None:
        for codeword in sorted(set[int]().union(*tags)):
            kept: list[Any] = []
            for found in tags:
                # A tag that several inputs carry, such as a packet length, is kept once.
                kept += [
                    tag
                    for tag in found.get(codeword, ())
                    if not any(
                        pmt.eqv(tag.key, k.key) and pmt.equal(tag.value, k.value) for k in kept
                    )
                ]
            offset = self.nitems_written(0) + codeword * self._output_rate
            for port in range(outputs):
                for tag in kept:
                    self.add_item_tag(port, offset, tag.key, tag.value, tag.srcid)


class NoiseAwareBlock(CodewordBlock):
    """Adds a noise variance that follows a setter, a message port and a stream tag."""

    def __init__(
        self, name: str, inputs: Sequence[Port], outputs: Sequence[Port], noise_variance: float
    ) -> None:
        super().__init__(name, inputs, outputs)
        self.set_noise_variance(noise_variance)
        self.message_port_register_in(_NOISE_VARIANCE)
        self.set_msg_handler(_NOISE_VARIANCE, self._follow_noise_variance)

    def noise_variance(self) -> float:
        return self._noise_variance

    def set_noise_variance(self, noise_variance: float) -> None:
        self._noise_variance = float(np.float32(checked_noise_variance(noise_variance)))

    def _follow_tag(self, key: Any, value: Any) -> None:
        if pmt.eq(key, _NOISE_VARIANCE):
            self._follow_noise_variance(value)

    def _follow_noise_variance(self, message: Any) -> None:
        value = message
        if pmt.is_pair(value) and pmt.is_pair(pmt.car(value)):
            value = pmt.assq(_NOISE_VARIANCE, value)
        if pmt.is_pair(value):
            value = pmt.cdr(value)
        try:
            is_number = pmt.is_real(value) or pmt.is_integer(value)
            self.set_noise_variance(
                pmt.to_double(value) if is_number else pmt.write_string(message)
            )
        except InputError as error:
            gr.logger(self.name()).error(f"ignored: {error}")
