"""Reading a problem from a file, a name or typed text, in whichever form it is written."""

import os
import re
from pathlib import Path

from ..model.examples import EXAMPLES, example
from ..model.problem import Problem
from ..support.errors import InputError, check_choice
from ..support.files import FilePath
from ..support.text_input import check_size, located, note_code_page, read_text, shown, tidied
from .graph_text import is_graph6, read_graph, read_graph6
from .graphs import EDGE_MEANINGS, is_networkx, problem_from_networkx
from .matrices import problem_from_matrix
from .matrix_files import read_matrix_file
from .notation import without_comments
from .problem_draft import ProblemDraft
from .problem_line import is_one_line, read_one_line
from .problem_names import Places, with_folder
from .problem_paper import is_pairs, is_sets, read_pairs, read_sets
from .problem_table import find_header, read_table

MAX_PROBLEM_BYTES = 8 << 20

_YAML_KEY = re.compile(r"""(receivers|wants)["']? *:""", re.IGNORECASE)
# A whole problem on one line of a list, perhaps after a title such as "Problem 12:".
_LISTED = re.compile(r"[^][(){}|]*(\(.*\).*\(.*\)|\{.*\}|\[\s*\[.*\]\s*\])[\s;.]*")
# The fences of text copied from a README, and the line with which Excel names its separator.
_WRAPPING = re.compile(r"^(?: *```\w* *|sep=.)$", re.MULTILINE)

# Problems by the line that each is on, or one alone under 0.
Problems = dict[int, Problem]

# How a problem begins that is written out in place of a name.
_NOTATIONS = "(", "{", "["


def load_problem(
    path: FilePath,
    *,
    edges: str | None = None,
    variable: str | None = None,
    folder: FilePath | None = None,
) -> Problem:
    """Reads a problem file: YAML, JSON, a table, a paper's notation, a matrix or a graph.

    In a graph, `edges` says what an edge from a to b means: a "knows" b's message, a's is
    "known-by" b, or "both". `variable` names the matrix in a MAT-file that has several.

    `folder` holds the files to send. The problem then has their sizes and digests, and a folder or
    listing that a receiver knows is searched by content, not by name.

    >>> _ = open("ring.edges", "w").write("1 2\\n2 3\\n3 1")
    >>> ic.load_problem("ring.edges", edges="knows").receiver("R3").knows
    (1,)
    """
    return with_folder(_only_one(_load(path, edges, variable, folder), path), folder)


def parse_problem(
    text: str, *, edges: str | None = None, folder: FilePath | None = None
) -> Problem:
    """Reads a problem from text, in any form that `load_problem` takes.

    >>> ic.parse_problem("(1|2,3),(2|1),(3|-)") == ic.parse_problem("{[2,3],[1],[]}")
    True
    """
    with located("problem"):
        if not isinstance(text, str):
            raise InputError(f"expected text, not {type(text).__name__}")
        check_size(len(text), MAX_PROBLEM_BYTES)
        problems = _read(tidied(text), "", edges, ProblemDraft(places=Places(folder=folder)))
    return with_folder(_only_one(problems, "problem"), folder)


def find_problems(
    name: str, edges: str | None = None, variable: str | None = None, folder: FilePath | None = None
) -> Problems:
    """What a command's PROBLEM stands for: a file, or else an example or the problem itself."""
    if not os.path.lexists(name):
        if found := _example_named(name):
            return {0: found}
        if name.startswith(_NOTATIONS):
            return {0: parse_problem(name, edges=edges, folder=folder)}
    return _load(name, edges, variable, folder)


def find_problem(
    name: str, edges: str | None = None, variable: str | None = None, folder: FilePath | None = None
) -> Problem:
    return with_folder(_only_one(find_problems(name, edges, variable, folder), name), folder)


def as_problem(value: object) -> Problem:
    """What a function's `problem` stands for: itself, its notation, an example or a graph."""
    if isinstance(value, Problem):
        return value
    if is_networkx(value):
        return problem_from_networkx(value)
    if isinstance(value, str | int) and (found := _example_named(str(value))):
        return found
    if isinstance(value, str) and value.startswith(_NOTATIONS):
        return parse_problem(value)
    given = shown(value) if isinstance(value, str) else type(value).__name__
    raise InputError(
        f"expected a problem, from load_problem() or example(), or a NetworkX graph, not {given}"
    )


