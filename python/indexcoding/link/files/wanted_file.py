"""One wanted message on its way to its final name."""

import itertools
import os
from pathlib import Path

from .messages import Label, label_of
from .partial_file import PartialFile

_GAPS_SHOWN = 6


class WantedFile:
    """Gives `path` to nothing but a file that matches its announced hash."""

    def __init__(self, path: Path, overwrite: bool) -> None:
        self.path = path
        self.label: Label | None = None
        self.delivered = False
        self.was_there = False
        # Whole and checked, but another file has its name.
        self.blocked = False
        self._overwrite = overwrite
        self._failed_hash = False
        self._partial: PartialFile | None = None

    @property
    def settled(self) -> bool:
        return self.delivered or self.blocked

    @property
    def bytes_held(self) -> int:
        if self.settled and self.label:
            return self.label.length
        return self._partial.bytes_held if self._partial else 0

    def follow(self, transfer: int, block_size: int) -> None:
        """Turns to another set of files. What came of the last stays on disk, under its number."""
        if self.settled:
            return
        self.release()
        self.label, self._failed_hash = None, False
        self._partial = PartialFile(Path(f"{self.path}.{transfer:08x}.partial"), block_size)
        if self._partial.label:
            self.announce(self._partial.label)

    def announce(self, label: Label) -> None:
        if self.settled or label == self.label:
            return
        assert self._partial is not None
        self.label = label
        if self._is_there(label):
            self.delivered = self.was_there = True
            self._partial.discard()
            return
        self._partial.set_label(label)
        self._deliver_if_full(self._partial)

    def add(self, index: int, block: bytes) -> None:
        if not self.settled:
            assert self._partial is not None
            self._partial.add(index, block)
            self._deliver_if_full(self._partial)

    def release(self) -> None:
        if self._partial:
            self._partial.unlock()

    def shortfall(self) -> str:
        """What is missing from a file that was not delivered."""
        partial, name = self._partial, self.path.name
        if partial and self.blocked:
            return (
                f"{name} arrived whole, but {self.path} exists and is something else; "
                f"it is kept as {partial.path}: move either one, or ask to overwrite"
            )
        failed = " It once seemed whole, but failed its hash." if self._failed_hash else ""
        if not partial or not partial.bytes_held:
            size = f"all {self.label.length} bytes are" if self.label else "all of it is"
            return f"{name} is incomplete: {size} missing.{failed}"
        missing = "the frame that gives its length and hash is missing"
        if self.label:
            gaps = [f"{a}-{b}" for a, b in itertools.islice(partial.gaps(), _GAPS_SHOWN + 1)]
            shown = ", ".join(gaps[:_GAPS_SHOWN]) + (", ..." if gaps[_GAPS_SHOWN:] else "")
            count = self.label.length - partial.bytes_held
            missing = f"{count} of {self.label.length} bytes are missing ({shown})"
        return (
            f"{name} is incomplete: {missing}.{failed} What arrived is kept in {partial.path}, "
            "and another run fills the gaps."
        )

    def _is_there(self, label: Label) -> bool:
        if not self.path.is_file() or self.path.stat().st_size != label.length:
            return False
        with self.path.open("rb") as file:
            return label_of(file) == label

    def _deliver_if_full(self, partial: PartialFile) -> None:
        if not partial.is_full:
            return
        if not partial.verify():
            self._failed_hash = True
        elif os.path.lexists(self.path) and not (self._overwrite and self.path.is_file()):
            self.blocked = True
            self.release()
        else:
            partial.rename(self.path)
            self.delivered = True
