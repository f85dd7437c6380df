"""Picks the receivers that a simulation or a picture is about."""

from collections.abc import Iterable

from ..support.errors import InputError
from .design import Design
from .receiver import Receiver


def chosen_receivers(
    design: Design, which: str | int | Iterable[str | int] | None
) -> list[Receiver]:
    """One receiver or several, by name or number, each once; or with None, all of them."""
    if which is None:
        return list(design.receivers)
    names = [which] if isinstance(which, str | int) else list(which)
    if not names:
        raise InputError("the list of receivers is empty")
    return list(dict.fromkeys(design.receiver(name) for name in names))
