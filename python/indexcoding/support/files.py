"""Writing files so that a failure never leaves half of one."""

import os
import secrets
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

FilePath = str | os.PathLike[str]


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yields a new empty file that takes the place of `path` if the block succeeds."""
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a directory")
    if Path(path).exists() and not Path(path).is_file():
        # A pipe or device is written in place: a rename would destroy it.
        yield Path(path)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        draft.touch(exist_ok=False)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        yield draft
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: FilePath, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def is_among(path: FilePath, files: Iterable[FilePath]) -> FilePath:
    """The one of `files` that is the same file as `path`, or nothing."""
    if not os.path.exists(path):
        return ""
    return next((f for f in files if os.path.exists(f) and os.path.samefile(path, f)), "")


def temporary_folder(owner: object) -> str:
    """It goes with `owner`, or at exit. A forked child leaves it to its parent."""
    folder, maker = tempfile.mkdtemp(prefix="indexcoding-"), os.getpid()

    def remove() -> None:
        if os.getpid() == maker:
            shutil.rmtree(folder, ignore_errors=True)

    weakref.finalize(owner, remove)
    return folder
