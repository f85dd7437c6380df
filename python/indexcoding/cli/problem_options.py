"""The PROBLEM argument, and the options that say how to read it."""

import argparse

from ..formats.graphs import EDGE_MEANINGS
from ..formats.problem_file import find_problem
from ..model.problem import Problem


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


def chosen_problem(arguments: argparse.Namespace) -> Problem:
    return find_problem(arguments.problem, arguments.edges, arguments.variable)
