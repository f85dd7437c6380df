"""The lower bound: demands of which none knows what a later one wants each need a coded bit."""

from ..budget import Budget
from .demands import Demand, wanted


def largest_acyclic(demands: list[Demand], budget: Budget, enough: int) -> list[int]:
    """The messages of the longest such sequence found, by ever wider beam searches."""
    best = [demands[0].wants]
    width = 1
    while True:
        before = budget.left
        found, exhaustive = _beam_search(demands, width, budget)
        best = max(best, found, key=len)
        if exhaustive or len(best) >= enough or budget.left <= 3 * (before - budget.left):
            return best
        width *= 3


def _beam_search(demands: list[Demand], width: int, budget: Budget) -> tuple[list[int], bool]:
    """Also says whether nothing was left out, so that no longer sequence exists."""
    steps = [(wants, 1 << wants, ~(knows | 1 << wants)) for wants, knows in demands]
    # The messages that may still follow, and a sequence that leaves them.
    beam: dict[int, list[int]] = {wanted(demands): []}
    exhaustive = True
    while True:
        following: dict[int, tuple[list[int], int]] = {}
        for free, sequence in beam.items():
            options = {}
            for message, bit, spared in steps:
                if free & bit:
                    if free & spared == free ^ bit:
                        # It rules out no other message, so taking it now loses nothing.
                        options = {free ^ bit: (sequence, message)}
                        break
                    options[free & spared] = (sequence, message)
            following.update(options)
        budget.spend(len(beam) * len(steps) / 8 + len(following) / 2)
        if not following or not budget.left:
            return next(iter(beam.values())), exhaustive and not following
        exhaustive &= len(following) <= width
        kept = sorted(following, key=int.bit_count, reverse=True)[:width]
        beam = {free: [*following[free][0], following[free][1]] for free in kept}
