"""What `plan` and `design` share: the SNRs, the files' sizes, and where the result goes."""

import argparse
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from ..analysis.report import report
from ..formats.problem_names import may_come_from, with_files
from ..model.design import Design, file_text
from ..model.problem import Problem
from ..model.schedule import Schedule, schedule_text
from ..search.planning.goal import DEFAULT_MARGIN_DB
from ..support.errors import InputError
from ..support.files import is_among
from ..support.text_input import located
from .problem_options import add_folder_option, allow_negative_lists, chosen_problem
from .report import print_report


def add_planning_options(
    parser: argparse.ArgumentParser, group: argparse._ActionsContainer, sizes_help: str
) -> None:
    allow_negative_lists(parser)
    group.add_argument(
        "--snr",
        metavar="R1=0,R2=4",
        help="each receiver's Es/N0 in dB: by name, with rest=DB for the others; or as a list; or "
        "one for all (default: those in the problem file)",
    )
    group.add_argument(
        "--margin", type=float, metavar="DB", help=f"to spare (default: {DEFAULT_MARGIN_DB:g})"
    )
    sizes = group.add_mutually_exclusive_group()
    sizes.add_argument("--sizes", metavar="x1=2e3,rest=5e4", help=sizes_help)
    sizes.add_argument("--files", nargs="+", metavar="FILE", help="the files, in tx's order")
    add_folder_option(sizes, "the folder of the files that the problem names")


def problem_with_files(arguments: argparse.Namespace, more_inputs: Iterable[str] = ()) -> Problem:
    """Also finds out before a long search what saving would find out after it."""
    problem = chosen_problem(arguments)
    inputs = [arguments.problem, *more_inputs, *(arguments.files or ())]
    if arguments.files:
        with located("--files"):
            problem = with_files(problem, arguments.files)
    elif arguments.folder:
        inputs += [Path(arguments.folder, problem.name_of(m + 1)) for m in range(problem.messages)]
    if arguments.output and may_come_from(problem, arguments.output):
        inputs.append(arguments.output)
    if arguments.output not in (None, "-"):
        _check_output(Path(arguments.output), inputs)
    return problem


def save_and_report(made: Design | Schedule, arguments: argparse.Namespace) -> dict | None:
    """Returns the report's figures, unless the file itself was printed."""
    if arguments.output == "-":
        sys.stdout.write(schedule_text(made) if isinstance(made, Schedule) else file_text(made))
        return None
    if arguments.output:
        made.save(arguments.output)
    print_report(made, figures := report(made), arguments.json)
    return figures


def say_where_saved(arguments: argparse.Namespace, metavar: str) -> None:
    if (output := arguments.output) != "-":
        print(f"Saved {output}" if output else f"Not saved: add -o {metavar}.", file=sys.stderr)


def _check_output(output: Path, inputs: Iterable[str | Path]) -> None:
    if output.is_dir():
        raise InputError(f"cannot write {output}: it is a directory")
    if is_among(output, inputs):
        raise InputError(f"cannot write {output}: the design would replace a file that it is from")
    if not output.exists() and not os.access(output.resolve().parent, os.W_OK):
        raise InputError(f"cannot write {output}: {output.parent} is missing or not writable")
