"""Files that are written in place, a block at a time."""

import io
import os
import zlib
from pathlib import Path

MARK_BYTES = 4
ABSENT = bytes(MARK_BYTES)


def mark_of(block: bytes) -> bytes:
    """A CRC that is never ABSENT, so that a later run trusts only what is still as written."""
    return (zlib.crc32(block) or 1).to_bytes(MARK_BYTES)


def open_for_update(path: Path) -> io.FileIO:
    return io.FileIO(path, "r+", opener=_creating)


def write_at(file: io.FileIO, data: bytes, offset: int) -> None:
    while data:
        written = os.pwrite(file.fileno(), data, offset)
        data, offset = data[written:], offset + written


def shorten(file: io.FileIO, size: int) -> None:
    if os.fstat(file.fileno()).st_size > size:
        file.truncate(size)


def _creating(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT | os.O_NOFOLLOW, 0o666)
