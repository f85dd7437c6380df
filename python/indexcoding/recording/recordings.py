"""Samples to and from raw files, SigMF recordings and pipes, chosen by name."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import BinaryIO

from ..support.errors import InputError
from ..support.files import FilePath, is_among, replacing
from . import sigmf
from .dataset import Dataset
from .identify import CONTAINERS, integer_or_double_suffix
from .sample_streams import SampleReader, SampleWriter

_STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1")


@contextmanager
def reading(name: str, dataset: Dataset) -> Iterator[SampleReader]:
    """Yields a source block. A read that failed is raised once the block of code ends."""
    with _opened(0 if name == "-" else dataset.path, "rb", name) as file:
        reader = SampleReader(file.fileno(), dataset.stored_as, dataset.spans)
        yield reader
        _raise_failure(reader.error, name)


@contextmanager
def writing(
    name: str,
    rate: float | None = None,
    frequency: float | None = None,
    symbol_rate: float | None = None,
    inputs: Iterable[FilePath] = (),
) -> Iterator[SampleWriter]:
    """Yields a sink block. A file gets its name only if all went well, and is never an input."""
    with _output(name, (rate, frequency, symbol_rate), list(inputs)) as file:
        # Standard output's mode is shared with the shell, so it is put back.
        blocking = os.get_blocking(file.fileno())
        os.set_blocking(file.fileno(), False)
        try:
            writer = SampleWriter(file.fileno())
            yield writer
        finally:
            os.set_blocking(file.fileno(), blocking)
        _raise_failure(writer.error, name)


def _output(
    name: str, noted: tuple[float | None, float | None, float | None], inputs: list[FilePath]
) -> AbstractContextManager[BinaryIO]:
    if name in _STANDARD_OUTPUT:
        refuse_inputs("/dev/stdout", inputs)
        return _standard_output()
    path = Path(name)
    if integer_or_double_suffix(path) or path.suffix.lower() in CONTAINERS:
        raise InputError(
            f"cannot write {name}: samples are complex float32, so name it .cf32 or .sigmf-data"
        )
    is_sigmf = path.suffix in sigmf.SUFFIXES
    for target in sigmf.files_written(path) if is_sigmf else [path]:
        refuse_inputs(target, inputs)
    return sigmf.recording(path, *noted) if is_sigmf else _raw_file(name)


@contextmanager
def _raw_file(name: str) -> Iterator[BinaryIO]:
    with replacing(name) as draft, _opened(draft, "wb", name) as file:
        yield file


def _standard_output() -> BinaryIO:
    """Takes standard output for samples alone: from now on, logs and prints go to the error one."""
    file = _opened(1, "wb", "-")
    sys.stdout.flush()
    os.dup2(2, 1)
    return file


def _opened(target: Path | int, mode: str, name: str) -> BinaryIO:
    verb = "read" if mode == "rb" else "write"
    try:
        file: BinaryIO = open(  # type: ignore[assignment]  # noqa: SIM115
            os.dup(target) if isinstance(target, int) else target,
            mode,
            buffering=0,
            opener=_without_waiting if mode == "rb" else None,
        )
    except OSError as error:
        raise InputError(f"cannot {verb} {name}: {error.strerror}") from None
    if file.isatty():
        file.close()
        raise InputError(f"cannot {verb} samples on a terminal: use a pipe or a file")
    return file


def _without_waiting(path: str, flags: int) -> int:
    """Opening a FIFO would otherwise wait for a writer, beyond any timeout."""
    return os.open(path, flags | os.O_NONBLOCK)


def refuse_inputs(target: FilePath, inputs: Iterable[FilePath]) -> None:
    if os.path.isfile(target) and (source := is_among(target, inputs)):
        raise InputError(f"cannot write {target}: it would overwrite the input {source}")


def _raise_failure(error: OSError | InputError | None, name: str) -> None:
    if isinstance(error, InputError):
        raise InputError(f"{'standard input' if name == '-' else name}: {error}")
    if error:
        error.filename = name
        raise error
