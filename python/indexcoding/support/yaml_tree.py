"""YAML or JSON as a tree of text that remembers its lines.

Scalars stay text, so a receiver may be called `no` or `1.10`, and no tag builds an object.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import yaml

from .errors import InputError
from .text_input import MAX_NESTING

# Aliases count as the values that they stand for.
MAX_VALUES = 2_000_000

_SURROGATE_PAIR = re.compile(r"(?<!\\)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.IGNORECASE)


@dataclass(slots=True)
class Node:
    """A scalar has text. A list has children; a mapping's are keys and values in turn."""

    line: int
    text: str | None = None
    children: list["Node"] = field(default_factory=list)
    is_mapping: bool = False
    size: int = 1
    height: int = 0

    def pairs(self) -> Iterator[tuple["Node", "Node"]]:
        return zip(self.children[::2], self.children[1::2], strict=True)


def parse_tree(text: str) -> Node:
    if text.lstrip().startswith(("{", "[")):
        # The two things that JSON allows and YAML does not.
        text = _SURROGATE_PAIR.sub(lambda found: json.loads(f'"{found[0]}"'), text)
        text = text.replace("\t", " ")
    try:
        return _built(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_error(error, text)) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, text.find(chr(error.character))) + 1
        raise InputError(f"line {line}: character {error.character:#x} is not allowed") from None
    except UnicodeError:
        raise InputError("it holds characters that are not Unicode") from None


def _built(events: Iterator[yaml.Event]) -> Node:
    documents = Node(0)
    parents: list[tuple[Node, str | None]] = [(documents, None)]
    anchors: dict[str | None, Node] = {}
    values = 0
    for event in events:
        line = event.start_mark.line + 1 if event.start_mark else 0
        if isinstance(event, yaml.ScalarEvent):
            null = not event.style and event.value in ("~", "null", "Null", "NULL")
            node = anchors[event.anchor] = Node(line, "" if null else event.value)
            # One scalar can hold a whole list, as in `2, 3, 4`.
            node.size += len(event.value) // 5
            values += node.size
        elif isinstance(event, yaml.CollectionStartEvent):
            mapping = isinstance(event, yaml.MappingStartEvent)
            parents.append((Node(line, is_mapping=mapping), event.anchor))
            _check_nesting(len(parents) - 1, line)
            continue
        elif isinstance(event, yaml.CollectionEndEvent):
            node, anchor = parents.pop()
            node.size += sum(child.size for child in node.children)
            node.height = 1 + max((child.height for child in node.children), default=0)
            anchors[anchor] = node
            values += 1
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"line {line}: *{event.anchor} refers to nothing above it")
            node = anchors[event.anchor]
            _check_nesting(len(parents) - 1 + node.height, line)
            values += node.size
        else:
            continue
        if values > MAX_VALUES:
            raise InputError(f"line {line}: past the limit of {MAX_VALUES:,} values")
        parents[-1][0].children.append(node)
    return _only_document(documents)


def _only_document(documents: Node) -> Node:
    filled = [node for node in documents.children if node.text != ""]
    if not filled:
        raise InputError("it is empty, apart from comments")
    if len(filled) > 1:
        raise InputError(f"line {filled[1].line}: a second document; keep one problem to a file")
    return filled[0]


def _check_nesting(depth: int, line: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"line {line}: nested deeper than the limit of {MAX_NESTING} levels")


def _syntax_error(error: yaml.MarkedYAMLError, text: str) -> str:
    mark, opened = error.problem_mark, error.context_mark
    if mark is None:
        return f"not valid YAML or JSON: {error.problem}"
    cause = str(error.problem)
    if re.match(r" *\t", "".join(text.split("\n")[mark.line : mark.line + 1])):
        cause = "indent with spaces, not tabs"
    elif opened and opened.line != mark.line:
        cause += f" ({error.context} that starts on line {opened.line + 1})"
    return f"line {mark.line + 1}, column {mark.column + 1}: not valid YAML or JSON: {cause}"
