"""Find the shortest linear index code of a problem.

Prints the minrank over GF(2) with a code of that length, or bounds on it if the budget runs out.
"""

import argparse
import json

from ..formats.problem_file import load_problem
from ..search.arguments import checked_effort
from ..search.budget import Budget
from ..search.shortest.minrank import MINRANK_UNITS, shortest_code
from .progress import INTERRUPTED, add_effort_option, search_progress
from .report import code_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a problem file; its code is ignored")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_effort_option(parser)


def run(arguments: argparse.Namespace) -> int:
    problem = load_problem(arguments.problem)
    with search_progress() as progress:
        budget = Budget(MINRANK_UNITS * checked_effort(arguments.effort), progress)
        with budget.ending_on_interrupt():
            found = shortest_code(problem, budget)
    if arguments.json:
        fields = {"lower": found.lower, "upper": found.upper, "proved": found.proved}
        print(json.dumps({**fields, "code": found.code}))
    else:
        if found.proved:
            print(f"The minrank is {found.upper} (proved). A shortest code:")
        else:
            print(f"The minrank is from {found.lower} to {found.upper}.", end=" ")
            print("More --effort may narrow that. The shortest code found:")
        print("\n".join(f"  {line}" for line in code_lines(found.code)))
    return INTERRUPTED if budget.interrupted else 0
