"""What a receiver makes of the frames that it hears."""

import functools
import os
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ...blocks.native import native, native_design
from ...model.design import Design
from ...support.errors import InputError
from ...support.files import FilePath
from .messages import Label, checked_samples_per_symbol
from .side_information import SideInformation
from .wanted_file import WantedFile


class Reception:
    """Counts frames and bit errors. Frames come on the block's thread, so readers take `lock`."""

    def __init__(self, design: Design, receiver: str | int) -> None:
        self._design = native_design(design)
        self.receiver = design.receiver(receiver)
        self.lock = threading.RLock()
        self.statuses: Counter[str] = Counter()
        self.lost_frames = self.bits = self.bit_errors = 0
        self.last_snr_db = self._snr_db_sum = 0.0
        self.failure = ""
        self._last_place: tuple[int, int] | None = None

    def make_block(self, samples_per_symbol: int) -> Any:
        """The native receiver that feeds this object, which must not in turn keep it alive."""
        return native.frame_receiver.make_test(
            self._design,
            self.receiver.name,
            checked_samples_per_symbol(samples_per_symbol),
            self._on_frame,
        )

    @property
    def frames(self) -> int:
        """Those whose payload was decoded, rightly or not."""
        return self.statuses["ok"] + self.statuses["bad_crc"]

    @property
    def mean_snr_db(self) -> float:
        return self._snr_db_sum / self.frames if self.frames else float("nan")

    def problems(self) -> list[str]:
        """Why the job is not done, with the likeliest cause first."""
        return [] if self.frames else self._frame_problems("files, but this is test mode")

    def _frame_problems(self, other_mode: str) -> list[str]:
        if not self.statuses:
            return ["no frames were found: check the level, tuning and samples per symbol"]
        causes = {
            "other_design": "made with another design: give both ends the same design file",
            "other_version": "in a newer format version: update gr-indexcoding",
            "other_mode": f"carrying {other_mode}",
            "bad_header": "with a damaged header",
            "bad_crc": f"with a failed CRC, at a mean Es/N0 of {self.mean_snr_db:.1f} dB",
        }
        return [
            f"heard {count} frame{'s' * (count > 1)} {cause}"
            for status, cause in causes.items()
            if (count := self.statuses[status])
        ]

    def _on_frame(self, report: Any) -> None:
        with self.lock:
            self.statuses[report.status.name] += 1
            self.last_snr_db = report.snr_db
            if (blocks := report.blocks) and not self.failure:
                self._snr_db_sum += report.snr_db
                self._take(report, blocks)

    def _take(self, report: Any, blocks: list[Any]) -> None:
        if self._last_place and self._last_place[0] == report.transfer:
            self.lost_frames += max(0, report.position - self._last_place[1] - 1)
        self._last_place = report.transfer, report.position
        self.bits += sum(8 * len(block.bytes) for block in blocks)
        self.bit_errors += sum(block.bit_errors for block in blocks)


class FileReception(Reception):
    """Gathers the wanted files in `directory`, or in a temporary one."""

    def __init__(
        self,
        design: Design,
        receiver: str | int,
        known: Mapping[int, object] | None,
        directory: FilePath | None,
        overwrite: bool,
        inputs: Iterable[FilePath] = (),
    ) -> None:
        super().__init__(design, receiver)
        self.known = SideInformation(self.receiver, known)
        if directory is None:
            self._scratch = tempfile.TemporaryDirectory(prefix="indexcoding-")
            directory = self._scratch.name
        self._directory = Path(directory)
        self.files = {
            m: WantedFile(self._directory / f"x{m}", overwrite) for m in self.receiver.wants
        }
        if overwrite:
            self._refuse_to_overwrite([*self.known.paths, *inputs])
        self._transfer: int | None = None
        # Hears of trouble as soon as it shows, since a flowgraph may run for ever.
        self.warn: Callable[[str], object] = functools.partial(print, file=sys.stderr)

    def make_block(self, samples_per_symbol: int) -> Any:
        block = native.frame_receiver.make(
            self._design,
            self.receiver.name,
            self.known.to_native(),
            checked_samples_per_symbol(samples_per_symbol),
            self._on_frame,
            self._on_stop,
        )
        try:
            self._directory.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self._directory).close()
        except OSError as error:
            cause = "it is a file" if self._directory.is_file() else error.strerror
            raise InputError(f"cannot write in {self._directory}: {cause}") from None
        return block

    @property
    def complete(self) -> bool:
        return all(file.delivered for file in self.files.values())

    @property
    def finished(self) -> bool:
        """No further frame could change anything."""
        return bool(self.failure) or all(file.settled for file in self.files.values())

    def problems(self) -> list[str]:
        if self.complete:
            return []
        causes = [self.failure] if self.failure else self.known.mistakes()
        if not self.finished:
            causes += self._frame_problems("test messages, not files")
            if self.statuses["bad_crc"] and (names := self.known.unchecked):
                causes.append(f"too few frames came to check {', '.join(names)}")
        return causes + [file.shortfall() for file in self.files.values() if not file.delivered]

    def _refuse_to_overwrite(self, inputs: list[FilePath]) -> None:
        for file in self.files.values():
            for path in filter(os.path.exists, inputs):
                if file.path.exists() and file.path.samefile(path):
                    raise InputError(f"cannot write {file.path}: it is the input {path}")

    def _on_stop(self) -> None:
        """Lets another receiver take the files up. If this one runs again, it reads them afresh."""
        with self.lock:
            self._transfer = None
            for file in self.files.values():
                file.release()

    def _take(self, report: Any, blocks: list[Any]) -> None:
        if self.finished:
            return
        label = Label(report.length, report.digest)
        try:
            if report.transfer != self._transfer:
                self._transfer = report.transfer
                self.known.forget_announcements()
                for file in self.files.values():
                    file.follow(report.transfer, len(blocks[0].bytes))
            if self.known.note(report.announced, label):
                self.warn(self.known.describe(report.announced))
            if report.announced in self.files:
                self.files[report.announced].announce(label)
            for block in blocks:
                if block.crc_ok:
                    self.files[block.message].add(report.position, block.bytes)
        except OSError as error:
            self.failure = f"cannot write {error.filename or self._directory}: {error.strerror}"
            self.warn(self.failure)
