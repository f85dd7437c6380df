"""A design in a few lines: its code, and who knows and gains what."""

from collections.abc import Sequence
from itertools import groupby

from ..analysis.report import report
from ..model.code import format_column
from ..model.design import Design
from ..support.errors import printable

# What fits under a block without hiding its neighbours.
_BRIEF_RECEIVERS = 7
_BRIEF_WIDTH = 60


def message_list(numbers: Sequence[int], most: int | None = None) -> str:
    """As in "x1, x3-x7", with at most `most` items."""
    items = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [f"x{number}" for _, number in pairs]
        items += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else run
    return ", ".join(items[:most] + ["…"] * (len(items) > len(items[:most]))) or "nothing"


def summaries(design: Design, heading: str = "") -> tuple[str, str]:
    """A brief text and a whole one. A `heading` takes the place of the code and the gains."""
    lines = [heading] if heading else _broadcast(design)
    gains = [""] * len(design.receivers) if heading else _gains(design)

    def receivers(most: int | None) -> list[str]:
        return [
            f"{printable(r.name)} wants {message_list(r.wants, most)}, "
            f"knows {message_list(r.knows, most)}{gain}"
            for r, gain in zip(design.receivers, gains, strict=True)
        ]

    brief = [line if len(line) <= _BRIEF_WIDTH else line[:_BRIEF_WIDTH] + "…" for line in lines]
    listed = receivers(5)
    if len(listed) > _BRIEF_RECEIVERS:
        listed[_BRIEF_RECEIVERS - 1 :] = [
            f"and {len(listed) - _BRIEF_RECEIVERS + 1} more receivers"
        ]
    return "\n".join(brief + listed), "\n".join(lines + receivers(None))


def _broadcast(design: Design) -> list[str]:
    lines = [f"{design} carries {', '.join(map(format_column, design.code))}"]
    if design.plan:
        rates = design.plan.code_rates
        lines.append(
            f"FEC rates: {', '.join(map(str, rates if len(set(rates)) > 1 else rates[:1]))}"
        )
    return lines


def _gains(design: Design) -> list[str]:
    if design.plan:
        # A plan gives up minimum distance for rate, so that gain would mislead.
        snrs = [design.plan.snr_db.get(receiver.name) for receiver in design.receivers]
        return ["" if snr is None else f": planned for {snr:g} dB" for snr in snrs]
    return [f": gains {row['sicg_db']:.1f} dB" for row in report(design)["receivers"]]
