"""One receiver, and the numbers by which it names messages."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

from ..support.errors import InputError

MAX_MESSAGES = 1024


def message_numbers(values: int | Iterable[int], place: str) -> tuple[int, ...]:
    """Checks one message number or several, and returns them in rising order."""
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    numbers: set[int] = set()
    for value in values if several else [values]:  # type: ignore[union-attr]
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise InputError(f"{place}: {value!r} is not a message number")
        number = int(value)
        if number < 1:
            raise InputError(f"{place}: there is no message {number}; counting starts at 1")
        if number > MAX_MESSAGES:
            raise InputError(f"{place}: message {number} is past the limit of {MAX_MESSAGES}")
        if number in numbers:
            raise InputError(f"{place}: message {number} is listed twice")
        numbers.add(number)
    return tuple(sorted(numbers))


@dataclass(frozen=True, init=False)
class Receiver:
    """A name, the messages wanted and the messages known, each in rising order.

    >>> ic.Receiver("Base", wants=[3, 2], knows=1)
    Receiver(name='Base', wants=(2, 3), knows=(1,))
    """

    name: str
    wants: tuple[int, ...]
    knows: tuple[int, ...]

    def __init__(
        self, name: str, wants: int | Iterable[int], knows: int | Iterable[int] = ()
    ) -> None:
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise InputError(f"a receiver's name must be printable text, not {name!r}")
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "wants", message_numbers(wants, f"receiver {name}, wants"))
        object.__setattr__(self, "knows", message_numbers(knows, f"receiver {name}, knows"))
        if not self.wants:
            raise InputError(f"receiver {name} wants nothing")
        if both := set(self.wants) & set(self.knows):
            raise InputError(f"receiver {name} both wants and knows message {min(both)}")


def wanted_by(receivers: Iterable[Receiver]) -> set[int]:
    return {message for receiver in receivers for message in receiver.wants}
