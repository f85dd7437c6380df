"""Print each receiver's distances and gains."""

import argparse
import json
import textwrap
from typing import Any

from ..analysis.report import report
from ..formats.design_file import load_design
from ..model.code import Code, format_column
from ..model.design import Design
from .table import format_table

_SHOWN_DISTANCES = 4
_MEASURES = {"dmin2": "dmin^2", "interset2": "interset^2"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design", metavar="DESIGN", help="a design file")
    parser.add_argument("--json", action="store_true", help="print JSON, with whole distributions")


def run(arguments: argparse.Namespace) -> int:
    print(report_text(load_design(arguments.design), arguments.json))
    return 0


def report_text(design: Design, as_json: bool) -> str:
    figures = report(design)
    if as_json:
        return json.dumps(figures, indent=2)
    parts = (_heading(design), _gains(figures), _legend(design, figures), _distributions(figures))
    return "\n\n".join(parts)


def code_lines(code: Code) -> list[str]:
    return [f"y{j} = {format_column(column)}" for j, column in enumerate(code, 1)]


def _heading(design: Design) -> str:
    notes, name = design.provenance, design.modulation.upper()
    signals = f"{len(design.points)}-{name}"
    if design.modulation == "bpsk":
        signals = f"{design.length}-fold BPSK"
    elif notes.labelling:
        signals += f", labelled by {notes.labelling}"
    lines = [f"n = {design.messages} messages in N = {design.length} bits on {signals}"]
    lines.append("Code: " + ", ".join(code_lines(design.code)))
    if notes.minrank:
        lower, upper = notes.minrank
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
        lines.append("Priority: " + ", ".join(notes.priority))
    if notes.interrupted:
        lines.append("The search was interrupted: this is the best design that it had found.")
    return "\n".join(lines)


def _gains(figures: dict[str, Any]) -> str:
    headers = ["receiver", "S", "eta", "rank", *_MEASURES.values()]
    headers += ["SICG dB", "ACG dB", "bandwidth", f"best {_MEASURES[figures['measure']]}"]
    rows = [
        [
            row["name"],
            ",".join(f"y{j}" for j in row["known_bits"]) or "-",
            row["eta"],
            row["rank"],
            _distance(row["dmin2"]),
            _distance(row["interset2"]),
            f"{row['sicg_db']:z.2f}",
            f"{row['acg_db']:z.2f}",
            f"{row['bandwidth_gain']:g}",
            "proved" if row["proved"] else f"<= {_distance(row['upper_bound'])}",
        ]
        for row in figures["receivers"]
    ]
    return format_table(headers, rows, left=2)


def _legend(design: Design, figures: dict[str, Any]) -> str:
    text = (
        "Distances are at symbol energy N. S: coded bits known beforehand. SICG: gain over a "
        "receiver that knows nothing. ACG and bandwidth: gains over N-fold BPSK."
    )
    if design.modulation != "bpsk":
        text += (
            f" Proved: no labelling gives the receiver a larger {_MEASURES[figures['measure']]} "
            "without taking from one of higher priority."
        )
    return textwrap.fill(text, 88)


def _distributions(figures: dict[str, Any]) -> str:
    columns = min(max(len(row["distribution"]) for row in figures["receivers"]), _SHOWN_DISTANCES)
    rows = []
    for row in figures["receivers"]:
        cells = [f"{_distance(e['distance2'])} ({e['pairs']:.6g})" for e in row["distribution"]]
        rest = f"and {len(cells) - columns} more" if len(cells) > columns else ""
        rows.append([row["name"], *(cells + [""] * columns)[:columns], rest])
    headers = ["receiver", *["least", "2nd", "3rd", "4th"][:columns], ""]
    title = "Squared distances in an effective signal set (mean number of pairs):"
    return f"{title}\n{format_table(headers, rows)}"


def _distance(squared: float) -> str:
    return f"{squared:.2f}" if squared >= 0.1 else f"{squared:#.2g}"
