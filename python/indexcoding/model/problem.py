"""Who wants which messages, and who knows which."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from ..support.errors import InputError
from ..support.numbers import checked_snr_db
from ..support.words import counted, first_few
from .code import Code, checked_code
from .contents import Contents, checked_name
from .receiver import MAX_MESSAGES, Receiver, message_numbers

MAX_RECEIVERS = 4096


@dataclass(frozen=True, init=False)
class Problem:
    """An index coding problem, with the code to use and each receiver's Es/N0 if they are given.

    `snr_db` is in dB, by receiver. If the messages are files, `names` has each one's name, and
    `contents` its length and digests, as `load_problem(path, folder=...)` finds them.

    >>> ic.Problem([ic.Receiver("A", wants=1, knows=2), ic.Receiver("B", 2, 1)]).messages
    2
    """

    receivers: tuple[Receiver, ...]
    messages: int
    code: Code | None
    snr_db: dict[str, float] = field(hash=False)
    names: tuple[str, ...] = field(repr=False)
    contents: tuple[Contents, ...] = field(repr=False)

    def __init__(
        self,
        receivers: Iterable[Receiver],
        messages: int | None = None,
        code: Iterable[Iterable[int]] | None = None,
        *,
        snr_db: Mapping[Any, float] | None = None,
        names: Iterable[str] = (),
        contents: Iterable[Contents] = (),
    ) -> None:
        object.__setattr__(self, "receivers", tuple(receivers))
        self._check_receivers()
        columns = None
        if code is not None:
            columns = [message_numbers(c, f"code, y{j}") for j, c in enumerate(code, 1)]
        if messages is None:
            used = [*(r.wants + r.knows for r in self.receivers), *(columns or [])]
            messages = max(max(numbers, default=1) for numbers in used)
        object.__setattr__(self, "messages", self._checked_count(messages))
        checked = None if columns is None else checked_code(columns, self.receivers, self.messages)
        object.__setattr__(self, "code", checked)
        if not isinstance(snr_db, Mapping | None):
            raise InputError("snr_db must map receivers to their Es/N0 in dB")
        by_name = {
            self.receiver(which).name: checked_snr_db(f"the snr of {which}", value)
            for which, value in (snr_db or {}).items()
        }
        object.__setattr__(self, "snr_db", by_name)
        if isinstance(names, str) or not isinstance(names, Iterable):
            raise InputError(f"names must be a list, with one for each message, not {names!r}")
        object.__setattr__(self, "names", tuple(map(checked_name, names)))
        object.__setattr__(self, "contents", tuple(contents))
        self._check_files()

    @property
    def sizes(self) -> tuple[int, ...] | None:
        """Each message's length in bytes, if the problem was read beside its files."""
        return tuple(each.length for each in self.contents) or None

    @property
    def announced_names(self) -> tuple[bytes, ...]:
        """What a transmitter puts on the air as each message's name, as far as that is known."""
        names = self.names or [each.name for each in self.contents] or [""] * self.messages
        return tuple(name.rpartition("/")[2].encode() for name in names)

    def name_of(self, message: int) -> str:
        """What to call a message: its file's name, or else x1, x2 and so on."""
        return self.names[message - 1] if self.names else f"x{message}"

    def replace(self, **changes: Any) -> "Problem":
        """A copy with other values for some of the constructor's arguments."""
        return Problem(**(vars(self) | changes))

    def receiver(self, which: str | int) -> Receiver:
        """Finds a receiver by its name, or else by its number, counting from 1."""
        for receiver in self.receivers:
            if receiver.name == which:
                return receiver
        text = str(which)
        if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(self.receivers):
            return self.receivers[int(text) - 1]
        names = [receiver.name for receiver in self.receivers]
        raise InputError(
            f"there is no receiver {which!r}: give one of {first_few(names, 12)}, "
            f"or a number from 1 to {len(names)}"
        )

    def _check_receivers(self) -> None:
        if not self.receivers:
            raise InputError("the problem has no receivers")
        if len(self.receivers) > MAX_RECEIVERS:
            raise InputError(
                f"{len(self.receivers)} receivers are past the limit of {MAX_RECEIVERS}"
            )
        names: set[str] = set()
        for receiver in self.receivers:
            if not isinstance(receiver, Receiver):
                raise InputError(f"{receiver!r} is not a Receiver")
            if receiver.name in names:
                raise InputError(f"two receivers are named {receiver.name}")
            names.add(receiver.name)

    def _check_files(self) -> None:
        for key, given in ("names", self.names), ("contents", self.contents):
            if len(given) not in (0, self.messages):
                raise InputError(
                    f"{key}: {len(given)} given for {counted(self.messages, 'message')}"
                )
        if twice := [name for name, count in Counter(self.names).items() if count > 1]:
            raise InputError(f"two messages are named {twice[0]}")
        if not all(isinstance(each, Contents) for each in self.contents):
            raise InputError("contents must be those of another problem")

    def _checked_count(self, messages: int) -> int:
        if isinstance(messages, bool) or not isinstance(messages, Integral):
            raise InputError(f"messages must be a whole number, not {messages!r}")
        if messages > MAX_MESSAGES:
            raise InputError(f"{messages} messages are past the limit of {MAX_MESSAGES}")
        for receiver in self.receivers:
            highest = max(receiver.wants + receiver.knows)
            if highest > messages:
                raise InputError(
                    f"receiver {receiver.name} uses message {highest}, but messages is {messages}"
                )
        return int(messages)
