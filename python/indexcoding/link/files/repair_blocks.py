"""Repair blocks on disk, waiting until their group has enough."""

import os
import struct
from pathlib import Path

from .block_files import ABSENT, MARK_BYTES, mark_of, open_for_update, write_at

_ENTRY = struct.Struct(f">Q{MARK_BYTES}s")


class RepairBlocks:
    """Each group has a region of a sparse file: a table of rows and marks, then the blocks."""

    def __init__(self, path: Path, block_size: int, slots: int) -> None:
        self._file = open_for_update(path)
        self._block_size, self._slots = block_size, slots

    def count(self, group: int) -> int:
        return sum(mark != ABSENT for _, mark in self._table(group))

    def add(self, group: int, row: int, block: bytes) -> int:
        """Keeps it, unless it is there already. Gives the group's new count."""
        table = self._table(group)
        free = [slot for slot, (_, mark) in enumerate(table) if mark == ABSENT]
        entry = row, _mark(row, block)
        if not free or entry in table:
            return self._slots - len(free)
        write_at(self._file, block, self._block_offset(group, free[0]))
        write_at(self._file, _ENTRY.pack(*entry), self._entry_offset(group, free[0]))
        return self._slots - len(free) + 1

    def read(self, group: int) -> list[tuple[int, bytes]]:
        """Each row and its block. Any that is no longer as written is forgotten."""
        found = []
        for slot, (row, mark) in enumerate(self._table(group)):
            if mark == ABSENT:
                continue
            block = os.pread(self._file.fileno(), self._block_size, self._block_offset(group, slot))
            if _mark(row, block) == mark:
                found.append((row, block))
            else:
                write_at(self._file, bytes(_ENTRY.size), self._entry_offset(group, slot))
        return found

    def clear(self) -> None:
        self._file.truncate(0)

    def close(self) -> None:
        self._file.close()

    def _table(self, group: int) -> list[tuple[int, bytes]]:
        size = self._slots * _ENTRY.size
        packed = os.pread(self._file.fileno(), size, self._entry_offset(group, 0))
        return list(_ENTRY.iter_unpack(packed.ljust(size, b"\0")))

    def _entry_offset(self, group: int, slot: int) -> int:
        return group * self._slots * (_ENTRY.size + self._block_size) + slot * _ENTRY.size

    def _block_offset(self, group: int, slot: int) -> int:
        return self._entry_offset(group, self._slots) + slot * self._block_size


def _mark(row: int, block: bytes) -> bytes:
    return mark_of(row.to_bytes(8) + block)
