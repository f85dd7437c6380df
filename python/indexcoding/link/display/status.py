"""The words in a receiver's window. It knows nothing of Qt."""

from collections import deque
from time import monotonic
from typing import Any, NamedTuple

from ...support.errors import printable
from ...support.words import counted
from ..packets import packet_receiver
from ..receiver_block import FileProgress

_RATE_SECONDS = 2
# With no new frame for this long, the last SINR is no longer shown as the present one.
_SILENT_SECONDS = 3


class Row(NamedTuple):
    text: str
    # How much of a file is here, from 0 to 1. Other rows have no bar.
    done: float | None = None


class Status:
    def __init__(self, receiver: Any) -> None:
        self._receiver = receiver
        self._frames, self._heard_at = 0, monotonic()
        # When it looked, and each wanted message's bytes by then.
        self._marks: deque[tuple[float, list[int]]] = deque()

    def now(self, sinr_db: float | None) -> tuple[str, list[Row], list[str]]:
        """The heading, a row for each wanted message, and what is wrong."""
        receiver, counts = self._receiver, self._receiver.counts()
        if isinstance(receiver, packet_receiver):
            rows = self._packets()
        elif "bits" in counts:
            rows = [_test_row(counts)]
        else:
            rows = [_file_row(file) for file in receiver.progress().files]
        # The rows already say what is still to come.
        causes = [text for text in receiver.problems() if " is incomplete: " not in text]
        if isinstance(receiver, packet_receiver):
            # A packet link is silent until someone has something to say.
            causes = [text for text in causes if not text.startswith("no frames were found")]
        return self._heading(counts["frames"], sinr_db), rows, causes or receiver.findings()

    def _heading(self, frames: int, sinr_db: float | None) -> str:
        if frames != self._frames:
            self._frames, self._heard_at = frames, monotonic()
        if sinr_db is None:
            return "No frames yet"
        silent = monotonic() - self._heard_at > _SILENT_SECONDS
        return f"SINR {'was ' * silent}{sinr_db:.1f} dB, {counted(frames, 'frame')}"

    def _packets(self) -> list[Row]:
        counts = {message: self._receiver.counts(message) for message in self._receiver.wants}
        now = monotonic()
        self._marks.append((now, [count["received_bytes"] for count in counts.values()]))
        while len(self._marks) > 1 and now - self._marks[1][0] >= _RATE_SECONDS:
            self._marks.popleft()
        then, earlier = self._marks[0]
        rows = []
        for (message, count), before in zip(counts.items(), earlier, strict=True):
            rate = 8 * (count["received_bytes"] - before) / (now - then or 1)
            packets = counted(count["received"], "packet")
            text = f"x{message}: {_sized(rate, 'bit/s')}, {packets}, {count['lost']} lost"
            rows.append(Row(text))
        return rows


def _test_row(counts: dict[str, int]) -> Row:
    errors, bits, lost = counts["bit_errors"], counts["bits"], counts["lost_frames"]
    rate = f"BER {errors / bits:.1e}" if errors else "no errors"
    return Row(f"Test messages: {rate} in {_sized(bits, 'bit')}, lost frames: {lost}")


def _file_row(file: FileProgress) -> Row:
    name, length = printable(file.name), file.length or 0
    if file.delivered:
        return Row(f"{name}: arrived intact, {_sized(length, 'B')}", 1)
    if not length:
        return Row(f"{name}: waiting", 0)
    held = f"{_sized(file.bytes_held, 'B')} of {_sized(length, 'B')}"
    return Row(f"{name}: {held}", file.bytes_held / length)


def _sized(count: float, unit: str) -> str:
    for prefix in "", "k", "M":
        if count < 999.5:
            return f"{count:.3g} {prefix}{unit}"
        count /= 1000
    return f"{count:.1f} G{unit}"
