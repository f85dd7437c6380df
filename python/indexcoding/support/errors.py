"""The error that bad input raises."""

from collections.abc import Collection


class InputError(ValueError):
    """A file, argument or setting is wrong. The message names the cause.

    >>> try:
    ...     ic.Receiver("R1", wants=0)
    ... except ic.InputError as error:
    ...     print(error)
    receiver R1, wants: there is no message 0; counting starts at 1
    """


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {what} {value!r}: choose from {', '.join(choices)}")


def printable(text: object) -> str:
    """`text` with control characters escaped, so that a name cannot steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))
