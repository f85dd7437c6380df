"""Reading JSON that a program wrote, strictly and within limits."""

import json
from typing import Any

from .errors import InputError
from .files import FilePath
from .text_input import MAX_NESTING, read_text, shown


def read_json(path: FilePath, limit: int, what: str) -> Any:
    text, _ = read_text(path, limit, allow_code_page=False)
    return parse_json(text, what)


def parse_json(text: str, what: str) -> Any:
    too_deep = InputError(f"nested deeper than the limit of {MAX_NESTING} levels")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_short_integer)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: "
            f"damaged, or not {what}: invalid JSON ({error.msg.removesuffix(' at')})"
        ) from None
    except RecursionError:
        raise too_deep from None
    level = [document]
    for _depth in range(MAX_NESTING):
        level = [
            child
            for parent in level
            if isinstance(parent, list | dict)
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, list | dict)
        ]
    if level:
        raise too_deep
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the key {shown(key)} is repeated")
        fields[key] = value
    return fields


def _short_integer(digits: str) -> int:
    if len(digits) > 30:
        raise InputError(f"the number {digits[:30]}... is too long")
    return int(digits)
