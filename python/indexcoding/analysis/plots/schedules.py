"""Pictures of a schedule: its modes, and its goodput against the SNR."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...model.schedule import Schedule
from ...search.scheduling.scheduler import replanned
from ...support.errors import InputError
from ...support.numbers import checked_number
from ...support.words import listed
from ..figures import COLOURS, new_figure, plain
from ..schedule_report import RIVALS, schedule_figures, signals_of

_MOST_PANELS = 24


def plot_modes(schedule: Schedule) -> Any:
    """The points of the modes that have most of the air, all at one scale."""
    used = [
        (share, n, mode)
        for n, (share, mode) in enumerate(zip(schedule.shares, schedule.modes, strict=True), 1)
        if share
    ]
    shown = sorted(used, key=lambda each: -each[0])[:_MOST_PANELS]
    columns = len(shown) if len(shown) <= 4 else min(math.ceil(len(shown) / 2), 6)
    rows = math.ceil(len(shown) / columns)
    figure = new_figure(2.7 * columns, 3.1 * rows)
    edge = 1.12 * max(np.abs(mode.parts[0].points.view(float)).max() for *_, mode in shown)
    reach = -edge, edge
    for place, (share, number, mode) in enumerate(shown, 1):
        axes, points = figure.add_subplot(rows, columns, place), mode.parts[0].points
        axes.scatter(
            points.real, points.imag, s=min(30, 1400 / len(points)), color=COLOURS[0], lw=0
        )
        axes.set_title(f"Mode {number}: {signals_of(mode)}, {share:.1%} of the time", fontsize=9)
        axes.set_xlabel(plain("for " + listed((r.name for r in mode.receivers), 5)), fontsize=9)
        axes.set(xlim=reach, ylim=reach, xticks=[], yticks=[], aspect="equal")
        axes.spines[:].set_color("0.8")
    if len(used) > len(shown):
        figure.suptitle(f"The {len(shown)} longest of {len(used)} modes")
    return figure


def plot_goodput(
    schedule: Schedule, shifts_db: Iterable[float] = (-6, -3, 0, 3, 6), *, effort: float = 0.2
) -> Any:
    """A Matplotlib figure of the predicted goodput, between time-sharing and the outer bound.

    It plans again, at this `effort`, with every receiver's Es/N0 moved by each of `shifts_db`.

    >>> schedule = ic.plan("(1|2),(2|1)", snr_db=[9, 3], sizes=[2, 1], effort=0.02)
    >>> ic.plot_goodput(schedule, [0, 3], effort=0.02).savefig("goodput.svg")
    """
    if not isinstance(schedule, Schedule):
        raise InputError("goodput is drawn for a schedule: make one with `plan`")
    figures = {}
    for shift in sorted({checked_number("a shift in dB", db, -200, 200) for db in shifts_db}):
        if moved := replanned(schedule, shift, effort) if shift else schedule:
            figures[min(moved.snr_db.values())] = schedule_figures(moved)
    if not figures:
        raise InputError("no schedule reaches the weakest receiver at any of these SNRs")
    return draw_goodput(figures, "schedule, predicted")


def draw_goodput(figures: Mapping[float, Mapping[str, Any]], label: str, axes: Any = None) -> Any:
    """`figures` has a schedule's report for each Es/N0 of the weakest receiver."""
    axes = axes or new_figure(6.4, 4.2).subplots()
    for key, name, colour, style in (
        ("outer_bound", "outer bound: no scheme can pass it", 6, ":"),
        ("goodput", label, 0, "o-"),
        ("time_sharing", f"{RIVALS['time_sharing']}, same link", 1, "--"),
        ("unicast", f"{RIVALS['unicast']}, same link", 2, "-."),
    ):
        rates = np.array([each[key] for each in figures.values()], dtype=float)
        width = 2.4 if key == "goodput" else 1.5
        axes.plot(list(figures), rates, style, color=COLOURS[colour], label=name, linewidth=width)
    axes.legend(frameon=False, loc="upper left", labelspacing=0.3)
    axes.set(
        xlabel="Es/N0 of the weakest receiver, dB",
        ylabel="goodput of the largest file, bits a symbol",
    )
    # The legend needs room above the bound.
    axes.set_ylim(0, 1.2 * axes.get_ylim()[1])
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes.figure
