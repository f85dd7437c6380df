"""A design in a few lines: its code, and who knows and gains what."""

from ..analysis.report import report
from ..metrics.link_model import scheduled_goodput
from ..model.code import format_column
from ..model.design import Design
from ..model.schedule import Schedule
from ..support.errors import printable
from ..support.ranges import fold_ranges

# What fits under a block without hiding its neighbours.
_BRIEF_RECEIVERS = 7
_BRIEF_WIDTH = 60


def summaries(design: Design | Schedule, heading: str = "") -> tuple[str, str]:
    """A brief text and a whole one. A `heading` takes the place of the code and the gains."""
    lines = [heading] if heading else _broadcast(design)
    gains = [""] * len(design.receivers) if heading else _gains(design)

    def receivers(width: int | None) -> list[str]:
        return [
            f"{printable(r.name)} wants {fold_ranges('x', r.wants, width)}, "
            f"knows {fold_ranges('x', r.knows, width) or 'nothing'}{gain}"
            for r, gain in zip(design.receivers, gains, strict=True)
        ]

    brief = [line if len(line) <= _BRIEF_WIDTH else line[:_BRIEF_WIDTH] + "…" for line in lines]
    listed = receivers(_BRIEF_WIDTH // 4)
    if len(listed) > _BRIEF_RECEIVERS:
        listed[_BRIEF_RECEIVERS - 1 :] = [
            f"and {len(listed) - _BRIEF_RECEIVERS + 1} more receivers"
        ]
    return "\n".join(brief + listed), "\n".join(lines + receivers(None))


def _broadcast(design: Design | Schedule) -> list[str]:
    if isinstance(design, Schedule):
        rate = f"{scheduled_goodput(design):.2f} bit/symbol of the largest message"
        return [f"A schedule of {design}", rate]
    lines = [f"{design} carries {', '.join(map(format_column, design.code))}"]
    if design.plan:
        rates = design.plan.code_rates
        lines.append(
            f"FEC rates: {', '.join(map(str, rates if len(set(rates)) > 1 else rates[:1]))}"
        )
    return lines


def _gains(design: Design | Schedule) -> list[str]:
    if plan := design if isinstance(design, Schedule) else design.plan:
        # A plan gives up minimum distance for rate, so that gain would mislead.
        snrs = [plan.snr_db.get(receiver.name) for receiver in design.receivers]
        return ["" if snr is None else f": planned for {snr:g} dB" for snr in snrs]
    return [f": gains {row['sicg_db']:.1f} dB" for row in report(design)["receivers"]]
