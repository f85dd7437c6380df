"""The whole receiver as one block."""

import functools
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from gnuradio import gr

from ..blocks.native import native, native_for_link, pass_ports
from ..model.design import Design
from ..model.schedule import Schedule
from ..support.errors import InputError, printable
from ..support.files import FilePath
from ..support.numbers import checked_number
from .files.file_reception import FileReception
from .findings import Diagnosis
from .report_pump import ReportPump
from .signal_options import checked_frequency_range, checked_samples_per_symbol


class ReceivedFile(NamedTuple):
    path: Path
    length: int
    # It was in the folder before, and matches the hash.
    was_there: bool


class FileProgress(NamedTuple):
    name: str
    bytes_held: int
    # None until it has been announced.
    length: int | None
    # Whole, checked and under its name.
    delivered: bool


class Progress(NamedTuple):
    frames_heard: int
    good_frames: int
    # Of the latest frame, and the mean.
    snr_db: float
    mean_snr_db: float
    # The SINR after equalising that nine frames in ten would reach at the level of a new plan.
    planning_snr_db: float
    bytes_held: int = 0
    # None until every wanted length has been announced.
    bytes_wanted: int | None = None
    # More of this transmission would change nothing.
    finished: bool = False
    # Every known message has been checked, and one is not what is being sent.
    wrong_side_information: bool = False
    files: tuple[FileProgress, ...] = ()


