"""The PROBLEM argument, and the options that say how to read it."""

import argparse
import re
from typing import Any

from ..formats.design_file import holds_no_design, load_design
from ..formats.graphs import EDGE_MEANINGS
from ..formats.problem_file import find_problem
from ..model.problem import Problem
from .progress import search_progress

DESIGN_HELP = "a design file, or a problem or an example's name to design with the defaults"


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem",
        metavar="PROBLEM",
        help="a problem or graph file, one of the paper's examples such as 3b, or the problem "
        "itself, as in '(1|2,3),(2|1),(3|-)'",
    )
    add = parser.add_argument_group("reading a graph").add_argument
    add(
        "--edges",
        choices=EDGE_MEANINGS,
        help="for an edge from a to b: a knows b's message, a's is known by b, or both",
    )
    add("--variable", metavar="NAME", help="the adjacency matrix, in a MAT-file that has several")


def add_folder_option(parser: argparse._ActionsContainer, help: str) -> None:
    parser.add_argument("--from", dest="folder", metavar="DIR", help=help)


def allow_negative_lists(parser: argparse.ArgumentParser) -> None:
    """So that SNRs such as -2,4 and -4:2:10 are values, as -4 is, and not unknown options."""
    parser._negative_number_matcher = re.compile(r"^-\.?\d")


def chosen_problem(arguments: argparse.Namespace) -> Problem:
    folder = getattr(arguments, "folder", None)
    return find_problem(arguments.problem, arguments.edges, arguments.variable, folder)


def chosen_design(name: str) -> Any:
    """A saved design or schedule, or else what `design` makes of a problem or an example."""
    if not holds_no_design(name):
        return load_design(name)
    from ..search.designer import design

    with search_progress() as progress:
        return design(find_problem(name), progress=progress)
