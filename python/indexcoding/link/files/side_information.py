"""A receiver's known messages, held against those that the frame headers announce."""

from collections.abc import Mapping
from typing import Any

from ...model.receiver import Receiver
from ...support.errors import InputError
from .messages import Label, load_message


class SideInformation:
    def __init__(self, receiver: Receiver, known: Mapping[int, object] | None) -> None:
        known = {} if known is None else known
        check_known(receiver, known)
        self._messages = {number: load_message(known[number], number) for number in receiver.knows}
        self._announced: dict[int, Label] = {}

    @property
    def paths(self) -> list[str]:
        return [message.path for message in self._messages.values() if message.path]

    @property
    def unchecked(self) -> list[str]:
        """The names of those that no header has announced yet."""
        return [held.name for m, held in self._messages.items() if m not in self._announced]

    def to_native(self) -> list[Any]:
        return [message.to_native() for message in self._messages.values()]

    def forget_announcements(self) -> None:
        self._announced.clear()

    def note(self, number: int, label: Label) -> bool:
        """Takes in an announcement. True the first time that it shows a known message wrong."""
        is_new = number not in self._announced
        self._announced[number] = label
        return is_new and self._is_wrong(number)

    def mistakes(self) -> list[str]:
        return [self.describe(number) for number in self._messages if self._is_wrong(number)]

    def describe(self, number: int) -> str:
        held, sent = self._messages[number], self._announced[number]
        others = [other for other, label in self._announced.items() if label == held.label]
        if others and held.label.length:
            how = f"it is x{others[0]}"
        elif held.label.length != sent.length:
            how = f"it has {held.label.length} bytes, not {sent.length}"
        else:
            how = "its length is right, but its contents differ"
        return f"wrong side information: {held.name} is not the x{number} being sent: {how}"

    def _is_wrong(self, number: int) -> bool:
        held, sent = self._messages.get(number), self._announced.get(number)
        return held is not None and sent is not None and held.label != sent


def check_known(receiver: Receiver, known: object) -> None:
    """It must give exactly the messages that the design says this receiver knows."""
    if not isinstance(known, Mapping):
        raise InputError("known must map message numbers to files or arrays, as in {2: 'b.txt'}")
    listed = ", ".join(f"x{number}" for number in receiver.knows) or "nothing"
    for number in known:
        if number not in receiver.knows:
            raise InputError(
                f"in this design {receiver.name} knows {listed}, and not message {number!r}"
            )
    if missing := [f"x{number}" for number in receiver.knows if number not in known]:
        raise InputError(
            f"{receiver.name} knows {listed}, but nothing is given for {', '.join(missing)}"
        )
