"""Finds the files of a program that GRC generated, whichever folder it runs in."""

import os
from collections.abc import Mapping
from typing import Any

from .files import FilePath


def locate(paths: Any, *beside: FilePath, here_first: bool = True) -> Any:
    """Looks for a relative path in the working folder, and then beside each of the files `beside`.

    With `here_first=False` the working folder comes last. A list or a mapping has each of its
    paths looked for. What is not found, or is no path, stays as it is.

    >>> ic.locate(["missing.txt", b"some bytes"], "/opt/radio/flowgraph.py")
    ['missing.txt', b'some bytes']
    """
    if isinstance(paths, Mapping):
        return {key: locate(path, *beside, here_first=here_first) for key, path in paths.items()}
    if isinstance(paths, list | tuple):
        return [locate(path, *beside, here_first=here_first) for path in paths]
    # A dash is standard input.
    if not isinstance(paths, str | os.PathLike) or paths in ("", "-"):
        return paths
    places = [os.path.join(os.path.dirname(file), paths) for file in beside]
    return next(filter(os.path.exists, [paths] * here_first + places), paths)
