"""The scheduler's side of the NumPy blocks: rates, tags and the noise variance."""

import sys
import traceback
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..support.errors import InputError
from .lifetime import KeptAlive
from .native import native
from .noise import checked_noise_variance

# An item type, and the items that the port carries for each codeword.
Port = tuple[Any, int]
Streams = Sequence[NDArray[Any]]

_NOISE_VARIANCE = pmt.intern("noise_variance")


class CodewordBlock(KeptAlive, gr.basic_block):
    """A block that treats each codeword on its own. Subclasses write `process`."""

    # The most codewords that `process` gets at once, which bounds its memory.
    _most_codewords = 2048

    def __init__(
        self, name: str, inputs: Sequence[Port], outputs: Sequence[Port], length_tag: str = ""
    ) -> None:
        check_length_tag(length_tag)
        super().__init__(name, [kind for kind, _ in inputs], [kind for kind, _ in outputs])
        self._input_rates = [rate for _, rate in inputs]
        self._output_rate = outputs[0][1]
        self._tags = native.codeword_tags(self._output_rate, length_tag)
        self._failure: BaseException | None = None
        self.set_relative_rate(self._output_rate, self._input_rates[0])
        self.set_output_multiple(self._output_rate)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def process(self, inputs: Streams) -> Streams:
        """The output streams for these input streams, which hold whole codewords."""
        raise NotImplementedError

    def failure(self) -> BaseException | None:
        """The exception that ended the block's last run, if one did."""
        return self._failure

    def _follow_tag(self, key: Any, value: Any) -> None:
        """Sees each tag of input 0, just before its codeword is processed."""

    def start(self) -> bool:
        self._failure = None
        return True

    def forecast(self, room: int, ports: int) -> list[int]:
        return [max(room // self._output_rate, 1) * rate for rate in self._input_rates]

    def general_work(self, inputs: Streams, outputs: Streams) -> int:
        try:
            return self._work(inputs, outputs)
        except BaseException as error:
            # GNU Radio would end this thread and leave its neighbours waiting for ever.
            print(f"{self.alias()} has stopped:\n{traceback.format_exc()}", end="", file=sys.stderr)
            self._tags.take(0)
            # The traceback holds views of buffers that are about to go.
            self._failure = error.with_traceback(None)
            return int(gr.WORK_DONE)

    def _work(self, inputs: Streams, outputs: Streams) -> int:
        rated = list(zip(inputs, self._input_rates, strict=True))
        ready = min(len(stream) // rate for stream, rate in rated)
        count = min(ready, len(outputs[0]) // self._output_rate, self._most_codewords)

        self._add_tags(0, count)
        by_codeword: dict[int, list[Any]] = {}
        for tag in self._tags.added():
            by_codeword.setdefault(tag.offset, []).append(tag)
        for first, last in pairwise(sorted({0, count, *by_codeword})):
            for tag in by_codeword.get(first, ()):
                self._follow_tag(tag.key, tag.value)
            results = self.process([stream[first * rate : last * rate] for stream, rate in rated])
            for output, result in zip(outputs, results, strict=True):
                output[first * self._output_rate : last * self._output_rate] = result

        for port in range(1, len(inputs)):
            self._add_tags(port, count)
        for tag in self._tags.take(self.nitems_written(0)):
            for port in range(len(outputs)):
                self.add_item_tag(port, tag)
        for port, rate in enumerate(self._input_rates):
            self.consume(port, count * rate)
        return count * self._output_rate

    def _add_tags(self, port: int, count: int) -> None:
        rate, start = self._input_rates[port], self.nitems_read(port)
        self._tags.add(self.get_tags_in_range(port, start, start + count * rate), start, rate)


def check_length_tag(key: object) -> None:
    if not isinstance(key, str):
        raise InputError(f'the length tag must be a key, or "" for none, not {key!r}')


class NoiseAwareBlock(CodewordBlock):
    """Adds a noise variance that follows a setter, a message port and a stream tag."""

    def __init__(
        self,
        name: str,
        inputs: Sequence[Port],
        outputs: Sequence[Port],
        noise_variance: float,
        length_tag: str,
    ) -> None:
        super().__init__(name, inputs, outputs, length_tag)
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
