"""The error that bad input raises."""

from collections.abc import Collection


class InputError(ValueError):
    """A file, argument or setting is wrong. The message names the cause."""


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {what} {value!r}: choose from {', '.join(choices)}")
