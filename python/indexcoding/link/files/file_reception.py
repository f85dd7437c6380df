"""Gathers one transmission's wanted files from frame reports."""

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ...model.receiver import Receiver
from ...support.errors import InputError, printable
from ...support.files import FilePath
from .file_names import is_among, objection_to
from .identity import DIGEST_BYTES, Identity
from .side_information import SideInformation
from .wanted_file import Transfer, WantedFile

# In a header's notice, the name follows the message's number, length and digest.
_NAME_OFFSET = 2 + 6 + DIGEST_BYTES
# A few seconds of frames at a radio's default rate.
_LASTING_WRITE_ERRORS = 200


class FileReception:
    """Its files are complete only when all came from the same transfer.

    They go in `directory`, or in a temporary one. `warn` hears of trouble as soon as it shows,
    since a flowgraph may run for ever.
    """

    def __init__(
        self,
        receiver: Receiver,
        known: Mapping[int, object] | None,
        directory: FilePath | None,
        *,
        overwrite: bool,
        names: bool,
        inputs: Iterable[FilePath],
        warn: Callable[[str], object],
    ) -> None:
        self.known = SideInformation(receiver, known)
        self._scratch = None
        if directory is None:
            self._scratch = tempfile.TemporaryDirectory(prefix="indexcoding-")
            directory = self._scratch.name
        self._directory = Path(directory)
        self.files = {m: WantedFile(self._directory / f"x{m}", overwrite) for m in receiver.wants}
        self._protected = [*self.known.paths, *map(os.fspath, inputs)] if overwrite else []
        for file in self.files.values():
            if same := is_among(file.stem, self._protected):
                raise InputError(printable(f"cannot write {file.stem}: it is the input {same}"))
        self._names, self._warn = names, warn
        self._transfer: int | None = None
        self._write_error = ""
        self._write_errors = self._held_at_write_error = 0

    def make_directory(self) -> None:
        try:
            self._directory.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self._directory).close()
        except OSError as error:
            cause = "it is a file" if self._directory.is_file() else error.strerror
            raise InputError(f"cannot write in {printable(self._directory)}: {cause}") from None

    @property
    def complete(self) -> bool:
        return all(file.delivered for file in self.files.values())

    @property
    def finished(self) -> bool:
        """More of this transmission would change nothing."""
        stuck = self._write_errors >= _LASTING_WRITE_ERRORS
        return stuck or all(file.settled for file in self.files.values())

    @property
    def bytes_held(self) -> int:
        return sum(file.bytes_held for file in self.files.values())

    @property
    def bytes_wanted(self) -> int | None:
        lengths = [file.identity.length for file in self.files.values() if file.identity]
        return sum(lengths) if len(lengths) == len(self.files) else None

    def faults(self) -> list[str]:
        """What is wrong at this end."""
        written = [self._write_error] if self._write_error else []
        return written + self.known.mistakes() + self.known.changes()

    def shortfalls(self) -> list[str]:
        kept = self._scratch is None
        return [file.shortfall(kept) for file in self.files.values() if not file.delivered]

    def release(self) -> None:
        for file in self.files.values():
            file.release()

    def take(self, report: Any, blocks: list[Any]) -> None:
        if self.complete:
            return
        if report.transfer != self._transfer:
            self._transfer = report.transfer
            self.known.forget_announcements()
        identity = Identity(report.length, report.digest)
        if self.known.note(report.announced, identity, bool(report.wrong_side_information)):
            self._warn(self.known.describe(report.announced))
        for message, file in self.files.items():
            try:
                self._take_for(message, report, [b for b in blocks if b.message == message])
            except OSError as error:
                self._note_write_error(error)
                if isinstance(error, FileNotFoundError | BlockingIOError):
                    # Its files were deleted, or another receiver is changing them.
                    file.release()

    def _take_for(self, message: int, report: Any, blocks: list[Any]) -> None:
        file, has_repairs = self.files[message], report.version > 1
        file.follow(Transfer(report.transfer, len(blocks[0].bytes), has_repairs))
        if report.announced == message:
            file.announce(Identity(report.length, report.digest))
        if file.path is None and (report.announced == message or not self._names):
            name = os.fsdecode(report.notice[_NAME_OFFSET:])
            file.path = self._path_for(message, name) if self._names else file.stem
        file.advance()
        for block in blocks:
            if block.crc_ok:
                file.add(block.position, block.bytes)
        file.advance()

    def _path_for(self, message: int, name: str) -> Path:
        taken = {file.path.name.casefold() for file in self.files.values() if file.path}
        objection = objection_to(name, message, self.files)
        if not objection and name.casefold() in taken:
            objection = f"another wanted file is called '{name}' too"
        if not objection and is_among(self._directory / name, self._protected):
            objection = f"'{name}' is one of the receiver's inputs"
        if not objection:
            return self._directory / name
        self._warn(f"message {message} will be called x{message}: {objection}")
        return self.files[message].stem

    def _note_write_error(self, error: OSError) -> None:
        """Later frames may fare better, so it goes on."""
        text = f"cannot write {printable(error.filename or self._directory)}: {error.strerror}"
        if text != self._write_error:
            self._write_error = text
            self._warn(text)
        if (held := self.bytes_held) != self._held_at_write_error:
            self._write_errors, self._held_at_write_error = 0, held
        self._write_errors += 1
