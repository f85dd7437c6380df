"""Measure message error rates on the real blocks, beside the theory.

Each point runs until it has enough errors or reaches the cap. The same seed gives the same
counts. The interval is at 95% confidence, and the theory is that of the nearest rule.
With --fec ldpc it counts failed blocks, beside the Es/N0 from which ideal codes would succeed.
"""

import argparse
import csv
import json
import sys
from typing import Any

from ..analysis import mutual_information, plot_error_rates, required_snr, theory_error_rate
from ..analysis.figures import check_picture_path, save_figure
from ..analysis.limits import DECODINGS, least_esn0_db
from ..model.channel_model import Channel, both_references
from ..model.code_rates import SIMULATED_FECS, simulated_rates
from ..model.design import Design
from ..model.schedule import Schedule
from ..model.selection import chosen_receivers
from ..support.errors import InputError, printable
from ..support.table import format_table
from .curve_options import add_curve_options, load_designs, receiver_names, snr_points
from .problem_options import DESIGN_HELP
from .progress import progress_bar

Row = dict[str, Any]

# For each key of a row, its heading and format in the table.
_COLUMNS = {
    "design": ("design", "{}"),
    "receiver": ("receiver", "{}"),
    "message": ("wants", "x{}"),
    "target": ("error rate", "{:g}"),
    "code_rate": ("code rate", "{:.3g}"),
    "esn0_db": ("Es/N0", "{:.2f}"),
    "ebn0_db": ("Eb/N0", "{:.2f}"),
    "errors": ("errors", "{}"),
    "blocks": ("blocks", "{}"),
    "bits": ("bits", "{}"),
    "rate": ("rate", "{:.2e}"),
    "low": ("95% from", "{:.2e}"),
    "high": ("to", "{:.2e}"),
    "bit_error_rate": ("of bits", "{:.2e}"),
    "limit_esn0_db": ("limit", "{:.2f}"),
    "theory": ("theory", "{:.2e}"),
    "information": ("information", "{:.4f}"),
    "information_in_turn": ("multistage", "{:.4f}"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("designs", nargs="+", metavar="DESIGN", help=f"{DESIGN_HELP}; give several to compare them")
    add_curve_options(parser, snr_required=True).add_argument(
        "--target", type=float, metavar="RATE", help="instead, compute the SNR that this rate needs"
    )
    add("--rule", choices=("nearest", "ml"), default="nearest", help="default: nearest")
    add("--errors", type=float, default=100, metavar="N", help="enough errors (default: 100)")
    add("--max-bits", type=float, default=1e7, metavar="N", help="cap for a point (default: 1e7)")
    add("--seed", type=int, default=0, help="default: 0")
    add("--theory-only", action="store_true", help="compute, and simulate nothing")
    add(
        "--information",
        action="store_true",
        help="add mutual information in bits a codeword, without and with multistage decoding",
    )
    add("--plot", metavar="FILE", help="also draw the curves, to a .png, .svg or .pdf file")
    add = parser.add_argument_group("coded curves").add_argument
    add("--fec", choices=SIMULATED_FECS, help="ldpc uses the link's codes (default: none)")
    add(
        "--code-rate",
        metavar="R",
        help="from 1/5 to 9/10, or one for each message as in 1/4,1/2,2/3 "
        "(default: the design's plan, or 1/2)",
    )
    add("--decoding", choices=DECODINGS, help="default: in-turn, as in the link")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print JSON")
    output.add_argument("--csv", action="store_true", help="print CSV")


def run(arguments: argparse.Namespace) -> int:
    reference, points = snr_points(arguments)
    _settle_coding(arguments)
    if arguments.rule == "ml" and (arguments.theory_only or arguments.target is not None):
        option = "--theory-only" if arguments.theory_only else "--target"
        raise InputError(
            f"{option} computes the error rate of the nearest rule: that of --rule ml is never "
            "higher, and can only be measured"
        )
    coded = arguments.fec == "ldpc"
    if arguments.plot is not None:
        if not points:
            raise InputError("--plot needs --esn0 or --ebn0, not --target")
        check_picture_path(arguments.plot)
    designs = load_designs(arguments.designs)
    for name, design in designs.items():
        if isinstance(design, Schedule):
            raise InputError(
                f"{name} is a schedule, and this measures one design. To try a schedule, run "
                "`tx --test` and `rx --test`; in Python, `simulate` also takes each of its `modes`"
            )
    receivers = receiver_names(arguments.receivers, designs)
    channel = {"channel": arguments.channel, "k_factor": arguments.k_factor}
    options = {"reference": reference, **channel}
    measuring = bool(points) and not arguments.theory_only
    for design in designs.values() if coded else ():
        simulated_rates(design, arguments.code_rate)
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
    if coded:
        settings.pop("rule", None)
        settings |= {"fec": arguments.fec, "decoding": arguments.decoding}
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


def _settle_coding(arguments: argparse.Namespace) -> None:
    if arguments.fec is None:
        arguments.fec = "none" if arguments.code_rate is None else "ldpc"
    if arguments.fec == "none":
        if arguments.code_rate is not None or arguments.decoding:
            raise InputError("--code-rate and --decoding are for --fec ldpc")
        return
    arguments.decoding = arguments.decoding or "in-turn"
    if arguments.target is not None:
        raise InputError("--target is for uncoded rates: with --fec ldpc, give --esn0 or --ebn0")
    if arguments.theory_only and arguments.plot is not None:
        raise InputError("coded curves are measured, so --plot cannot go with --theory-only")


def _measure(
    name: str, design: Design, points: list[float], arguments: argparse.Namespace, **options: Any
) -> list[Row]:
    from ..simulation.monte_carlo import simulate

    with progress_bar(printable(name), 1, bar_format="{l_bar}{bar}| {elapsed}", miniters=0) as bar:
        return simulate(
            design,
            points,
            rule=arguments.rule,
            errors=arguments.errors,
            max_bits=arguments.max_bits,
            seed=arguments.seed,
            fec=arguments.fec,
            code_rate=arguments.code_rate,
            decoding=arguments.decoding,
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
    if arguments.fec == "ldpc":
        rates, message = simulated_rates(design, arguments.code_rate), row["message"]
        model = Channel(arguments.channel, arguments.k_factor)
        row["code_rate"] = rates[message - 1]
        row["limit_esn0_db"] = least_esn0_db(
            design, design.receiver(receiver), message, tuple(rates), arguments.decoding, model
        )
    elif arguments.target is None:
        row["theory"] = theory_error_rate(design, receiver, row["esn0_db"], **options)
    else:
        needed = required_snr(design, receiver, arguments.target, **options)
        row |= {"target": arguments.target} | both_references(design, needed, "esn0")
    if arguments.information:
        for key, how in (("information", "alone"), ("information_in_turn", "in-turn")):
            row[key] = mutual_information(design, receiver, row["esn0_db"], decoding=how, **options)


def _print(rows: list[Row], settings: Row, arguments: argparse.Namespace) -> None:
    keys = [key for key in _COLUMNS if key in rows[0]]
    if arguments.json:
        theory = {"theory_rule": "nearest"} if settings.get("rule") == "ml" else {}
        print(json.dumps(theory | settings | {"results": rows}, indent=2))
    elif arguments.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([keys, *([_inert(row[key]) for key in keys] for row in rows)])
    else:
        if len(arguments.designs) == 1:
            keys.remove("design")
        if "blocks" in keys:
            keys.remove("bits")
        headers = [_COLUMNS[key][0] for key in keys]
        if settings.get("rule") == "ml":
            headers[keys.index("theory")] = "theory (nearest)"
        cells = ([printable(_COLUMNS[key][1].format(row[key])) for key in keys] for row in rows)
        print(format_table(headers, cells, left=keys.index("message") + 1))


def _inert(cell: object) -> object:
    """Keeps a spreadsheet from running a name as a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
