"""Gathers one transmission's wanted files from frame reports."""

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ...model.design import Design
from ...model.receiver import Receiver
from ...model.schedule import Schedule
from ...support.errors import InputError, printable
from ...support.files import FilePath, is_among, temporary_folder
from .file_names import objection_to
from .identity import Identity
from .recipes import Recipe, recipes_for
from .scheduled_file import Runs
from .side_information import SideInformation
from .wanted_file import Transfer, WantedFile

# Frames in a row: at a radio's default rate, 3 s of the shortest and 50 s of the longest.
_LASTING_WRITE_ERRORS = 200


class FileReception:
    """Its files are complete only when all came from the same transfer.

    They go in `directory`, or in a temporary one. `warn` hears of trouble as soon as it shows,
    since a flowgraph may run for ever.
    """

    def __init__(
        self,
        design: Design | Schedule,
        receiver: Receiver,
        known: Mapping[int, object] | None,
        directory: FilePath | None,
        *,
        overwrite: bool,
        names: bool,
        inputs: Iterable[FilePath],
        warn: Callable[[str], object],
    ) -> None:
        self.known = SideInformation(design, receiver, known)
        self._receiver, self._problem = receiver, design.problem
        self._schedule = design if isinstance(design, Schedule) else None
        self._recipes: dict[int, Recipe] = {}
        self._is_temporary = directory is None
        if directory is None:
            directory = temporary_folder(self)
        self._directory = Path(directory)
        self.files = {m: WantedFile(self._directory / f"x{m}", overwrite) for m in receiver.wants}
        self._protected = [*self.known.paths, *inputs] if overwrite else []
        for file in self.files.values():
            if same := is_among(file.stem, self._protected):
                raise InputError(printable(f"cannot write {file.stem}: it is the input {same}"))
        self._names, self._warn = names, warn
        self._transfer: tuple[int, int] | None = None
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
        lasting = self._write_errors >= _LASTING_WRITE_ERRORS
        stuck = lasting and self.bytes_held == self._held_at_write_error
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
        kept = not self._is_temporary
        return [
            file.shortfall(kept, printable(self._problem.name_of(message)))
            for message, file in self.files.items()
            if not file.delivered
        ]

    def release(self) -> None:
        for file in self.files.values():
            file.release()

    def take(self, report: Any, blocks: list[Any]) -> None:
        if self.complete:
            return
        if (report.transfer, report.pass_length) != self._transfer:
            self._transfer = report.transfer, report.pass_length
            if self._schedule:
                self._recipes = recipes_for(self._schedule, self._receiver, report.pass_length)
            self.known.forget_announcements()
        announced = {heard.message: heard for heard in report.announcements}
        for mistake in self.known.note(list(announced.values())):
            self._warn(mistake)
        runs = _runs_in(blocks) if self._schedule else {}
        for message, file in self.files.items():
            if recipe := self._recipes.get(message):
                own = []
                transfer = Transfer(report.transfer, recipe.block_size, True, (recipe, self.known))
            else:
                own = [block for block in blocks if block.message == message]
                transfer = Transfer(report.transfer, len(own[0].bytes), report.version > 1)
            try:
                file.follow(transfer)
                self._take_for(message, announced.get(message), own, runs)
            except OSError as error:
                self._note_write_error(error)
                if isinstance(error, FileNotFoundError | BlockingIOError):
                    # Its files were deleted, or another receiver is changing them.
                    file.release()

    def _take_for(self, message: int, announcement: Any, blocks: list[Any], runs: Runs) -> None:
        file = self.files[message]
        if not self._names:
            file.path = file.stem
        if announcement:
            file.announce(Identity(*announcement.identity))
            file.path = file.path or self._path_for(message, os.fsdecode(announcement.name))
        file.advance()
        for block in blocks:
            if block.crc_ok:
                file.add(block.position, block.bytes)
        file.add_runs(runs)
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
        verb = "read" if error.filename in self.known.paths else "write"
        text = f"cannot {verb} {printable(error.filename or self._directory)}: {error.strerror}"
        if text != self._write_error:
            self._write_error = text
            self._warn(text)
        if (held := self.bytes_held) != self._held_at_write_error:
            self._write_errors, self._held_at_write_error = 0, held
        self._write_errors += 1


def _runs_in(blocks: list[Any]) -> Runs:
    """Joins the good blocks of a schedule's frame wherever they follow one another in a flow."""
    parts: dict[int, list[tuple[int, list[bytes]]]] = {}
    ends: dict[int, int] = {}
    for block in blocks:
        if block.crc_ok:
            flow, offset, data = block.flow, block.offset, block.bytes
            if ends.get(flow) != offset:
                parts.setdefault(flow, []).append((offset, []))
            parts[flow][-1][1].append(data)
            ends[flow] = offset + len(data)
    return {flow: [(at, b"".join(run)) for at, run in runs] for flow, runs in parts.items()}