class receiver(gr.hier_block2):
    """Synchronises to a transmitter's frames and gathers one receiver's wanted messages.

    `known` maps each message that the receiver knows to a path, bytes or array of bytes. Wanted
    message m becomes the file `directory`/xm once it matches its hash, or with `names=True` takes
    the name that it was sent with. It replaces another file only with `overwrite=True`, and never
    a known one or one in `protect`. With `test=True` it counts the errors in test frames instead.

    Carriers are sought up to `max_frequency_offset` symbol rates away. Behind a live radio, give
    `sample_rate` in Hz, so that it can notice falling behind. `warn` gets each trouble at once;
    by default it goes to standard error. For each frame, the message port "stats" gets a
    dictionary, and "symbols" a PDU of the synchronised payload.

    >>> from gnuradio import gr
    >>> design = ic.design(ic.parse_problem("(1|2),(2|1)"))
    >>> listener = ic.receiver(design, "R1", {2: b"pong"})
    >>> graph = gr.top_block()
    >>> graph.connect(ic.transmitter(design, [b"ping", b"pong"]), listener)
    >>> graph.run()
    >>> listener.received(1)
    b'ping'
    """

    def __init__(
        self,
        design: Design | Schedule,
        receiver: str | int,
        known: Mapping[int, object] | None = None,
        directory: FilePath | None = None,
        *,
        samples_per_symbol: int = 4,
        overwrite: bool = False,
        test: bool = False,
        names: bool = False,
        protect: FilePath | Iterable[FilePath] = (),
        max_frequency_offset: float = 0.25,
        sample_rate: float | None = None,
        warn: Callable[[str], object] | None = None,
    ) -> None:
        if test and (known or directory):
            raise InputError("test mode takes no side information and writes no files")
        compiled, chosen = native_for_link(design), design.receiver(receiver)
        sps = checked_samples_per_symbol(samples_per_symbol)
        reach = checked_frequency_range(max_frequency_offset, sps)
        rate = sample_rate and checked_number("sample_rate", sample_rate, 1, 1e12)
        warn = warn or _to_standard_error
        diagnosis, files = Diagnosis(design, chosen.name, sps, warn), None
        if not test:
            files = FileReception(
                design,
                chosen,
                known,
                directory or None,
                overwrite=overwrite,
                names=names,
                inputs=[protect] if isinstance(protect, str | bytes | os.PathLike) else protect,
                warn=warn,
            )
        pump = ReportPump(functools.partial(_take, diagnosis, files))
        if files:
            messages = files.known.to_native()
            block = native.file_receiver(compiled, chosen.name, messages, sps, pump.queue)
            files.make_directory()
        else:
            block = native.test_receiver(compiled, chosen.name, sps, pump.queue)
        block.set_max_frequency_offset(reach)
        if rate:
            block.set_sample_rate(rate)
        diagnosis.watch(block)

        super().__init__(
            "indexcoding_receiver",
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
            gr.io_signature(0, 0, 0),
        )
        self._block, self._pump, self._files = block, pump, files
        self._tally, self._diagnosis = diagnosis.tally, diagnosis
        self.connect(self, block)
        pass_ports(self, block, outputs=["stats", "symbols"])

    def complete(self) -> bool:
        """Whether every wanted message of one transmission has arrived and matched its hash."""
        with self._pump.caught_up():
            return self._files is not None and self._files.complete

    def received(self, message: int) -> bytes | None:
        """A wanted message, or None while it is incomplete."""
        if self._files is None or message not in self._files.files:
            raise InputError(f"this receiver does not gather message {message!r}")
        with self._pump.caught_up():
            file = self.files().get(message)
            return file.path.read_bytes() if file else None

    def files(self) -> dict[int, ReceivedFile]:
        """The wanted messages that are checked and on disk, by number."""
        with self._pump.caught_up():
            return {
                message: ReceivedFile(file.path, file.identity.length, file.was_there)
                for message, file in (self._files.files if self._files else {}).items()
                if file.delivered and file.path and file.identity
            }

    def counts(self) -> dict[str, int]:
        """Frames decoded, and those that failed a CRC; in test mode, lost frames and bits too."""
        tally = self._tally
        with self._pump.caught_up():
            counts = {"frames": tally.frames, "failed_frames": tally.statuses["bad_crc"]}
            if self._files is None:
                counts["lost_frames"] = tally.lost_frames
                counts["bits"], counts["bit_errors"] = tally.bits, tally.bit_errors
            return counts

    def progress(self) -> Progress:
        """What a display, or a program that decides when to stop, needs to know."""
        tally, files = self._tally, self._files
        with self._pump.caught_up():
            self._diagnosis.note_pace()
            heard = tally.statuses.total() - tally.statuses["skipped"], tally.statuses["ok"]
            snrs = tally.last_snr_db, tally.mean_snr_db, self._diagnosis.planning_snr_db
            if files is None:
                return Progress(*heard, *snrs)
            wrong = bool(files.known.mistakes()) and not files.known.unchecked
            each = tuple(
                FileProgress(
                    (file.path or file.stem).name,
                    file.bytes_held,
                    file.identity.length if file.identity else None,
                    file.delivered,
                )
                for file in files.files.values()
            )
            totals = files.bytes_held, files.bytes_wanted
            return Progress(*heard, *snrs, *totals, files.finished, wrong, each)

    def findings(self) -> list[str]:
        """In plain words, what it has noticed about the radio, whether or not that did harm."""
        with self._pump.caught_up():
            return self._diagnosis.findings()

    def problems(self) -> list[str]:
        """In plain words, why a wanted message is not there yet, with the likeliest cause first."""
        tally, files = self._tally, self._files
        with self._pump.caught_up():
            if files and files.complete:
                return []
            failures = os.fsdecode(self._block.failure()), self._pump.failure
            causes = [printable(failure) for failure in failures if failure]
            if files is None:
                unheard = self._diagnosis.problems("files, but this is test mode")
                return causes + ([] if tally.frames else unheard)
            causes += files.faults()
            if not files.finished:
                causes += self._diagnosis.problems("test messages or packets, not files")
                if tally.statuses["bad_crc"] and (names := files.known.unchecked):
                    causes.append(f"too few frames came to check {', '.join(names)}")
            return causes + files.shortfalls()


def _take(diagnosis: Diagnosis, files: FileReception | None, report: Any) -> None:
    if report is None:
        if files:
            files.release()
        return
    blocks = report.blocks
    diagnosis.take(report, blocks)
    if report.version and files:
        files.take(report, blocks)


def _to_standard_error(text: str) -> None:
    print(text, file=sys.stderr)
