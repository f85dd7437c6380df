"""Which names from the air a receiver will give to a file."""

import re
from collections.abc import Collection

from ...support.errors import printable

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