def _example_named(name: str) -> Problem | None:
    found = re.fullmatch(r"(?:example ?)?([0-9][a-z]?)", name.lower())
    if found and (codes := [known for known in EXAMPLES if known[:-1] == found[1]]):
        raise InputError(f"Example {found[1]} has several codes: choose from {', '.join(codes)}")
    return example(found[1]) if found else None


def _only_one(problems: Problems, place: object) -> Problem:
    if len(problems) > 1:
        with located(place):
            raise InputError(
                f"line {[*problems][1]}: a second problem of {len(problems)}: keep one to a file, "
                "but for `gr_indexcoding minrank`, which answers each"
            )
    return next(iter(problems.values()))


def _load(
    path: FilePath, edges: str | None, variable: str | None, folder: FilePath | None
) -> Problems:
    with located(path):
        if (matrix := read_matrix_file(path, variable)) is not None:
            return {0: problem_from_matrix(matrix, _checked_meaning(edges))}
        text, is_unicode = read_text(path, MAX_PROBLEM_BYTES)
        draft = ProblemDraft(is_unicode, Places(Path(path).parent, folder))
        problems = _read(text, Path(path).suffix.lower(), edges, draft)
    names = [r.name for problem in problems.values() for r in problem.receivers]
    names += [name for problem in problems.values() for name in problem.names]
    if not is_unicode and (accented := [name for name in names if not name.isascii()]):
        note_code_page(path, accented)
    return problems


def _checked_meaning(edges: str | None) -> str | None:
    if edges is not None:
        check_choice("meaning of edges", edges, EDGE_MEANINGS)
    return edges


def _read(text: str, suffix: str, edges: str | None, draft: ProblemDraft) -> Problems:
    _checked_meaning(edges)
    text = _WRAPPING.sub("", text)
    problems: Problems = {}
    if is_graph6(text, suffix):
        for number, line in enumerate(text.split("\n"), 1):
            with located(f"line {number}"):
                problems |= {number: read_graph6(line, edges)} if line.strip() else {}
        return problems
    header = find_header(text)
    is_table = header is not None and header.titles_known > 1
    if not is_table and (graph := read_graph(text, suffix, edges)):
        return {0: graph}
    if edges is not None:
        raise InputError("this is not a graph, so it has no edges to give a meaning to")
    for number, line in _listed(text).items():
        read = read_pairs if line[0] == "(" else read_one_line
        try:
            problems[number] = read(line, ProblemDraft())
        except InputError as error:
            raise InputError(f"line {number}: {str(error).removeprefix('line 1: ')}") from None
    return problems or {0: _read_one(text, draft, suffix in (".csv", ".tsv"))}


def _listed(text: str) -> dict[int, str]:
    """The lines of a list of one-line problems. Empty for any other text."""
    lines = {}
    for number, line in enumerate(without_comments(text).split("\n"), 1):
        if line.strip():
            found = _LISTED.fullmatch(line) if len(line) < 4096 else None
            if not found or not (is_pairs(found[1]) or _is_nested(found[1])):
                return {}
            lines[number] = found[1]
    # One problem in pairs may run over several lines, and then they start with different wants.
    starts = {line.partition("|")[0].replace(" ", "") for line in lines.values() if line[0] == "("}
    return lines if len(lines) > 1 and len(starts) <= 1 else {}


def _is_nested(line: str) -> bool:
    """A list of lists, and not one receiver's list or a row of some other form."""
    inner = line[1:-1]
    return is_one_line(line) and "=" not in line and bool(re.match(r"[^]}]*[\[{]", inner))


def _read_one(text: str, draft: ProblemDraft, named_as_table: bool) -> Problem:
    header = find_header(text)
    # A header with one good title is likelier misspelt than YAML, unless YAML's keys are there.
    has_keys = _YAML_KEY.search(text)
    if header and (header.titles_known > 1 or not has_keys):
        return read_table(text, header, draft)
    if not has_keys and is_pairs(text):
        return read_pairs(text, draft)
    if not has_keys and is_sets(text):
        return read_sets(text, draft)
    if is_one_line(text):
        return read_one_line(text, draft)
    if named_as_table and not has_keys:
        raise InputError(
            "line 1: the table needs the header receiver, wants, knows; or source, target for "
            "edges; or it must be a square of zeros and ones"
        )
    # PyYAML is slow to import, and most commands never read a problem.
    from .problem_yaml import read_yaml

    return read_yaml(text, draft)
