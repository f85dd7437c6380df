"""Make a design from a problem: find the code and label the signal set.

Prints the design's report, and saves the design if -o is given. Ctrl-C ends the search and keeps
the best design so far.
"""

import argparse
import os
import sys
from pathlib import Path

from ..formats.design_file import design_text
from ..formats.problem_file import load_problem
from ..search.designer import MODULATION_CHOICES, design
from ..search.labellings import LABELLINGS
from ..support.errors import InputError
from .progress import INTERRUPTED, add_effort_option, search_progress
from .report import report_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem file: YAML, JSON, CSV, TSV or one line")
    add("-o", "--output", metavar="DESIGN", help="save the design here; - prints it instead")
    add(
        "--modulation",
        choices=MODULATION_CHOICES,
        default="psk",
        help="auto takes whichever of psk and qam serves the labelling better (default: psk)",
    )
    add("--labelling", choices=LABELLINGS, default="algorithm1", help="default: algorithm1")
    add(
        "--priority",
        metavar="R2,R1",
        help="receivers to favour, in order; the rest follow by rising rank "
        "(in file order with --choose-code)",
    )
    add("--length", type=int, metavar="N", help="bits in a codeword, from the minrank to n")
    add("--choose-code", action="store_true", help="choose the code together with the labelling")
    add_effort_option(parser)
    add("--json", action="store_true", help="print the report as JSON")
    add = parser.add_argument_group("the objective of --labelling min-error").add_argument
    add("--esn0", type=float, metavar="DB", help="the Es/N0 to design for (default: 4 + 3N dB)")
    add("--weights", metavar="R1=10,R7=0", help="each receiver's weight (default: 1)")
    add("--worst-receiver", action="store_true", help="lessen the worst rate, not the mean")


def run(arguments: argparse.Namespace) -> int:
    problem, output = load_problem(arguments.problem), arguments.output
    if output not in (None, "-"):
        _check_output(Path(output), arguments.problem)
    with search_progress() as progress:
        made = design(
            problem,
            arguments.modulation,
            arguments.labelling,
            arguments.priority,
            arguments.length,
            arguments.choose_code,
            effort=arguments.effort,
            esn0_db=arguments.esn0,
            weights=arguments.weights,
            worst_receiver=arguments.worst_receiver,
            progress=progress,
            catch_interrupt=True,
        )
    if problem.code and made.code != problem.code:
        print("The design's code is not the one in the problem file.", file=sys.stderr)
    if output == "-":
        sys.stdout.write(design_text(made))
    else:
        if output:
            made.save(output)
        print(report_text(made, arguments.json), flush=True)
        print(f"Saved {output}" if output else "Not saved: add -o DESIGN.", file=sys.stderr)
    return INTERRUPTED if made.provenance.interrupted else 0


def _check_output(output: Path, problem: str) -> None:
    """Finds out before a long search what saving would find out after it."""
    if output.is_dir():
        raise InputError(f"cannot write {output}: it is a directory")
    if output.exists() and output.samefile(problem):
        raise InputError(f"cannot write {output}: the design would replace its own problem file")
    if not output.exists() and not os.access(output.resolve().parent, os.W_OK):
        raise InputError(f"cannot write {output}: {output.parent} is missing or not writable")
