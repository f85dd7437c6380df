"""Samples to and from raw files, SigMF recordings and pipes, chosen by name."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import BinaryIO

from ..support.errors import InputError
from ..support.files import FilePath, replacing
from . import sigmf
from .sample_formats import CF32, SampleFormat
from .sample_streams import SampleReader, SampleWriter

_RAW_TYPES = {
    ".cf64": "cf64_le",
    ".ci16": "ci16_le",
    ".cs16": "ci16_le",
    ".sc16": "ci16_le",
    ".ci8": "ci8",
    ".cs8": "ci8",
    ".sc8": "ci8",
    ".cu8": "cu8",
}
_CONTAINERS = (".wav", ".gz", ".xz", ".zip", ".npy", ".mat", ".sigmf-collection")
_STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1")


@contextmanager
def reading(name: str) -> Iterator[SampleReader]:
    """Yields a source block. A read that failed is raised once the block of code ends."""
    dataset = _dataset(name)
    with _opened(0 if name == "-" else dataset.path, "rb", name) as file:
        reader = SampleReader(file.fileno(), dataset.stored_as, dataset.spans)
        yield reader
        _raise_failure(reader.error, name)


@contextmanager
def writing(
    name: str,
    rate: float | None = None,
    frequency: float | None = None,
    inputs: Iterable[FilePath] = (),
) -> Iterator[SampleWriter]:
    """Yields a sink block. A file gets its name only if all went well, and is never an input."""
    with _output(name, rate, frequency, list(inputs)) as file:
        # Standard output's mode is shared with the shell, so it is put back.
        blocking = os.get_blocking(file.fileno())
        os.set_blocking(file.fileno(), False)
        try:
            writer = SampleWriter(file.fileno())
            yield writer
        finally:
            os.set_blocking(file.fileno(), blocking)
        _raise_failure(writer.error, name)


def _dataset(name: str) -> sigmf.Dataset:
    path = Path(name)
    if name != "-" and not os.path.exists(name) and os.path.exists(name + sigmf.META):
        path = Path(name + sigmf.META)
    if path.suffix in sigmf.SUFFIXES:
        return sigmf.find_dataset(path)
    if path.suffix.lower() in _CONTAINERS:
        raise InputError(f"cannot read {name}: give raw samples (.cf32) or a SigMF recording")
    datatype = _RAW_TYPES.get(path.suffix.lower())
    return sigmf.Dataset(path, SampleFormat.named(datatype) if datatype else CF32)


def _output(
    name: str, rate: float | None, frequency: float | None, inputs: list[FilePath]
) -> AbstractContextManager[BinaryIO]:
    if name in _STANDARD_OUTPUT:
        _refuse_inputs("/dev/stdout", inputs)
        return _standard_output()
    path = Path(name)
    if path.suffix.lower() in (*_RAW_TYPES, *_CONTAINERS):
        raise InputError(
            f"cannot write {name}: samples are complex float32, so name it .cf32 or .sigmf-data"
        )
    is_sigmf = path.suffix in sigmf.SUFFIXES
    for target in sigmf.files_written(path) if is_sigmf else [path]:
        _refuse_inputs(target, inputs)
    return sigmf.recording(path, rate, frequency) if is_sigmf else _raw_file(name)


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
            os.dup(target) if isinstance(target, int) else target, mode, buffering=0
        )
    except OSError as error:
        raise InputError(f"cannot {verb} {name}: {error.strerror}") from None
    if file.isatty():
        file.close()
        raise InputError(f"cannot {verb} samples on a terminal: use a pipe or a file")
    return file


def _refuse_inputs(target: FilePath, inputs: list[FilePath]) -> None:
    for source in inputs:
        if os.path.isfile(target) and os.path.isfile(source) and os.path.samefile(target, source):
            raise InputError(f"cannot write {target}: it would overwrite the input {source}")


def _raise_failure(error: OSError | None, name: str) -> None:
    if error:
        error.filename = name
        raise error
