"""A file that arrives in blocks, in any order, over any number of runs."""

import fcntl
import os
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from .messages import DIGEST_BYTES, Label, label_of

# The map file: the label and its mark, once known, then one mark for each block.
_LABEL = struct.Struct(f">Q{DIGEST_BYTES}s")
_MARK_BYTES = 4
_ABSENT = bytes(_MARK_BYTES)


class PartialFile:
    """Blocks lie at their final offsets in `path`, and a map beside it marks those present.

    A mark is the block's CRC, so a later run trusts only the blocks that are still as written.
    Nothing is made on disk until there is a block to keep, and memory does not grow with size.
    """

    def __init__(self, path: Path, block_size: int) -> None:
        self.path = path
        self.label: Label | None = None
        self._map_path = path.with_name(path.name + ".map")
        self._block_size = block_size
        self._count = 0
        self._is_open = False
        if self._map_path.exists():
            self._open()
            self._resume()

    @property
    def bytes_held(self) -> int:
        held = self._count * self._block_size
        if self.label and self._count and self._has(self._blocks - 1):
            held -= -self.label.length % self._block_size
        return held

    @property
    def is_full(self) -> bool:
        return self.label is not None and self._count == self._blocks

    def set_label(self, label: Label) -> None:
        if label == self.label:
            return
        self.label = label
        if self._is_open:
            self._write_label()
            # Blocks that came before the length was known may be padding past the end.
            self._count -= sum(1 for _ in self._marks(self._blocks))
            _shorten(self._map.fileno(), _mark_offset(self._blocks))
            _shorten(self._data.fileno(), label.length)

    def add(self, index: int, block: bytes) -> None:
        if self.label and index >= self._blocks:
            return
        if not self._is_open:
            self._open()
            self._write_label()
        if self._has(index):
            return
        offset = index * self._block_size
        kept = block[: self.label.length - offset] if self.label else block
        _write(self._data.fileno(), kept, offset)
        _write(self._map.fileno(), _mark(block), _mark_offset(index))
        self._count += 1

    def verify(self) -> bool:
        """Checks a full file against its hash. If that fails, no block is trusted any longer."""
        if not self._is_open:
            self._open()
        assert self.label is not None
        self._data.truncate(self.label.length)
        with self.path.open("rb") as file:
            if label_of(file) == self.label:
                return True
        self._map.truncate(_mark_offset(0))
        self._count = 0
        return False

    def rename(self, target: Path) -> None:
        os.fsync(self._data.fileno())
        self.path.replace(target)
        self._map_path.unlink()
        self.close()

    def discard(self) -> None:
        if self._is_open:
            self.path.unlink()
            self._map_path.unlink()
            self.close()

    def gaps(self) -> Iterator[tuple[int, int]]:
        """The first and last byte of each missing run. The label must be known."""
        assert self.label is not None
        following = 0
        for index, _ in self._marks(0) if self._is_open else ():
            if index > following:
                yield following * self._block_size, index * self._block_size - 1
            following = index + 1
        if following < self._blocks:
            yield following * self._block_size, self.label.length - 1

    def unlock(self) -> None:
        """After this it may be read but not written."""
        if self._is_open:
            fcntl.flock(self._map, fcntl.LOCK_UN)

    def close(self) -> None:
        if self._is_open:
            self._is_open = False
            self._data.close()
            self._map.close()

    def __del__(self) -> None:
        self.close()

    @property
    def _blocks(self) -> int:
        assert self.label is not None
        return -(-self.label.length // self._block_size)

    def _open(self) -> None:
        self._map = open(self._map_path, "r+b", buffering=0, opener=_creating)  # noqa: SIM115
        try:
            fcntl.flock(self._map, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            self._map.close()
            raise OSError(error.errno, "another receiver is writing it", str(self.path)) from None
        self._data = open(self.path, "r+b", buffering=0, opener=_creating)  # noqa: SIM115
        self._is_open = True

    def _resume(self) -> None:
        size = self._block_size
        for index, mark in self._marks(0):
            if _mark(os.pread(self._data.fileno(), size, index * size).ljust(size, b"\0")) == mark:
                self._count += 1
            else:
                _write(self._map.fileno(), _ABSENT, _mark_offset(index))
        head = os.pread(self._map.fileno(), _mark_offset(0), 0)
        if _mark(head[: _LABEL.size]) == head[_LABEL.size :]:
            self.set_label(Label(*_LABEL.unpack_from(head)))

    def _write_label(self) -> None:
        if self.label:
            packed = _LABEL.pack(*self.label)
            _write(self._map.fileno(), packed + _mark(packed), 0)

    def _has(self, index: int) -> bool:
        return self._is_open and any(os.pread(self._map.fileno(), _MARK_BYTES, _mark_offset(index)))

    def _marks(self, index: int) -> Iterator[tuple[int, bytes]]:
        """The blocks present from `index` on."""
        while chunk := os.pread(self._map.fileno(), 1 << 16, _mark_offset(index)):
            starts = range(0, len(chunk), _MARK_BYTES)
            for start in starts if chunk.strip(b"\0") else ():
                if any(mark := chunk[start : start + _MARK_BYTES]):
                    yield index + start // _MARK_BYTES, mark
            index += len(starts)


def _mark(block: bytes) -> bytes:
    return (zlib.crc32(block) or 1).to_bytes(_MARK_BYTES)


def _mark_offset(index: int) -> int:
    return _LABEL.size + (1 + index) * _MARK_BYTES


def _creating(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT | os.O_NOFOLLOW, 0o666)


def _write(descriptor: int, data: bytes, offset: int) -> None:
    while data:
        written = os.pwrite(descriptor, data, offset)
        data, offset = data[written:], offset + written


def _shorten(descriptor: int, size: int) -> None:
    if os.fstat(descriptor).st_size > size:
        os.ftruncate(descriptor, size)
