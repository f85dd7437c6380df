"""What a receiver notices about its radio, in plain words."""

import weakref
from collections import Counter
from collections.abc import Callable
from typing import Any

# Chosen to pass over a rare peak.
_CLIPPED_SHARE = 0.01
# Under this, at most six of the converter's levels are in use.
_LEAST_RESOLUTION_BITS = 2.5
# An image about 25 dB down.
_IQ_GAIN_DB, _IQ_PHASE_DEGREES = 1.0, 6.0
# One noisy frame is no finding.
_FRAMES_TO_BELIEVE = 3


class Findings:
    """Tells `warn` of each kind once."""

    def __init__(self, warn: Callable[[str], object]) -> None:
        self._warn = warn
        self._made_up_for: dict[str, str] = {}
        self._harmful: dict[str, str] = {}
        self._block: Callable[[], Any] = lambda: None
        self._frames = 0
        self._seen: Counter[str] = Counter()

    @property
    def harmful(self) -> list[str]:
        return list(self._harmful.values())

    @property
    def made_up_for(self) -> list[str]:
        return list(self._made_up_for.values())

    def watch_pace(self, block: Any) -> None:
        self._block = weakref.ref(block)

    def note_frame(self, report: Any) -> None:
        """Takes a frame whose header was good."""
        self._frames += 1
        if report.mirrored:
            text = "the spectrum arrives mirrored, as when I and Q are swapped; this is undone"
            self._add(self._made_up_for, "mirrored", text)
        gain, phase = report.iq_gain_db, report.iq_phase_deg
        if self._keeps_showing("iq", abs(gain) > _IQ_GAIN_DB or abs(phase) > _IQ_PHASE_DEGREES):
            text = f"I and Q are out of balance by {gain:.1f} dB and {phase:.0f} degrees"
            self._add(self._made_up_for, "iq", f"{text}; this is corrected")
        faults = level_faults(report.input)
        if self._keeps_showing("level", bool(faults)):
            self._add(self._harmful, "level", faults[0])

    def note_pace(self) -> None:
        if (block := self._block()) and block.times_behind():
            text = "the receiver is falling behind its radio, and gives weak frames fewer tries"
            self._add(self._harmful, "behind", f"{text}: lower the rate, or free a processor")

    def _keeps_showing(self, kind: str, shows: bool) -> bool:
        self._seen[kind] += shows
        return shows and self._seen[kind] >= max(_FRAMES_TO_BELIEVE, self._frames / 10)

    def _add(self, found: dict[str, str], kind: str, text: str) -> None:
        if kind not in found:
            found[kind] = text
            self._warn(text)


def level_faults(level: Any) -> list[str]:
    if level.clipping > _CLIPPED_SHARE:
        text = f"the input is overloaded, and {level.clipping:.0%} of its samples are clipped"
        return [f"{text}: lower the gain at either end"]
    if level.resolution_bits < _LEAST_RESOLUTION_BITS:
        state = "far too weak to move the converter" if level.resolution_bits else "silent"
        return [f"the input is {state}: raise the receiver's gain"]
    return []
