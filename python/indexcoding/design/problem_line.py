"""Problems in the one-line form `{[2,3],[1],[]}`: receiver i wants message i and knows item i."""

import re

from .errors import InputError
from .notation import message_list
from .problem import Problem
from .problem_draft import ProblemDraft
from .text_input import located, shown

_COMMENT = re.compile(r"[#%].*")
# MATLAB may put `name =` in front, `...` at line ends and a semicolon behind.
_OPENING = re.compile(r"\s*(?:\w+\s*=\s*)?([{\[])")
_SPACE = re.compile(r"(?:\s|\.\.\.)*+")
_ITEM = re.compile(r"\[[^][]*\]|\{[^{}]*\}|\([^()]*\)|[^][{}()\s,;]+")


def is_one_line(text: str) -> bool:
    text = _COMMENT.sub("", text)
    return bool(_OPENING.match(text)) and not re.search("wants|knows|receivers|[\"']", text.lower())


def read_one_line(text: str, draft: ProblemDraft) -> Problem:
    text = _COMMENT.sub("", text)
    opening = _OPENING.match(text)
    assert opening
    closer = "}" if opening[1] == "{" else "]"
    position, line, counted = _skip_space(text, opening.end()), 1, 0
    lines = []
    while not text.startswith(closer, position):
        line, counted = line + text.count("\n", counted, position), position
        number = len(draft.receivers) + 1
        with located(f"line {line}: item {number}"):
            item = _ITEM.match(text, position)
            if not item:
                found = shown(text[position:].strip()) if text[position:] else "the end"
                raise InputError(f"expected a list like [2,3] or the last {closer}, not {found}")
            if closer == "]" and item[0][0] not in "[{(":
                raise InputError("put each receiver's messages in brackets, as in {[2,3],[1],[]}")
            knows = message_list(item[0])
        draft.add(line, "", [number], knows)
        lines.append(line)
        position = _skip_space(text, item.end())
        if text.startswith((",", ";"), position):
            position = _skip_space(text, position + 1)
    if rest := text[position + 1 :].strip("; \t\n"):
        line = text.count("\n", 0, text.rindex(rest)) + 1
        raise InputError(f"line {line}: {shown(rest)} follows the problem; keep one to a file")
    for line, receiver in zip(lines, draft.receivers, strict=True):
        if receiver.knows and receiver.knows[-1] > len(lines):
            raise InputError(
                f"line {line}: receiver {receiver.name} knows message {receiver.knows[-1]}, "
                f"but a list of {len(lines)} receivers has only {len(lines)} messages"
            )
    return draft.problem()


def _skip_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position
