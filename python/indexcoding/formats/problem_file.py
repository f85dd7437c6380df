"""Reading a problem from a file or from typed text, in whichever form it is written."""

import re
from pathlib import Path

from ..model.problem import Problem
from ..support.errors import InputError
from ..support.files import FilePath
from ..support.text_input import check_size, located, note_code_page, read_text, tidied
from .problem_draft import ProblemDraft
from .problem_line import is_one_line, read_one_line
from .problem_table import find_header, read_table

MAX_PROBLEM_BYTES = 8 << 20

_YAML_KEY = re.compile(r"""(receivers|wants)["']? *:""", re.IGNORECASE)


def load_problem(path: FilePath) -> Problem:
    """Reads a problem file: YAML, JSON, a CSV or TSV table, or one line like {[2,3],[1],[]}."""
    with located(path):
        text, is_unicode = read_text(path, MAX_PROBLEM_BYTES)
        draft = ProblemDraft(is_unicode)
        problem = _read(text, draft, Path(path).suffix.lower() in (".csv", ".tsv"))
    accented = [receiver.name for receiver in problem.receivers if not receiver.name.isascii()]
    if accented and not is_unicode:
        note_code_page(path, accented)
    return problem


def parse_problem(text: str) -> Problem:
    """Reads a problem from text, in any form that `load_problem` takes."""
    with located("problem"):
        if not isinstance(text, str):
            raise InputError(f"expected text, not {type(text).__name__}")
        check_size(len(text), MAX_PROBLEM_BYTES)
        return _read(tidied(text), ProblemDraft(), named_as_table=False)


def _read(text: str, draft: ProblemDraft, named_as_table: bool) -> Problem:
    header = find_header(text)
    # A header with one good title is likelier misspelt than YAML, unless YAML's keys are there.
    has_keys = _YAML_KEY.search(text)
    if header and (header.titles_known > 1 or not has_keys):
        return read_table(text, header, draft)
    if is_one_line(text):
        return read_one_line(text, draft)
    if named_as_table and not has_keys:
        raise InputError("line 1: the table needs the header receiver, wants, knows")
    # PyYAML is slow to import, and most commands never read a problem.
    from .problem_yaml import read_yaml

    return read_yaml(text, draft)
