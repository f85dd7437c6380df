"""The whole transmitter as one block."""

import os
from collections.abc import Iterable

from gnuradio import gr

from ..blocks.native import native, native_design
from ..model.design import Design
from ..support.errors import InputError, check_choice
from ..support.numbers import whole_number
from .files.messages import checked_samples_per_symbol, load_message


class transmitter(gr.hier_block2):
    """Sends files, arrays or test messages as a stream of frames, under 0.9 in magnitude.

    `messages` has a path, bytes or array of bytes for each message of the design, and is sent
    `repeat` times. With `test=True` it sends `frames` frames of pseudo-random messages made from
    `seed` instead. A count of 0 means no end. `fec` is "cc" or "none". The message port "stats"
    gets a dictionary for each frame.
    """

    def __init__(
        self,
        design: Design,
        messages: Iterable[object] | None = None,
        *,
        fec: str = "cc",
        samples_per_symbol: int = 4,
        repeat: int = 1,
        test: bool = False,
        seed: int = 0,
        frames: int = 0,
    ) -> None:
        compiled = native_design(design)
        check_choice("fec", fec, ("cc", "none"))
        signal = fec == "cc", checked_samples_per_symbol(samples_per_symbol)
        repeat, frames = whole_number("repeat", repeat), whole_number("frames", frames)
        if test:
            if messages is not None or repeat != 1:
                raise InputError("test mode makes its own messages: it takes none, and no repeat")
            seed = whole_number("seed", seed)
            frames_out = native.frame_transmitter.make_test(compiled, seed, *signal, frames)
        else:
            if frames or seed:
                raise InputError("frames and seed are for test mode only")
            sources = enumerate(checked_sources(design, messages), 1)
            loaded = [load_message(source, number).to_native() for number, source in sources]
            frames_out = native.frame_transmitter.make(compiled, loaded, *signal, repeat)

        super().__init__(
            "indexcoding_transmitter",
            gr.io_signature(0, 0, 0),
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
        )
        self._block = frames_out
        # Sinks cost more for each call than for each sample.
        frames_out.set_min_output_buffer(0, 1 << 16)
        self.connect(frames_out, self)
        self.message_port_register_hier_out("stats")
        self.msg_connect(frames_out, "stats", self, "stats")

    def frames(self) -> int:
        """The frames that it will send, or 0 for no end."""
        return int(self._block.frames())

    def frames_sent(self) -> int:
        return int(self._block.frames_sent())

    def problems(self) -> list[str]:
        """Why it stopped early, if it did."""
        failure = os.fsdecode(self._block.failure())
        return [failure] if failure else []


def checked_sources(design: Design, messages: object) -> list[object]:
    """One source for each message, not yet opened."""
    if not isinstance(messages, Iterable) or isinstance(messages, str | bytes | dict | set):
        raise InputError(f"give a list of {design.messages} files or arrays, or use test mode")
    sources = list(messages)
    if len(sources) != design.messages:
        raise InputError(
            f"the design has {design.messages} messages, so it needs as many files or arrays, "
            f"not {len(sources)}"
        )
    return sources
