"""What a schedule delivers and how, as figures and as text."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..metrics.ideal_rates import outer_bound
from ..metrics.link_model import flow_goodputs, scheduled_goodput, scheduled_pass
from ..model.design import Design
from ..model.schedule import Schedule
from ..model.signal_sets import CUSTOM
from ..model.waveform import DEFAULT_RATE, DEFAULT_SPS
from ..support.table import TEXT_WIDTH, format_table
from ..support.words import counted, listed

RIVALS = {"unicast": "unicast TDM", "time_sharing": "XOR with time-sharing"}


def schedule_figures(schedule: Schedule) -> dict[str, Any]:
    snr_db = [schedule.snr_db[receiver.name] for receiver in schedule.receivers]
    return {
        "messages": schedule.messages,
        "goodput": scheduled_goodput(schedule),
        "symbols": scheduled_pass(schedule)[1] if schedule.lengths else None,
        "outer_bound": outer_bound(schedule.problem, snr_db, schedule.sizes),
        **{rival: schedule.rivals.get(rival) for rival in RIVALS},
        "margin_db": schedule.margin_db,
        "level_db": schedule.level_db,
        "modes": [_mode_figures(schedule, place) for place in range(len(schedule.modes))],
        "receivers": [
            {"name": r.name, "wants": list(r.wants), "knows": list(r.knows), "snr_db": db}
            for r, db in zip(schedule.receivers, snr_db, strict=True)
        ],
    }


def schedule_report_text(schedule: Schedule, figures: dict[str, Any]) -> str:
    goodput, bound = figures["goodput"], figures["outer_bound"]
    whose = "each message" if set(schedule.sizes) <= {0, 1} else "the largest message"
    lines = [f"Goodput: {goodput:.3f} bit of {whose} a symbol, with all overhead counted"]
    if symbols := figures["symbols"]:
        lines.append(f"Air time: {symbols} symbols for these files, or {_air_time(symbols)}")
    else:
        time = _air_time(8e6 / goodput)
        lines.append(f"Air time: {time} for each MB of {whose}, if the files are long")
    lines.append(
        f"That is {goodput / bound:.0%} of the outer bound, {bound:.3f}, which nothing can pass"
    )
    for key, name in RIVALS.items():
        if rate := figures[key]:
            lines.append(f"Gain over {name} on this link ({rate:.3f}): {goodput / rate - 1:z.0%}")
    if schedule.interrupted:
        lines.append("The search was interrupted: this is the best schedule that it had found.")

    rows = [
        (
            number,
            f"{mode['share']:.1%}" if mode["share"] else "packets",
            mode["signals"],
            listed(mode["receivers"], 7),
            listed((f"{name} {bits:.2f}" for name, bits in mode["bits"].items()), 7),
        )
        for number, mode in enumerate(figures["modes"], 1)
    ]
    table = format_table(("mode", "share", "points", "for", "bits a symbol"), rows, left=5)
    heard = listed((f"{row['name']} {row['snr_db']:g}" for row in figures["receivers"]), 12)
    legend = (
        f"Planned for an Es/N0 in dB of {heard}, with {schedule.margin_db:g} dB to spare, sent "
        f"at {schedule.level_db:g} dBFS. Points such as 4 x 4 are a PAM on I by one on Q."
    )
    if schedule.codes:
        legend += " A sum such as x1+x2 is part of a code across modes, solved once it has arrived."
    return "\n\n".join(("\n".join(lines), table, textwrap.fill(legend, TEXT_WIDTH)))


def signals_of(mode: Design) -> str:
    if mode.modulation != CUSTOM or mode.is_split:
        return str(mode)
    across, up = (len(np.unique(axis)) for axis in (mode.points.real, mode.points.imag))
    return f"{across} x {up}" if across * up == len(mode.points) else str(mode)


def _air_time(symbols: float) -> str:
    symbol_rate = DEFAULT_RATE / DEFAULT_SPS
    return f"{symbols / symbol_rate:.3g} s at {symbol_rate / 1e3:g} ksymbol/s"


def _mode_figures(schedule: Schedule, place: int) -> dict[str, Any]:
    mode, named = schedule.modes[place], defaultdict[str, float](float)
    assert mode.plan
    speeds = flow_goodputs(schedule.flows[place], mode.plan.code_rates, len(mode.parts))
    for flow, bits in sorted(speeds.items()):
        named[_sum_name(schedule, schedule.all_flows[flow - 1].terms)] += bits
    return {
        "share": schedule.shares[place],
        "signals": signals_of(mode),
        "receivers": [receiver.name for receiver in mode.receivers],
        "bits": dict(named),
        "flows": list(schedule.flows[place]),
        "code_rates": [str(rate) for rate in mode.plan.code_rates],
    }


def _sum_name(schedule: Schedule, terms: Iterable[int]) -> str:
    names = [schedule.problem.name_of(message) for message in terms]
    return "+".join(names if len(names) <= 4 else [*names[:3], counted(len(names) - 3, "other")])
