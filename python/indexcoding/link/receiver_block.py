"""The whole receiver as one block."""

import os
from collections.abc import Mapping

from gnuradio import gr

from ..model.design import Design
from ..support.errors import InputError
from ..support.files import FilePath
from .files.reception import FileReception, Reception


class receiver(gr.hier_block2):
    """Synchronises to a transmitter's frames and gathers one receiver's wanted messages.

    `known` maps each message that the receiver knows to a path, bytes or array of bytes. Wanted
    message m becomes the file `directory`/xm once it matches its hash, but replaces another file
    only with `overwrite=True`. With `test=True` it counts the errors in test frames instead.
    For each frame, the message port "stats" gets a dictionary, and "symbols" a PDU of the
    synchronised payload.
    """

    def __init__(
        self,
        design: Design,
        receiver: str | int,
        known: Mapping[int, object] | None = None,
        directory: FilePath | None = None,
        *,
        samples_per_symbol: int = 4,
        overwrite: bool = False,
        test: bool = False,
    ) -> None:
        if test and (known or directory):
            raise InputError("test mode takes no side information and writes no files")
        reception = (
            Reception(design, receiver)
            if test
            else FileReception(design, receiver, known, directory or None, overwrite)
        )
        frames_in = reception.make_block(samples_per_symbol)

        super().__init__(
            "indexcoding_receiver",
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
            gr.io_signature(0, 0, 0),
        )
        self._reception, self._block = reception, frames_in
        self.connect(self, frames_in)
        for port in ("stats", "symbols"):
            self.message_port_register_hier_out(port)
            self.msg_connect(frames_in, port, self, port)

    def complete(self) -> bool:
        """Whether every wanted message has arrived and matched its hash."""
        return isinstance(self._reception, FileReception) and self._reception.complete

    def received(self, message: int) -> bytes | None:
        """A wanted message, or None while it is incomplete."""
        if not isinstance(self._reception, FileReception) or message not in self._reception.files:
            raise InputError(f"this receiver does not gather message {message!r}")
        file = self._reception.files[message]
        return file.path.read_bytes() if file.delivered else None

    def counts(self) -> dict[str, int]:
        """Frames decoded, and those that failed a CRC; in test mode, lost frames and bits too."""
        reception = self._reception
        with reception.lock:
            counts = {"frames": reception.frames, "failed_frames": reception.statuses["bad_crc"]}
            if not isinstance(reception, FileReception):
                counts["lost_frames"] = reception.lost_frames
                counts["bits"], counts["bit_errors"] = reception.bits, reception.bit_errors
            return counts

    def problems(self) -> list[str]:
        """In plain words, why a wanted message is not there yet."""
        failure = os.fsdecode(self._block.failure())
        with self._reception.lock:
            return [failure] * bool(failure) + self._reception.problems()
