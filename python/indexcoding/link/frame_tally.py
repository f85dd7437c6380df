"""Counts the frames that a receiver hears, and says why they were of no use."""

import math
from collections import Counter
from typing import Any

from ..support.words import counted

# A frame from this few before the latest is a late echo. One from further back is a restart.
_ECHO_FRAMES = 4


def counted_as(status: str, cut_short: bool) -> str:
    """The channel is not to blame for a frame that the end of the input cuts off."""
    return "cut_short" if status == "bad_crc" and cut_short else status


class Decibels:
    """A histogram in tenths of a dB, so that a run of any length takes little memory."""

    def __init__(self) -> None:
        self.tenths: Counter[int] = Counter()

    def __len__(self) -> int:
        return self.tenths.total()

    def add(self, value: float) -> None:
        if math.isfinite(value):
            self.tenths[round(10 * value)] += 1

    def ranked(self, place: int) -> float:
        """Counting from 0 at the lowest."""
        for tenths, count in sorted(self.tenths.items()):
            if (place := place - count) < 0:
                return tenths / 10
        return math.nan

    @property
    def median(self) -> float:
        return self.ranked(len(self) // 2)


class FrameTally:
    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self.lost_frames = self.bits = self.bit_errors = self.slips = 0
        # Frames that were hit by a burst of interference, by status.
        self.burst_statuses: Counter[str] = Counter()
        self.last_snr_db = math.nan
        self.failed_sinr = Decibels()
        self._sinr, self._undisturbed_sinr = Decibels(), Decibels()
        self._undisturbed_failures = 0
        self._snr_db_sum, self._measured = 0.0, 0
        self._expected: tuple[int, int] | None = None

    @property
    def frames(self) -> int:
        """Those whose payload was whole, and was decoded rightly or not."""
        return self.statuses["ok"] + self.statuses["bad_crc"]

    @property
    def mean_snr_db(self) -> float:
        return self._snr_db_sum / self._measured if self._measured else math.nan

    @property
    def dependable_snr_db(self) -> float:
        """The SINR after equalising that nine frames in ten reached, as thresholds are stated.

        No code rate saves a block from a burst or a slip, so such frames count only if all are.
        """
        sinr = self._undisturbed_sinr or self._sinr
        # One odd frame never decides, even in a short run.
        return sinr.ranked(max(len(sinr) // 10, len(sinr) > 2))

    @property
    def undisturbed_fer(self) -> float:
        """The frame error rate where no burst or slip is to blame. One failure alone is none."""
        failures = self._undisturbed_failures
        return failures / max(len(self._undisturbed_sinr), failures) if failures > 1 else 0

    def count(self, report: Any, blocks: list[Any]) -> None:
        status = counted_as(report.status.name, report.cut_short)
        self.statuses[status] += 1
        self.last_snr_db = report.snr_db
        self.slips += report.slips
        if report.blanked:
            self.burst_statuses[status] += 1
        if blocks or status == "skipped":
            self._note_position(report)
        if not blocks or status == "cut_short":
            return
        self._snr_db_sum, self._measured = self._snr_db_sum + report.snr_db, self._measured + 1
        self._sinr.add(report.sinr_db)
        if not report.slips and not report.blanked:
            self._undisturbed_sinr.add(report.sinr_db)
            self._undisturbed_failures += status == "bad_crc"
        if status == "bad_crc":
            self.failed_sinr.add(report.sinr_db)
        self.bits += sum(8 * len(block.bytes) for block in blocks)
        self.bit_errors += sum(block.bit_errors for block in blocks)

    def problems(self, other_mode: str) -> list[str]:
        """`other_mode` says what frames of the wrong kind carry."""
        if not self.statuses:
            return ["no frames were found: check the level, tuning and samples per symbol"]
        causes = {
            "other_design": "made with another design: give both ends the same design file",
            "other_version": "in a newer format version: update gr-indexcoding",
            "other_mode": f"carrying {other_mode}",
            "bad_header": "with a damaged header",
            "bad_crc": f"with a failed CRC, at a mean Es/N0 of {self.mean_snr_db:.1f} dB",
            "cut_short": "cut short by the end of the input",
        }
        if not self.frames:
            causes["skipped"] = "for other receivers, and none for this one"
        return [
            f"heard {counted(count, 'frame')} {cause}"
            for status, cause in causes.items()
            if (count := self.statuses[status])
        ]

    def _note_position(self, report: Any) -> None:
        if self._expected and self._expected[0] == report.transfer:
            ahead = (report.position - self._expected[1]) // max(report.positions, 1)
            if -_ECHO_FRAMES <= ahead < 0:
                return
            self.lost_frames += max(0, ahead)
        self._expected = report.transfer, report.position + report.positions
