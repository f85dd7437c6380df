"""Counts the frames that a receiver hears, and says why they were of no use."""

import math
from collections import Counter
from typing import Any


class FrameTally:
    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self.lost_frames = self.bits = self.bit_errors = 0
        self.last_snr_db = float("nan")
        self._snr_db_sum = 0.0
        self._sinr_tenths: Counter[int] = Counter()
        self._expected: tuple[int, int] | None = None

    @property
    def frames(self) -> int:
        """Those whose payload was decoded, rightly or not."""
        return self.statuses["ok"] + self.statuses["bad_crc"]

    @property
    def mean_snr_db(self) -> float:
        return self._snr_db_sum / self.frames if self.frames else float("nan")

    @property
    def dependable_snr_db(self) -> float:
        """The SINR after equalising that nine frames in ten reached, as thresholds are stated."""
        below = 0
        for tenths, count in sorted(self._sinr_tenths.items()):
            below += count
            if 10 * below > self._sinr_tenths.total():
                return tenths / 10
        return float("nan")

    def count(self, report: Any, blocks: list[Any]) -> None:
        self.statuses[report.status.name] += 1
        self.last_snr_db = report.snr_db
        if not blocks:
            return
        self._snr_db_sum += report.snr_db
        if math.isfinite(report.sinr_db):
            self._sinr_tenths[round(10 * report.sinr_db)] += 1
        if self._expected and self._expected[0] == report.transfer:
            self.lost_frames += max(0, report.position - self._expected[1]) // report.positions
        self._expected = report.transfer, report.position + report.positions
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
        }
        return [
            f"heard {count} frame{'s' * (count > 1)} {cause}"
            for status, cause in causes.items()
            if (count := self.statuses[status])
        ]
