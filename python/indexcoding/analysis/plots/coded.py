"""Block error rates of a coded simulation, beside the limits of ideal codes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...model.channel_model import REFERENCES, reference_offset_db
from ...model.design import Design
from ...model.selection import chosen_receivers
from ...support.errors import InputError
from ..figures import COLOURS
from .curve_styles import add_design_entries, add_entry, curve_label, line_and_marker, looks

Rows = Sequence[Mapping[str, Any]]


def draw_coded(
    axes: Any,
    designs: Mapping[str, Design],
    results: Mapping[str, Rows],
    reference: str,
    receivers: Iterable[str | int] | None,
) -> None:
    curves: dict[str, dict[str, list[Any]]] = {}
    for name, design in designs.items():
        chosen = {receiver.name: receiver for receiver in chosen_receivers(design, receivers)}
        for row in results.get(name, []):
            if "blocks" not in row:
                raise InputError("coded and uncoded results cannot share a plot")
            if row["receiver"] in chosen:
                label = curve_label(chosen[row["receiver"]], row["message"])
                curves.setdefault(label, {}).setdefault(name, []).append(row)
    labels = list(curves)
    limits = [min(rows[0]["limit_esn0_db"] for rows in curves[at].values()) for at in labels]
    for look in looks(limits, COLOURS):
        add_entry(axes, [labels[look.curve]], look, len(designs))
        for name, rows in curves[labels[look.curve]].items():
            line, marker = line_and_marker(look, list(designs).index(name), len(designs))
            _draw_waterfall(axes, rows, f"{reference}_db", look.colour, line, marker)
            limit = rows[0]["limit_esn0_db"] - reference_offset_db(designs[name], reference)
            axes.axvline(limit, 0, 0.12, color=look.colour, linestyle=line, linewidth=2.5)
    if len(designs) > 1:
        add_design_entries(axes, list(designs), marked=True)
    if any(line.get_marker() == "1" and len(line.get_xdata()) for line in axes.lines):
        axes.plot([], [], "1", color="0.4", ms=9, label="no errors: below this")
    axes.plot([], [], "|", color="0.4", ms=11, mew=2.5, label="limit of ideal codes")
    blocks = max(row["blocks"] for rows in results.values() for row in rows)
    axes.set(yscale="log", ylim=(0.25 / blocks, 1.3))
    axes.set(xlabel=f"{REFERENCES[reference]} (dB)", ylabel="block error rate")
    axes.grid(color="0.9")


def _draw_waterfall(axes: Any, rows: Rows, key: str, colour: Any, line: Any, marker: str) -> None:
    """From the last point where every block failed to the first where none did."""
    rows = sorted(rows, key=lambda row: row[key])
    first = next((at for at, row in enumerate(rows) if row["rate"] < 1), len(rows))
    last = max((at for at, row in enumerate(rows) if row["errors"]), default=-1)
    shown = rows[max(first - 1, 0) : last + 2]
    snr, rate, low, high = np.transpose(
        [[r[k] for k in (key, "rate", "low", "high")] for r in shown]
    )
    seen = rate > 0
    # A point without errors stands at its upper bound, if that shows the curve going on down.
    bound = ~seen & (np.arange(len(snr)) == len(snr) - 1) & (high < rate[seen].min(initial=1))
    axes.plot(
        snr[seen | bound],
        np.where(seen, rate, high)[seen | bound],
        color=colour,
        linestyle=line,
        lw=1.3,
    )
    axes.plot(snr[bound], high[bound], "1", color=colour, ms=9)
    if seen.any():
        bars = np.array([rate - low, high - rate])[:, seen]
        style = {"color": colour, "mfc": "none", "ms": 5, "elinewidth": 0.8}
        axes.errorbar(snr[seen], rate[seen], bars, fmt=marker, **style)
