"""A design's report as text."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from ..metrics.proofs import standing
from ..model.code import Code, format_column
from ..model.design import Design
from ..model.plan import HIGHEST_RATE
from ..model.schedule import Schedule
from ..search.shortest.minrank import minrank
from ..support.ranges import fold_ranges
from ..support.table import TEXT_WIDTH, format_table
from ..support.words import counted, listed
from .report import report
from .schedule_report import schedule_report_text

Rows = list[dict[str, Any]]

_SHOWN_DISTANCES = 4
_LONGEST_LIST = 12
_MEASURES = {"dmin2": "dmin^2", "interset2": "interset^2"}
_RIVALS = {
    "sending_in_turn": "sending each message in turn (unicast TDM)",
    "time_sharing": "time-sharing the coded bits",
}


def report_text(design: Design | Schedule, figures: dict[str, Any] | None = None) -> str:
    """`figures` is `report(design)`, for a caller that has it already."""
    figures = figures or report(design)
    if isinstance(design, Schedule):
        return schedule_report_text(design, figures)
    rows = figures["receivers"]
    sections = [_heading(design), *_sights(design, rows)]
    if plan := figures["plan"]:
        sections += [*_thresholds(design, plan), *_goodputs(design, plan)]
    else:
        sections += [*_gains(design, rows), _distributions(rows)]
    return "\n\n".join(sections)


def code_lines(code: Code) -> list[str]:
    return [f"y{j} = {format_column(column)}" for j, column in enumerate(code, 1)]


def _heading(design: Design) -> str:
    notes, bits = standing(design), code_lines(design.code)
    sizes = f"n = {counted(design.messages, 'message')} in N = {counted(design.length, 'bit')}"
    lines = [f"{sizes} on {design}"]
    if notes.labelling and design.modulation != "bpsk":
        lines[0] += f", labelled by {notes.labelling}"
    if design.layout:
        for number, part in enumerate(design.parts, 1):
            lines.append(_listed(f"Symbol {number}, {part}", bits[part.first :][: part.bits]))
    else:
        lines.append(_listed("Code", bits))
    if names := design.problem.names:
        lines.append(_listed("Files", (f"x{m} = {name}" for m, name in enumerate(names, 1))))
    if bounds := notes.minrank or _confirmed_minrank(design):
        lower, upper = bounds
        lines.append(
            f"Minrank: {upper} (proved)" if lower == upper else f"Minrank: {lower} to {upper}"
        )
    if notes.code_proved is not None:
        verdict = "proved the best" if notes.code_proved else "the best found"
        lines.append(f"Choice of code: {verdict} of its length")
    if notes.esn0_db is not None:
        rate = "worst" if notes.worst_receiver else "mean"
        weights = ", ".join(f"{weight:g}" for weight in notes.weights)
        weighted = f", with weights {weights}" if len(set(notes.weights)) > 1 else ""
        lines.append(f"Objective: the {rate} error rate at Es/N0 = {notes.esn0_db:g} dB{weighted}")
    elif notes.priority:
        lines.append(_listed("Priority", notes.priority))
    if notes.interrupted:
        lines.append("The search was interrupted: this is the best design that it had found.")
    return "\n".join(lines)


def _sights(design: Design, rows: Rows) -> tuple[str, str]:
    columns = {
        "receiver": [row["name"] for row in rows],
        "wants": [_messages(design, row["wants"]) for row in rows],
        "knows": [_messages(design, row["knows"]) for row in rows],
        "S": [_ranges("y", row["known_bits"]) for row in rows],
        "eta": [row["eta"] for row in rows],
        "rank": [row["rank"] for row in rows],
    }
    legend = (
        "S: coded bits known beforehand. rank: the receiver must tell 2^rank codewords apart. "
        "eta: the paper's bound on the rank, the lesser of the unknown messages and N - |S|."
    )
    if design.is_split:
        columns["symbols"] = [_ranges("", row["symbols"]) for row in rows]
        columns["points"] = [row["points"] for row in rows]
        legend += " symbols: those that it reads. points: the most that it sees in one of them."
    table = format_table(list(columns), zip(*columns.values(), strict=True), left=4)
    return table, textwrap.fill(legend, TEXT_WIDTH)


def _gains(design: Design, rows: Rows) -> tuple[str, str]:
    measure = _MEASURES[design.provenance.measure]
    headers = ["receiver", *_MEASURES.values(), "SICG dB", "ACG dB", "bandwidth", "bound", "proved"]
    cells = [
        [
            row["name"],
            _distance(row["dmin2"]),
            _distance(row["interset2"]),
            f"{row['sicg_db']:z.2f}",
            f"{row['acg_db']:z.2f}",
            f"{row['bandwidth_gain']:.3g}",
            _distance(row["upper_bound"]),
            "yes" if row["proved"] else "no",
        ]
        for row in rows
    ]
    legend = (
        "Distances are at an energy of 1 for each coded bit. SICG: gain over a receiver that knows "
        "nothing. ACG and bandwidth: gains over N-fold BPSK."
    )
    if design.modulation == "bpsk":
        # There is no other labelling to compare with.
        headers, cells = headers[:-2], [row[:-2] for row in cells]
    else:
        unless = "of this split" if design.is_split else "that keeps those of higher priority"
        legend += (
            f" bound: no labelling {unless} gives the receiver a larger {measure}."
            " proved: it has that much."
        )
    return format_table(headers, cells), textwrap.fill(legend, TEXT_WIDTH)


def _distributions(rows: Rows) -> str:
    columns = min(max(len(row["distribution"]) for row in rows), _SHOWN_DISTANCES)
    lines = []
    for row in rows:
        cells = [f"{_distance(e['distance2'])} ({e['pairs']:.6g})" for e in row["distribution"]]
        rest = f"and {len(cells) - columns} more" if len(cells) > columns else ""
        lines.append([row["name"], *(cells + [""] * columns)[:columns], rest])
    headers = ["receiver", *["least", "2nd", "3rd", "4th"][:columns], ""]
    title = "Squared distances in an effective signal set (mean number of pairs):"
    return f"{title}\n{format_table(headers, lines)}"


def _thresholds(design: Design, plan: dict[str, Any]) -> tuple[str, str]:
    assert design.plan
    cells = []
    for receiver, row in zip(design.receivers, plan["receivers"], strict=True):
        rates = sorted({design.plan.code_rates[message - 1] for message in receiver.wants})
        snr, need = row["snr_db"], row["threshold_db"]
        levels = snr, need, None if None in (snr, need) else snr - need, row["limit_db"]
        shown = " to ".join(dict.fromkeys(f"{float(rate):.3f}" for rate in (rates[0], rates[-1])))
        cells.append([row["name"], shown, *("-" if v is None else f"{v:z.1f}" for v in levels)])
    headers = ["receiver", "code rate", "hears dB", "needs dB", "spare dB", "limit dB"]
    legend = (
        "needs: the Es/N0 from which hardly a block should be lost. limit: what ideal codes "
        f"would need, with multistage decoding. The margin asked for was {plan['margin_db']:g} dB."
    )
    return format_table(headers, cells), textwrap.fill(legend, TEXT_WIDTH)


def _goodputs(design: Design, plan: dict[str, Any]) -> list[str]:
    whose = "the largest message" if design.provenance.sizes else "each message"
    files = "these files" if design.problem.sizes else "long files"
    names = {
        "goodput": f"this plan, on the link with all its overhead, for {files}",
        "limit": "this plan's signals, with ideal codes",
        **{key: f"{name}, with ideal codes" for key, name in _RIVALS.items()},
        "time_sharing_bound": "time-sharing any index code, at most",
    }
    if plan["time_sharing_exact"] is False:
        names["time_sharing"] += ", at least"
    cells = [[name, f"{plan[key]:.3f}"] for key, name in names.items() if plan[key] is not None]
    verdicts = []
    for key, name in _RIVALS.items():
        if plan[key] is None:
            continue
        exact = key != "time_sharing" or plan["time_sharing_exact"]
        if plan[key] > plan["goodput"]:
            lead = f"{plan[key] / plan['goodput'] - 1:.0%}{'' if exact else ' or more'}"
            verdicts.append(f"With ideal codes, {name} beats this plan by {lead}.")
        elif exact:
            lead = f"{plan['goodput'] / plan[key] - 1:.0%}"
            verdicts.append(f"This plan beats {name} by {lead}, even with ideal codes.")
    if verdicts:
        verdicts.append("The other ways are taken to send every bit at the same power.")
    if len(design.parts) == 1 and design.plan and max(design.plan.code_rates) == HIGHEST_RATE:
        verdicts.append(
            "More SNR adds nothing: one symbol carries the codeword, at the highest rate."
        )
    table = format_table([f"Bits of {whose} for each symbol", ""], cells)
    return [table, "\n".join(verdicts)] if verdicts else [table]


def _listed(title: str, items: Iterable[str]) -> str:
    """Breaks the line between items only."""
    lines = [f"{title}:"]
    for item in items:
        if len(lines[-1]) + len(item) + 2 > TEXT_WIDTH and lines[-1].endswith(","):
            lines.append("   ")
        lines[-1] += f" {item},"
    return "\n".join(lines).removesuffix(",")


def _messages(design: Design, numbers: Sequence[int]) -> str:
    if design.problem.names and numbers:
        return listed(map(design.problem.name_of, numbers), 3)
    return _ranges("x", numbers)


def _ranges(letter: str, numbers: Sequence[int]) -> str:
    return fold_ranges(letter, numbers, _LONGEST_LIST, ",") or "-"


def _distance(squared: float) -> str:
    return f"{squared:.2f}" if squared >= 0.1 else f"{squared:#.2g}"


def _confirmed_minrank(design: Design) -> tuple[int, ...]:
    """A stored claim that no hash vouches for, as in some files of release 1.0, is proved anew."""
    if not (claimed := design.provenance.minrank):
        return ()
    found = minrank(design.problem, effort=0.5)
    return claimed if claimed[0] <= found.lower and found.upper <= claimed[1] else ()
