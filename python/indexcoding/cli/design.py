"""Make a design from a problem: find the code, label the signals, and plan the rates.

Prints the design's report, and saves the design if -o is given. Ctrl-C ends the search and keeps
the best design so far.
"""

import argparse
import math
import os
import re
import sys
from pathlib import Path
from typing import Any

from ..analysis.report import report
from ..formats.design_file import design_text
from ..model import gf2
from ..model.code import Code
from ..model.design import Design
from ..search.designer import MODULATION_CHOICES, design
from ..search.job import DEFAULT_SPLIT_BITS
from ..search.labellings import LABELLINGS
from ..search.planning.goal import DEFAULT_MARGIN_DB
from ..support.errors import InputError
from .problem_options import add_problem_arguments, chosen_problem
from .progress import INTERRUPTED, add_effort_option, search_progress
from .report import print_report

# Low-cost radios distort their own signal at about -30 dB, however strong it is.
_RADIO_CEILING_DB = 30
# Two points are confused once in 10,000 when their squared distance is this many times N0.
_DISTANCE2_OVER_N0 = 27.7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # So that -2,4 is a value, as -2 is, and not an unknown option.
    parser._negative_number_matcher = re.compile(r"^-\.?\d")
    add = parser.add_argument
    add_problem_arguments(parser)
    add("-o", "--output", metavar="DESIGN", help="save the design here; - prints it instead")
    add(
        "--modulation",
        choices=MODULATION_CHOICES,
        default="psk",
        help="auto takes whichever of psk and qam does better (default: psk)",
    )
    add(
        "--labelling",
        "--labeling",
        choices=LABELLINGS,
        help="default: algorithm1, or with --snr whatever labels are fastest",
    )
    add(
        "--priority",
        metavar="R2,R1",
        help="receivers to favour, in order; the rest follow by rising rank "
        "(in file order with --choose-code)",
    )
    add("--length", type=int, metavar="N", help="bits in a codeword, from the minrank to n")
    add(
        "--bits-per-symbol",
        type=int,
        metavar="B",
        help="split the code over symbols of at most B bits "
        f"(default: one symbol up to N = 10, and {DEFAULT_SPLIT_BITS} bits in each beyond)",
    )
    add("--choose-code", action="store_true", help="choose the code together with the labelling")
    add_effort_option(parser)
    add("--json", action="store_true", help="print the report as JSON")

    group = parser.add_argument_group("planning for the highest goodput")
    group.add_argument(
        "--snr",
        metavar="R1=0,R2=4",
        help="each receiver's Es/N0 in dB: by name, with rest=DB for the others; or as a list; or "
        "one for all (default: those in the problem file, which none ignores)",
    )
    group.add_argument(
        "--margin", type=float, metavar="DB", help=f"to spare (default: {DEFAULT_MARGIN_DB:g})"
    )
    add = group.add_mutually_exclusive_group().add_argument
    add("--sizes", metavar="x1=2e3,rest=5e4", help="each message's size, for a rate to suit it")
    add("--files", nargs="+", metavar="FILE", help="take the sizes from these, in tx's order")

    add = parser.add_argument_group("the objective of --labelling min-error").add_argument
    add("--esn0", type=float, metavar="DB", help="the Es/N0 to design for (default: 4 + 3B dB)")
    add(
        "--weights",
        metavar="R1=10,R7=0",
        help="each receiver's weight (default: 1); with --snr, how much it should get",
    )
    add("--worst-receiver", action="store_true", help="lower the worst rate, not the mean")


def run(arguments: argparse.Namespace) -> int:
    problem, output = chosen_problem(arguments), arguments.output
    sizes = _file_sizes(arguments.files, problem.messages) if arguments.files else arguments.sizes
    if output not in (None, "-"):
        _check_output(Path(output), [arguments.problem, *(arguments.files or ())])
    with search_progress() as progress:
        made = design(
            problem,
            arguments.modulation,
            arguments.labelling,
            arguments.priority,
            arguments.length,
            arguments.choose_code,
            bits_per_symbol=arguments.bits_per_symbol,
            snr_db=arguments.snr,
            margin_db=arguments.margin,
            sizes=sizes,
            effort=arguments.effort,
            esn0_db=arguments.esn0,
            weights=arguments.weights,
            worst_receiver=arguments.worst_receiver,
            progress=progress,
            catch_interrupt=True,
        )
    if problem.code and not _same_code(made.code, problem.code):
        print("The design's code is not the one in the problem file.", file=sys.stderr)
    if output == "-":
        sys.stdout.write(design_text(made))
    else:
        if output:
            made.save(output)
        print_report(made, figures := report(made), arguments.json)
        _suggest_a_split(made, figures)
        print(f"Saved {output}" if output else "Not saved: add -o DESIGN.", file=sys.stderr)
    return INTERRUPTED if made.provenance.interrupted else 0


def _same_code(one: Code, other: Code) -> bool:
    """A split may change the basis."""
    return len(one) == len(other) == gf2.Subspace(map(gf2.packed, one + other)).rank


def _suggest_a_split(made: Design, figures: dict[str, Any]) -> None:
    worst = min(figures["receivers"], key=lambda row: row["interset2"])
    need_db = 10 * math.log10(_DISTANCE2_OVER_N0 * made.bits_per_symbol / worst["interset2"])
    if need_db > _RADIO_CEILING_DB and not made.plan:
        print(
            f"{worst['name']} needs about {need_db:.0f} dB of Es/N0 without FEC, and few radios "
            f"give over {_RADIO_CEILING_DB}.\n"
            f"Try --bits-per-symbol {DEFAULT_SPLIT_BITS}, or --snr.",
            file=sys.stderr,
        )


def _file_sizes(paths: list[str], messages: int) -> list[int]:
    if len(paths) != messages:
        raise InputError(f"--files needs a file for each of {messages} messages, not {len(paths)}")
    if missing := [path for path in paths if not os.path.isfile(path)]:
        raise InputError(f"--files: {missing[0]} is missing, or is not a plain file")
    return [os.path.getsize(path) for path in paths]


def _check_output(output: Path, inputs: list[str]) -> None:
    """Finds out before a long search what saving would find out after it."""
    if output.is_dir():
        raise InputError(f"cannot write {output}: it is a directory")
    if output.exists() and any(os.path.exists(p) and output.samefile(p) for p in inputs):
        raise InputError(f"cannot write {output}: the design would replace a file that it is from")
    if not output.exists() and not os.access(output.resolve().parent, os.W_OK):
        raise InputError(f"cannot write {output}: {output.parent} is missing or not writable")
