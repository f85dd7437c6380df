"""Which names from the air a receiver will give to a file."""

import os
import re
from collections.abc import Collection

from ...support.errors import printable
from ...support.files import FilePath

# What a receiver itself calls a wanted message, or a file that belongs to one.
_OUR_OWN = re.compile(r"x([0-9]+)(\.[0-9a-f]{8}\.(partial|earlier).*)?", re.IGNORECASE)


def objection_to(name: str, message: int, wanted: Collection[int]) -> str:
    """Why a message cannot have this name in the output folder, or nothing if it can."""
    if not name:
        return "it was sent with no name: only files sent with the fec ldpc have one"
    if "/" in name or "\\" in name:
        cause = "is a path"
    elif name[0] in ".-":
        cause = "would be hidden, or pass for an option"
    elif printable(name) != name:
        cause = "is not printable text"
    elif (ours := _OUR_OWN.fullmatch(name)) and (
        ours[2] or int(ours[1]) in set(wanted) - {message}
    ):
        cause = "is one that the receiver itself uses"
    else:
        return ""
    return f"its name '{printable(name)}' {cause}"


def is_among(path: FilePath, files: Collection[FilePath]) -> FilePath:
    """The one of `files` that is the same file as `path`, or nothing."""
    if not os.path.exists(path):
        return ""
    return next((f for f in files if os.path.exists(f) and os.path.samefile(path, f)), "")
