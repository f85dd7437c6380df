"""What a schedule delivers: the messages, and sums of pieces of them.

Flow m is message m, less the pieces that outer codes take from it. The sums of the outer codes
follow, in order.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ..support.errors import InputError
from ..support.text_input import located
from .code import Code, code_rows, undecodable_message
from .problem import Problem
from .receiver import MAX_MESSAGES, Receiver, message_numbers


@dataclass(frozen=True, init=False)
class OuterCode:
    """An index code, such as a cycle's, whose sums may each go in different modes.

    It takes an equal piece of each of its messages. `needs` gives, by a receiver's name, the sums
    from which it gets its pieces, counting from 1.
    """

    sums: Code
    needs: Mapping[str, tuple[int, ...]] = field(hash=False)

    def __init__(self, sums: Iterable[Iterable[int]], needs: Mapping[str, Iterable[int]]) -> None:
        object.__setattr__(self, "sums", tuple(message_numbers(terms, "a sum") for terms in sums))
        checked = {name: message_numbers(each, f"needs of {name}") for name, each in needs.items()}
        object.__setattr__(self, "needs", checked)

    @property
    def messages(self) -> set[int]:
        return {message for terms in self.sums for message in terms}

    def check_fits(self, problem: Problem) -> None:
        messages = self.messages
        if not self.sums or not all(self.sums) or max(messages) > problem.messages:
            raise InputError(f"each sum must have some of the {problem.messages} messages")
        if strangers := self.needs.keys() - {receiver.name for receiver in problem.receivers}:
            raise InputError(f"there is no receiver {min(map(repr, strangers))}")
        for receiver in problem.receivers:
            needs = self.needs.get(receiver.name, ())
            if needs and needs[-1] > len(self.sums):
                raise InputError(f"{receiver.name} needs sum {needs[-1]} of {len(self.sums)}")
            if any(set(self.sums[number - 1]) <= set(receiver.knows) for number in needs):
                raise InputError(f"{receiver.name} needs a sum that it knows")
            if wants := messages.intersection(receiver.wants):
                rows = code_rows(tuple(self.sums[number - 1] for number in needs), problem.messages)
                if lost := undecodable_message(
                    rows, Receiver(receiver.name, wants, receiver.knows)
                ):
                    raise InputError(f"{receiver.name} cannot get x{lost} from the sums it needs")


@dataclass(frozen=True)
class Flow:
    """The XOR of `terms`. `needers` and `knowers` are places in the problem's receivers, from 0."""

    terms: tuple[int, ...]
    needers: frozenset[int]
    knowers: frozenset[int]


def flows_of(problem: Problem, codes: Sequence[OuterCode]) -> list[Flow]:
    wanters: list[set[int]] = [set() for _ in range(problem.messages)]
    holders: list[set[int]] = [set() for _ in range(problem.messages)]
    for place, receiver in enumerate(problem.receivers):
        for table, messages in ((wanters, receiver.wants), (holders, receiver.knows)):
            for message in messages:
                table[message - 1].add(place)
    flows = [
        Flow((message,), frozenset(needers), frozenset(knowers))
        for message, (needers, knowers) in enumerate(zip(wanters, holders, strict=True), 1)
    ]
    for code in codes:
        flows += sum_flows(problem, code, flows)
    return flows


def sum_flows(problem: Problem, code: OuterCode, flows: Sequence[Flow]) -> list[Flow]:
    """Those of a code's sums. `flows` begins with the messages' own."""
    places = {receiver.name: place for place, receiver in enumerate(problem.receivers)}
    return [
        Flow(
            terms,
            frozenset(places[name] for name, needs in code.needs.items() if number in needs),
            frozenset.intersection(*(flows[message - 1].knowers for message in terms)),
        )
        for number, terms in enumerate(code.sums, 1)
    ]


def stream_problem(problem: Problem, flows: Sequence[Flow], carried: Sequence[int]) -> Problem:
    """The problem of a mode, whose stream s carries flow `carried[s - 1]`."""
    if not 1 <= len(carried) <= MAX_MESSAGES:
        raise InputError(f"a mode has 1 to {MAX_MESSAGES} streams, not {len(carried)}")
    for flow in carried:
        if type(flow) is not int or not 1 <= flow <= len(flows):
            raise InputError(f"there is no flow {flow!r}: they run from 1 to {len(flows)}")
    streams = list(enumerate((flows[flow - 1] for flow in carried), 1))
    with located("its streams"):
        receivers = [
            Receiver(
                problem.receivers[place].name,
                [number for number, flow in streams if place in flow.needers],
                [number for number, flow in streams if place in flow.knowers],
            )
            for place in sorted(frozenset().union(*(flow.needers for _, flow in streams)))
        ]
        return Problem(receivers, len(carried))
