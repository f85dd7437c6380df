"""How one receiver gets each wanted message from a schedule's flows."""

from collections import Counter
from typing import NamedTuple

from ...blocks.native import native, native_for_link
from ...metrics.sums import Reader, added
from ...model.gf2 import members, packed
from ...model.receiver import Receiver
from ...model.schedule import Schedule


class Piece(NamedTuple):
    """The bytes from `start` on that an outer code took, as the XOR of what a receiver has."""

    start: int
    length: int
    # Flows, each with the bytes in a block of its fountain code.
    sums: tuple[tuple[int, int], ...]
    # Known messages, each with the start of its own piece.
    known: tuple[tuple[int, int], ...]


class Recipe(NamedTuple):
    """The message's own flow has all that follows its pieces."""

    flow: int
    block_size: int
    pieces: tuple[Piece, ...]


def recipes_for(schedule: Schedule, receiver: Receiver, pass_length: int) -> dict[int, Recipe]:
    """By wanted message. `pass_length` is as in a frame's header."""
    layout = native.pass_layout(native_for_link(schedule), pass_length)
    pieces: dict[int, list[Piece]] = {message: [] for message in receiver.wants}
    taken: Counter[int] = Counter()
    flows_before = schedule.messages
    for number, code in enumerate(schedule.codes, 1):
        length, needs = layout.piece(number), code.needs.get(receiver.name, ())
        sums = [packed(code.sums[need - 1]) for need in needs]
        for message in code.messages.intersection(receiver.wants if length else ()):
            selection = Reader(sums, packed(receiver.knows)).selection_for(1 << message)
            used = (flows_before + needs[place] for place in members(selection))
            flows = tuple((flow, layout.unit(flow)) for flow in used)
            others = members(added(sums, selection) ^ 1 << message)
            known = tuple((term, taken[term]) for term in others)
            pieces[message].append(Piece(taken[message], length, flows, known))
        taken.update(dict.fromkeys(code.messages, length))
        flows_before += len(code.sums)
    return {m: Recipe(m, layout.unit(m), tuple(own)) for m, own in pieces.items()}
