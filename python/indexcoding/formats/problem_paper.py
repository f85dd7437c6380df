"""Problems in the notations of papers: `(1|2,3),(2|1),(3|-)` and `W1={x1}, K1={x2,x3}`."""

import re

from ..model.problem import Problem
from ..support.errors import InputError
from ..support.text_input import located, shown
from .notation import message_list, plain, without_comments
from .problem_draft import ProblemDraft

_PAIR = re.compile(r"\(([^()|]*)(?:\|([^()|]*))?\)")
_OPENS_WITH_PAIR = re.compile(r"\s*\{?\s*(?:\([^()|]*\)[\s,;]*)*\([^()|]*\|")
_BETWEEN_PAIRS = re.compile(r"[\s,;.{}]*")
_MESSAGE = r"(?:[xX]_?)?\{?[0-9]+\}?"
_SET = re.compile(
    r"(?<![A-Za-z])([WK])_?\{?([0-9]{1,9}|i)\}? *= *"
    rf"(\{{(?:[^{{}}]|\{{\w*\}})*\}}|\[[^][]*\]"
    rf"|{_MESSAGE}(?: *[-,] *{_MESSAGE})*(?![\w.]\w)|[^\s,;]*)"
)
_OPERATOR = re.compile(r" *(?:[-+/\u222a\u2216\u2229]|\\(?:setminus|backslash|cup|cap|oplus)\b)")


def is_pairs(text: str) -> bool:
    return bool(_OPENS_WITH_PAIR.match(plain(without_comments(text))))


def read_pairs(text: str, draft: ProblemDraft) -> Problem:
    """Each pair is what one receiver wants, then what it knows."""
    text, end = plain(without_comments(text), keep_lines=True), 0
    for pair in [*_PAIR.finditer(text), None]:
        start = pair.start() if pair else len(text)
        if not _BETWEEN_PAIRS.fullmatch(text, end, start):
            stray = text[end:start].lstrip(" \n,;")
            line = _line_at(text, start - len(stray))
            raise InputError(f"line {line}: expected a pair like (1|2,3), not {shown(stray)}")
        if pair:
            line, end = _line_at(text, start), pair.end()
            with located(f"line {line}: {shown(pair[0])}"):
                wants, knows = message_list(pair[1]), message_list(pair[2] or "")
            draft.add(line, "", wants, knows)
    _refuse_run_together(draft)
    return draft.problem()


def is_sets(text: str) -> bool:
    return {found[1] for found in _SET.finditer(plain(without_comments(text)))} == {"W", "K"}


def read_sets(text: str, draft: ProblemDraft) -> Problem:
    """Receiver i wants W_i and knows K_i. The words between them are passed over."""
    text = plain(without_comments(text), keep_lines=True)
    sets: dict[str, list[int]] = {}
    lines: dict[int, int] = {}
    wants_its_own = False
    for found in _SET.finditer(text):
        name, line = found[1] + found[2].lstrip("0"), _line_at(text, found.start())
        with located(f"line {line}: {name}"):
            if _OPERATOR.match(text, found.end()):
                raise InputError("list the messages themselves, with no operators")
            if found[2] == "i":
                wants_its_own = name == "Wi" and re.sub(r"[\s{}_]", "", found[3]) in ("xi", "i")
                if not wants_its_own:
                    raise InputError("the only general rule that can be read is W_i = x_i")
                continue
            if name in sets or not int(found[2]):
                raise InputError("it is given twice" if name in sets else "counting starts at 1")
            sets[name] = message_list(found[3].rstrip("."))
        lines.setdefault(int(found[2]), line)
    for number in range(1, max(lines, default=0) + 1):
        if wants_its_own:
            sets.setdefault(f"W{number}", [number])
        for name in f"W{number}", f"K{number}":
            if name not in sets:
                raise InputError(f"{name} is missing: each receiver needs a W and a K, even {{}}")
        draft.add(lines[number], "", sets[f"W{number}"], sets[f"K{number}"])
    return draft.problem()


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _refuse_run_together(draft: ProblemDraft) -> None:
    """Some lists write (1|23) for (1|2,3)."""
    highest = max(receiver.wants[-1] for receiver in draft.receivers)
    for receiver in draft.receivers:
        if highest < 10 <= (known := max(receiver.knows, default=0)):
            raise InputError(
                f"{receiver.name} knows {known}, which may be one message or several: "
                "put commas between messages"
            )
