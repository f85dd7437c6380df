"""Make a design from a problem: find the code, label the signals, and plan the rates.

Prints the design's report, and saves the design if -o is given. Ctrl-C ends the search and keeps
the best design so far.
"""

import argparse
import math
import sys
from typing import Any

from ..formats.points_file import read_points
from ..model import gf2
from ..model.code import Code
from ..model.design import Design
from ..search.designer import MODULATION_CHOICES, design
from ..search.job import DEFAULT_SPLIT_BITS
from ..search.labellings import LABELLINGS
from ..search.planning.goal import goal_of
from ..search.planning.planner import MOST_PLANNED_BITS
from ..search.scheduling.scheduler import quick_goodput
from .planning_options import (
    add_planning_options,
    problem_with_files,
    save_and_report,
    say_where_saved,
)
from .problem_options import add_problem_arguments
from .progress import INTERRUPTED, add_effort_option, search_progress

# Low-cost radios distort their own signal at about -30 dB, however strong it is.
_RADIO_CEILING_DB = 30
# Two points are confused once in 10,000 when their squared distance is this many times N0.
_DISTANCE2_OVER_N0 = 27.7


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
        "--points",
        metavar="FILE",
        help="any constellation of 2^B points, in place of --modulation: a line each, as I,Q or "
        "1+2j; or a .npy or .mat file",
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
        f"(default: {MOST_PLANNED_BITS} with --snr; else one symbol up to N = 10, and "
        f"{DEFAULT_SPLIT_BITS} bits in each beyond)",
    )
    add("--choose-code", action="store_true", help="choose the code together with the labelling")
    add_effort_option(parser)
    add("--json", action="store_true", help="print the report as JSON")

    group = parser.add_argument_group(
        "planning its code rates (--snr none ignores the file's SNRs)"
    )
    add_planning_options(parser, group, "each message's size in any unit, for a rate to suit it")

    add = parser.add_argument_group("the objective of --labelling min-error").add_argument
    add("--esn0", type=float, metavar="DB", help="the Es/N0 to design for (default: 4 + 3B dB)")
    add(
        "--weights",
        metavar="R1=10,R7=0",
        help="each receiver's weight (default: 1); with --snr, how much it should get",
    )
    add("--worst-receiver", action="store_true", help="lower the worst rate, not the mean")


def run(arguments: argparse.Namespace) -> int:
    points = None if arguments.points is None else read_points(arguments.points)
    problem = problem_with_files(arguments, [arguments.points or ""])
    with search_progress() as progress:
        made = design(
            problem,
            arguments.modulation,
            arguments.labelling,
            arguments.priority,
            arguments.length,
            arguments.choose_code,
            points=points,
            bits_per_symbol=arguments.bits_per_symbol,
            snr_db=arguments.snr,
            margin_db=arguments.margin,
            sizes=arguments.sizes,
            effort=arguments.effort,
            esn0_db=arguments.esn0,
            weights=arguments.weights,
            worst_receiver=arguments.worst_receiver,
            progress=progress,
            catch_interrupt=True,
        )
    if problem.code and not _same_code(made.code, problem.code):
        print("The design's code is not the one in the problem file.", file=sys.stderr)
    if figures := save_and_report(made, arguments):
        if made.plan:
            _suggest_a_schedule(made, figures["plan"]["goodput"], arguments)
        else:
            _suggest_a_split(made, figures)
    say_where_saved(arguments, "DESIGN")
    return INTERRUPTED if made.provenance.interrupted else 0


def _same_code(one: Code, other: Code) -> bool:
    """A split may change the basis."""
    return len(one) == len(other) == gf2.Subspace(map(gf2.packed, one + other)).rank


def _suggest_a_split(made: Design, figures: dict[str, Any]) -> None:
    worst = min(figures["receivers"], key=lambda row: row["interset2"])
    need_db = 10 * math.log10(_DISTANCE2_OVER_N0 * made.bits_per_symbol / worst["interset2"])
    if need_db > _RADIO_CEILING_DB:
        print(
            f"{worst['name']} needs about {need_db:.0f} dB of Es/N0 without FEC, and few radios "
            f"give over {_RADIO_CEILING_DB}.\n"
            f"Try --bits-per-symbol {DEFAULT_SPLIT_BITS}, or --snr.",
            file=sys.stderr,
        )


def _suggest_a_schedule(made: Design, goodput: float, arguments: argparse.Namespace) -> None:
    # A schedule has no weights.
    if made.provenance.interrupted or arguments.weights:
        return
    goal = goal_of(made.problem, arguments.snr, arguments.margin, arguments.sizes, None)
    assert goal
    # The ideal rivals cannot decide this: they ignore headers and the limit on bits.
    faster = quick_goodput(goal, arguments.bits_per_symbol or MOST_PLANNED_BITS)
    if faster > 1.01 * goodput:
        print(
            f"For tx and rx, `gr_indexcoding plan` makes a schedule that is faster: about "
            f"{faster:.2f} bit a symbol, or more.",
            file=sys.stderr,
        )
