"""Keeps what comes down pipes in files, since a carousel reads each message many times."""

import functools
import os
import select
import stat
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack

from ...support.errors import InputError, printable
from ...support.files import temporary_folder

STANDARD_INPUT = "/dev/stdin"


def is_pipe(path: str) -> bool:
    """Standard input counts, whatever it is."""
    try:
        return path == STANDARD_INPUT or stat.S_ISFIFO(os.stat(path).st_mode)
    except OSError:
        return False


def spool(pipes: Mapping[int, str]) -> dict[int, str]:
    """Reads each message's pipe to its end, and gives a file that lasts until the program ends.

    They are read side by side, because one writer may feed several.
    """
    paths, copies, seen = {}, {}, dict[tuple[int, int], int]()
    waiting = select.poll()
    with ExitStack() as files:
        for number, path in pipes.items():
            try:
                pipe = os.dup(0) if path == STANDARD_INPUT else _open_without_writer(path)
            except OSError as error:
                cause = f"cannot read {printable(path)}: {error.strerror}"
                raise InputError(f"x{number}: {cause}") from None
            files.callback(os.close, pipe)
            status = os.fstat(pipe)
            if (first := seen.setdefault((status.st_dev, status.st_ino), number)) != number:
                raise InputError(f"x{first} and x{number} are one pipe, which is read only once")
            copy, paths[number] = tempfile.mkstemp(dir=_folder())
            copies[pipe] = files.enter_context(open(copy, "wb"))
            waiting.register(pipe, select.POLLIN)
        while copies:
            for pipe, _ in waiting.poll():
                if data := os.read(pipe, 1 << 20):
                    copies[pipe].write(data)
                else:
                    waiting.unregister(pipe)
                    del copies[pipe]
    return paths


def _open_without_writer(path: str) -> int:
    return os.open(path, os.O_RDONLY | os.O_NONBLOCK)


@functools.cache
def _folder() -> str:
    return temporary_folder(_folder)
