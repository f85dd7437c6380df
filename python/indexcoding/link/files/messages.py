"""The files or arrays that a transmitter sends and a receiver knows."""

import hashlib
import io
import os
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...blocks.native import native
from ...support.errors import InputError
from ...support.numbers import whole_number

DIGEST_BYTES = 12


class Label(NamedTuple):
    """What frame headers announce of each message: its length and the start of its SHA-256."""

    length: int
    digest: bytes


@dataclass(frozen=True)
class Message:
    name: str
    label: Label
    path: str = ""
    data: bytes = b""

    def to_native(self) -> Any:
        return native.link_message(*self.label, os.fsencode(self.path), self.data)


def label_of(file: io.BufferedIOBase) -> Label:
    digest, length = hashlib.sha256(), 0
    while chunk := file.read(1 << 20):
        digest.update(chunk)
        length += len(chunk)
    return Label(length, digest.digest()[:DIGEST_BYTES])


def load_message(source: object, number: int) -> Message:
    """From a path, from bytes, or from an array of numbers from 0 to 255."""
    if isinstance(source, str | os.PathLike):
        return _from_file(os.fspath(source), number)
    data = bytes(source) if isinstance(source, bytes | bytearray) else _from_array(source, number)
    return Message(f"the array given as x{number}", label_of(io.BytesIO(data)), data=data)


def checked_samples_per_symbol(value: object) -> int:
    return whole_number("samples per symbol", value, 2, 64)


def _from_file(path: str, number: int) -> Message:
    if path == os.devnull:
        return Message(path, label_of(io.BytesIO()))
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"x{number}: {path} is not a regular file, which can be read many times")
    try:
        with open(path, "rb") as file:
            label = label_of(file)
            if label.length != os.fstat(file.fileno()).st_size:
                raise InputError(f"x{number}: {path} is changing, so make a copy of it first")
    except OSError as error:
        raise InputError(f"x{number}: cannot read {path}: {error.strerror}") from None
    return Message(path, label, path=os.path.abspath(path))


def _from_array(source: object, number: int) -> bytes:
    try:
        values = np.asarray(source)
    except ValueError:
        values = np.asarray(None)
    if values.ndim == 1 and not values.size:
        return b""
    if values.ndim != 1 or values.dtype.kind not in "biu" or values.min() < 0 or values.max() > 255:
        raise InputError(f"x{number} must be a path, bytes or a flat array of integers 0 to 255")
    return values.astype(np.uint8).tobytes()
