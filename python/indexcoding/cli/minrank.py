"""Find the shortest linear index code of a problem.

Prints the minrank over GF(2) with a code of that length, or bounds on it if the budget runs out.
Any code in the problem is ignored. A file of one-line problems gets a line for each.
"""

import argparse
import json

from ..analysis.report_text import code_lines
from ..formats.problem_file import find_problems
from ..model.code import format_column
from ..search.arguments import checked_effort
from ..search.budget import Budget
from ..search.shortest.minrank import MINRANK_UNITS, Minrank, shortest_code
from .problem_options import add_problem_arguments
from .progress import INTERRUPTED, add_effort_option, search_progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, a line for each problem")
    add_effort_option(parser)


def run(arguments: argparse.Namespace) -> int:
    problems = find_problems(arguments.problem, arguments.edges, arguments.variable)
    for line, problem in problems.items():
        with search_progress() as progress:
            budget = Budget(MINRANK_UNITS * checked_effort(arguments.effort), progress)
            with budget.ending_on_interrupt():
                found = shortest_code(problem, budget)
        if arguments.json:
            place = {"line": line} if len(problems) > 1 else {}
            fields = {"lower": found.lower, "upper": found.upper, "proved": found.proved}
            print(json.dumps({**place, **fields, "code": found.code}), flush=True)
        else:
            print(_one_line(line, found) if len(problems) > 1 else _in_full(found), flush=True)
        if budget.interrupted:
            return INTERRUPTED
    return 0


def _one_line(line: int, found: Minrank) -> str:
    length = found.upper if found.proved else f"{found.lower} to {found.upper}"
    return f"line {line}: minrank {length}: {', '.join(map(format_column, found.code))}"


def _in_full(found: Minrank) -> str:
    if found.proved:
        verdict = f"The minrank is {found.upper} (proved). A shortest code:"
    else:
        verdict = (
            f"The minrank is from {found.lower} to {found.upper}. "
            "More --effort may narrow that. The shortest code found:"
        )
    return "\n  ".join([verdict, *code_lines(found.code)])
