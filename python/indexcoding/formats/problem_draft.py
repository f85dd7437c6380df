"""A problem as it is being read, so that each fault is reported at its own line."""

import unicodedata
from dataclasses import dataclass, field

from ..model.problem import MAX_RECEIVERS, Problem
from ..model.receiver import Receiver
from ..support.errors import InputError
from ..support.text_input import check_code_page_name, located
from .notation import decibels

# The keys of a receiver, and the columns of a table, by each of their spellings.
RECEIVER_KEYS = {
    **dict.fromkeys(("name", "receiver", "user", "client"), "name"),
    **dict.fromkeys(("wants", "wanted", "demands", "requests"), "wants"),
    **dict.fromkeys(("knows", "known", "has", "side information"), "knows"),
    **dict.fromkeys(("snr", "snr_db", "snr (db)", "es/n0", "es/n0 (db)"), "snr"),
}


@dataclass
class ProblemDraft:
    is_unicode: bool = True
    receivers: list[Receiver] = field(default_factory=list)
    _snr_db: dict[str, float] = field(default_factory=dict)
    _lines: dict[str, int] = field(default_factory=dict)

    def add(self, line: int, name: str, wants: list[int], knows: list[int], snr: str = "") -> None:
        """Adds a receiver. One without a name is called after its position."""
        name = unicodedata.normalize("NFC", name.strip()) or f"R{len(self.receivers) + 1}"
        with located(f"line {line}"):
            if len(self.receivers) == MAX_RECEIVERS:
                raise InputError(f"past the limit of {MAX_RECEIVERS} receivers")
            if not self.is_unicode:
                check_code_page_name(name)
            if name in self._lines:
                raise InputError(
                    f"duplicate name: the receiver on line {self._lines[name]} is also named {name}"
                )
            self.receivers.append(Receiver(name, wants, knows))
            with located("snr"):
                if (snr_db := decibels(snr)) is not None:
                    self._snr_db[name] = snr_db
        self._lines[name] = line

    def problem(self) -> Problem:
        return Problem(self.receivers, snr_db=self._snr_db)
