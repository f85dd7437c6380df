"""Measure message error rates on the real blocks, beside the theory.

Each point runs until it has enough errors or reaches the cap. The same seed gives the same
counts. The interval is at 95% confidence, and the theory is that of the nearest rule.
"""

import argparse
import csv
import json
import sys
from typing import Any

from ..analysis import mutual_information, plot_error_rates, required_snr, theory_error_rate
from ..analysis.figures import check_picture_path, save_figure
from ..model.channel_model import both_references
from ..model.design import Design
from ..model.selection import chosen_receivers
from ..support.errors import InputError
from .curve_options import add_curve_options, load_designs, receiver_names, snr_points
from .progress import progress_bar
from .table import format_table

Row = dict[str, Any]

# For each key of a row, its heading and format in the table.
_COLUMNS = {
    "design": ("design", "{}"),
    "receiver": ("receiver", "{}"),
    "message": ("wants", "x{}"),
    "target": ("error rate", "{:g}"),
    "esn0_db": ("Es/N0", "{:.2f}"),
    "ebn0_db": ("Eb/N0", "{:.2f}"),
    "errors": ("errors", "{}"),
    "bits": ("bits", "{}"),
    "rate": ("rate", "{:.2e}"),
    "low": ("95% from", "{:.2e}"),
    "high": ("to", "{:.2e}"),
    "theory": ("theory", "{:.2e}"),
    "information": ("information", "{:.4f}"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("designs", nargs="+", metavar="DESIGN", help="a design file; give several to compare them")
    add_curve_options(parser, snr_required=True).add_argument(
        "--target", type=float, metavar="RATE", help="instead, compute the SNR that this rate needs"
    )
    add("--rule", choices=("nearest", "ml"), default="nearest", help="default: nearest")
    add("--errors", type=float, default=100, metavar="N", help="enough errors (default: 100)")
    add("--max-bits", type=float, default=1e7, metavar="N", help="cap for a point (default: 1e7)")
    add("--seed", type=int, default=0, help="default: 0")
    add("--theory-only", action="store_true", help="compute, and simulate nothing")
    add("--information", action="store_true", help="add mutual information, in bits a codeword")
    add("--plot", metavar="FILE", help="also draw the curves, to a .png, .svg or .pdf file")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print JSON")
    output.add_argument("--csv", action="store_true", help="print CSV")


def run(arguments: argparse.Namespace) -> int:
    reference, points = snr_points(arguments)
    if arguments.plot is not None:
        if not points:
            raise InputError("--plot needs --esn0 or --ebn0, not --target")
        check_picture_path(arguments.plot)
    designs = load_designs(arguments.designs)
    receivers = receiver_names(arguments.receivers, designs)
    channel = {"channel": arguments.channel, "k_factor": arguments.k_factor}
    options = {"reference": reference, **channel}
    measuring = bool(points) and not arguments.theory_only
    results = {}
    for name, design in designs.items():
        if measuring:
            rows = _measure(name, design, points, arguments, receivers=receivers, **options)
        else:
            rows = _blank_rows(design, receivers, reference, points or [0.0])
        for row in rows:
            _add_theory(row, design, arguments, channel)
        results[name] = [{"design": name} | row for row in rows]
    settings = {"rule": arguments.rule, "seed": arguments.seed} if measuring else {}
    _print([row for rows in results.values() for row in rows], channel | settings, arguments)
    if arguments.plot is not None:
        shown: Any = designs
        measured: Any = results
        if len(designs) == 1:
            shown, measured = design, rows
        figure = plot_error_rates(
            shown, points, results=measured if measuring else None, receivers=receivers, **options
        )
        save_figure(figure, arguments.plot)
    return 0


def _measure(
    name: str, design: Design, points: list[float], arguments: argparse.Namespace, **options: Any
) -> list[Row]:
    from ..simulation.monte_carlo import simulate

    with progress_bar(name, 1, bar_format="{l_bar}{bar}| {elapsed}", miniters=0) as bar:
        return simulate(
            design,
            points,
            rule=arguments.rule,
            errors=arguments.errors,
            max_bits=arguments.max_bits,
            seed=arguments.seed,
            progress=lambda fraction: bar.update(fraction - bar.n),
            **options,
        )


def _blank_rows(
    design: Design, receivers: list[str] | None, reference: str, points: list[float]
) -> list[Row]:
    return [
        {"receiver": receiver.name, "message": message} | both_references(design, snr, reference)
        for receiver in chosen_receivers(design, receivers)
        for message in receiver.wants
        for snr in points
    ]


def _add_theory(row: Row, design: Design, arguments: argparse.Namespace, channel: Row) -> None:
    receiver, options = row["receiver"], {"message": row["message"], **channel}
    if arguments.target is None:
        row["theory"] = theory_error_rate(design, receiver, row["esn0_db"], **options)
    else:
        needed = required_snr(design, receiver, arguments.target, **options)
        row |= {"target": arguments.target} | both_references(design, needed, "esn0")
    if arguments.information:
        row["information"] = mutual_information(design, receiver, row["esn0_db"], **options)


def _print(rows: list[Row], settings: Row, arguments: argparse.Namespace) -> None:
    keys = [key for key in _COLUMNS if key in rows[0]]
    if arguments.json:
        print(json.dumps(settings | {"results": rows}, indent=2))
    elif arguments.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([keys, *([_inert(row[key]) for key in keys] for row in rows)])
    else:
        if len(arguments.designs) == 1:
            keys.remove("design")
        headers = [_COLUMNS[key][0] for key in keys]
        if settings.get("rule") == "ml":
            headers[keys.index("theory")] = "theory (nearest)"
        cells = ([_COLUMNS[key][1].format(row[key]) for key in keys] for row in rows)
        print(format_table(headers, cells, left=keys.index("message") + 1))


def _inert(cell: object) -> object:
    """Keeps a spreadsheet from running a name as a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
