"""What an ideal FEC would achieve, decoding each message alone or sums of messages in turn."""

from functools import cache, lru_cache, partial
from typing import Any

from numpy.typing import ArrayLike

from ..metrics.fading import faded
from ..metrics.in_turn import hardest, rate_in_turn, steps_at, surplus_groups
from ..metrics.information import information, split_information
from ..model.channel_model import Channel
from ..model.design import Design, view_of
from ..model.gf2 import packed
from ..model.receiver import Receiver
from ..model.split_view import SplitView
from ..support.errors import check_choice
from .theory import Figure, sweep, wanted_places

DECODINGS = ("alone", "in-turn")


def mutual_information(
    design: Design,
    receiver: str | int,
    snr_db: ArrayLike,
    *,
    reference: str = "esn0",
    message: int | None = None,
    channel: str = "awgn",
    k_factor: float | None = None,
    decoding: str = "alone",
) -> Any:
    """Bits that each codeword tells the receiver about one wanted `message`, or else all of them.

    It limits the rate of any FEC on those messages, given the side information. With `decoding`
    "alone" the other messages are random bits. With "in-turn" all messages share one linear code,
    and the receiver first decodes whichever of their sums are easier (multistage decoding). The
    other arguments are those of `theory_error_rate`.

    >>> design = ic.design(ic.example(1))
    >>> round(ic.mutual_information(design, "R6", 2), 2)
    0.19
    >>> round(ic.mutual_information(design, "R6", 2, decoding="in-turn"), 2)
    0.49
    """
    places, model = wanted_places(design, receiver, message), Channel(channel, k_factor)
    check_choice("decoding", decoding, DECODINGS)
    chosen = design.receiver(receiver)

    def alone(some: tuple[int, ...], esn0_db: float) -> float:
        return faded(_information(design, chosen, some), model, esn0_db)

    def in_turn(esn0_db: float) -> float:
        # Steps read one symbol at a time, so on several symbols decoding alone can be better.
        return len(places) * min(
            max(
                rate_in_turn(design, chosen, esn0_db, [chosen.wants[at]], model),
                alone((at,), esn0_db),
            )
            for at in places
        )

    figure = in_turn if decoding == "in-turn" else partial(alone, tuple(places))
    return sweep(figure, design, snr_db, reference)


@lru_cache(maxsize=1024)
def least_esn0_db(
    design: Design,
    receiver: Receiver,
    message: int,
    rates: tuple[float, ...],
    decoding: str,
    channel: Channel,
) -> float:
    """From where ideal codes, of these rates for x1, x2 and so on, give it a wanted message."""
    from scipy.optimize import brentq

    alone = _information(design, receiver, (receiver.wants.index(message),))
    groups = surplus_groups(rates)

    @cache
    def surplus(esn0_db: float) -> float:
        steps = []
        if decoding == "in-turn":
            steps = steps_at(design, receiver, esn0_db, groups, [message], channel)
        return max(hardest(steps), faded(alone, channel, esn0_db) - rates[message - 1])

    low = 0.0
    while surplus(low) > 0:
        low -= 8
    while surplus(low + 8) <= 0:
        low += 8
    return float(brentq(surplus, low, low + 8, xtol=2e-3))


@lru_cache(maxsize=64)
def _information(design: Design, receiver: Receiver, places: tuple[int, ...]) -> Figure:
    """On AWGN, about the wanted messages at these places."""
    if design.is_split:
        at_variance = partial(split_information, design, SplitView.of(design, receiver), places)
    else:
        mask = packed(places)
        at_variance = partial(information, view_of(design, receiver.name), design.signals, mask)
    return cache(lambda esn0_db: at_variance(10 ** (-esn0_db / 10)))
