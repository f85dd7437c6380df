"""Error-rate curves: theory as lines, simulation as points with their confidence intervals."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...model.channel_model import REFERENCES, Channel, checked_snr
from ...model.design import Design
from ...model.selection import chosen_receivers
from ...support.errors import InputError, check_choice
from ..figures import COLOURS, new_figure, signal_title
from ..theory import theory_error_rate
from .coded import Rows, draw_coded
from .curve_styles import (
    add_design_entries,
    add_entry,
    add_legend,
    curve_label,
    line_and_marker,
    looks,
)

# Error rates by receiver, then by design.
Curves = dict[str, dict[str, Any]]


def plot_error_rates(
    designs: Design | Mapping[str, Design],
    snr_db: ArrayLike,
    *,
    results: Rows | Mapping[str, Rows] | None = None,
    reference: str = "esn0",
    receivers: Iterable[str | int] | None = None,
    channel: str = "awgn",
    k_factor: float | None = None,
) -> Any:
    """A Matplotlib figure of the theory over the range of `snr_db`, a colour for each receiver.

    `results` adds the rows of `simulate` as points. To compare designs, give a dict of them by
    name, and the results by the same names. The rows of a coded simulation are drawn without the
    theory, beside the limits of ideal codes. `channel` and `k_factor` (a power ratio) are as in
    `theory_error_rate`.

    >>> figure = ic.plot_error_rates(ic.design(ic.example(1)), [0, 12], receivers=["R1", "R2"])
    >>> figure.savefig("curves.svg")
    >>> figure.axes[0].get_title()
    '16-PSK, AWGN'
    """
    figure = new_figure(8, 4.8)
    axes = figure.subplots()
    by_name: Any = results or {}
    if isinstance(designs, Design):
        axes.set_title(f"{signal_title(designs)}, {Channel(channel, k_factor)}")
        designs, by_name = {"": designs}, {"": results or []}
    else:
        axes.set_title(str(Channel(channel, k_factor)))
    if not designs or not isinstance(by_name, Mapping):
        raise InputError("give one design and its rows, or a dict of each by the same names")
    if receivers is not None and not isinstance(receivers, str | int):
        receivers = list(receivers)
    if any("blocks" in row for rows in by_name.values() for row in rows):
        draw_coded(axes, designs, by_name, reference, receivers)
    else:
        model = Channel(channel, k_factor)
        draw_curves(axes, designs, snr_db, by_name, reference, receivers, model)
    add_legend(axes)
    return figure


def draw_curves(
    axes: Any,
    designs: Mapping[str, Design],
    snr_db: ArrayLike,
    results: Mapping[str, Rows],
    reference: str,
    receivers: Iterable[str | int] | None,
    channel: Channel,
    colours: Sequence[str] = COLOURS,
) -> None:
    check_choice("reference", reference, REFERENCES)
    stated = checked_snr(snr_db)
    if not stated.size:
        raise InputError("there is no SNR to plot")
    pad = 1.0 if stated.min() == stated.max() else 0.0
    grid = np.linspace(stated.min() - pad, stated.max() + pad, 97)
    curves = _theory(designs, grid, reference, receivers, channel)
    groups = _alike(curves)
    weakness = [min(np.log(rates).mean() for rates in curves[g[0]].values()) for g in groups]
    for look in looks(weakness, colours):
        labels, colour = groups[look.curve], look.colour
        add_entry(axes, labels, look, len(designs))
        for number, name in enumerate(designs):
            line, marker = line_and_marker(look, number, len(designs))
            if name in curves[labels[0]]:
                axes.plot(grid, curves[labels[0]][name], color=colour, linestyle=line, lw=1.3)
            rows = [
                row
                for row in results.get(name, [])
                if curve_label(designs[name].receiver(row["receiver"]), row["message"]) in labels
            ]
            _draw_points(axes, rows, f"{reference}_db", colour, marker)
    ends = [rates[-1] for by_design in curves.values() for rates in by_design.values()]
    _add_styles(axes, list(designs), any(results.values()))
    measured = [row["rate"] for rows in results.values() for row in rows if row["errors"]]
    floor = min(measured) / 3 if measured else max(min(ends) / 2, min(1e-8, max(ends) / 10), 1e-30)
    axes.set(yscale="log", ylim=(min(floor, 0.01), 1), xlim=(grid[0] - 0.3, grid[-1] + 0.3))
    axes.set(xlabel=f"{REFERENCES[reference]} (dB)", ylabel="message error rate")
    axes.grid(color="0.9")


def _theory(
    designs: Mapping[str, Design],
    grid: ArrayLike,
    reference: str,
    receivers: Iterable[str | int] | None,
    channel: Channel,
) -> Curves:
    options: Any = {"reference": reference, "channel": channel.kind, "k_factor": channel.k_factor}
    curves: Curves = {}
    for name, design in designs.items():
        for receiver in chosen_receivers(design, receivers):
            for message in receiver.wants:
                rates = theory_error_rate(design, receiver.name, grid, message=message, **options)
                curves.setdefault(curve_label(receiver, message), {})[name] = np.maximum(
                    rates, 1e-300
                )
    return curves


def _alike(curves: Curves) -> list[list[str]]:
    """Groups the receivers whose curves would hide one another."""
    groups: list[list[str]] = []
    for label, own in curves.items():
        for group in groups:
            other = curves[group[0]]
            if own.keys() == other.keys() and all(
                np.allclose(own[name], other[name], rtol=1e-3, atol=1e-30) for name in own
            ):
                group.append(label)
                break
        else:
            groups.append([label])
    return groups


def _add_styles(axes: Any, names: list[str], simulated: bool) -> None:
    if len(names) > 1:
        add_design_entries(axes, names, simulated)
    elif simulated:
        axes.plot([], [], color="0.4", lw=1.3, label="theory")
        axes.plot([], [], "o", color="0.4", mfc="none", ms=5, label="simulated")


def _draw_points(axes: Any, rows: Rows, key: str, colour: Any, marker: str) -> None:
    """A point with no errors has no place on a logarithmic axis, and is left out."""
    seen = [[row[k] for k in (key, "rate", "low", "high")] for row in rows if row["errors"]]
    if seen:
        snr, rate, low, high = np.transpose(seen)
        style = {"color": colour, "mfc": "none", "ms": 5, "elinewidth": 0.8}
        axes.errorbar(snr, rate, np.array([rate - low, high - rate]), fmt=marker, **style)
