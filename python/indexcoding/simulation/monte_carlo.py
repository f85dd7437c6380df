"""Monte-Carlo error rates, with or without an FEC."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from ..analysis.limits import DECODINGS
from ..model.channel_model import Channel, both_references, checked_snr, reference_offset_db
from ..model.code_rates import SIMULATED_FECS, simulated_rates
from ..model.design import Design, check_design
from ..model.receiver import Receiver
from ..model.selection import chosen_receivers
from ..support.errors import InputError, check_choice
from ..support.numbers import whole_number
from .coded import CodedRun
from .run import Figures, Run
from .uncoded import measure_uncoded


def simulate(
    design: Design,
    snr_db: ArrayLike,
    *,
    reference: str = "esn0",
    receivers: Iterable[str | int] | None = None,
    rule: str = "nearest",
    channel: str = "awgn",
    k_factor: float | None = None,
    errors: int = 100,
    max_bits: int = 10_000_000,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
    fec: str | None = None,
    code_rate: object = None,
    decoding: str | None = None,
) -> list[dict[str, Any]]:
    """Sends random messages until each has had `errors` errors, or `max_bits` bits have gone.

    Returns a row for each receiver, wanted message and SNR: receiver, message, esn0_db, ebn0_db,
    errors, bits, rate, and the 95% confidence interval from low to high. `progress` is called
    with the fraction done. `channel` and `k_factor` (a power ratio) are as in `theory_error_rate`.

    With `fec="ldpc"` or a `code_rate`, the messages go in the link's LDPC blocks, and `decoding` is
    "in-turn" (multistage, as in the link) or "alone". Errors and their rate (BLER) then count
    blocks, and a row also has blocks, bit_error_rate, code_rate and limit_esn0_db, from where
    ideal codes would succeed.

    >>> design = ic.design(ic.example(1))
    >>> (row,) = ic.simulate(design, 0, receivers=["R1"])
    >>> row["low"] < ic.theory_error_rate(design, "R1", 0) < row["high"]
    True
    >>> rows = ic.simulate(design, [1, 4], receivers=["R6"], code_rate="1/2", max_bits=4e4)
    >>> [row["rate"] for row in rows], round(rows[0]["limit_esn0_db"])
    ([1.0, 0.0], 2)
    """
    check_design(design)
    check_choice("rule", rule, ("nearest", "ml"))
    stated = checked_snr(snr_db).ravel().tolist()
    offset = reference_offset_db(design, reference)
    chosen = chosen_receivers(design, receivers)
    run = Run(
        design,
        Channel(channel, k_factor),
        whole_number("errors", errors, 1, None),
        whole_number("max_bits", max_bits, 1, None),
        whole_number("seed", seed, 0, None),
    )
    measure = _measure(run, rule, fec, code_rate, decoding)
    found: list[Figures] = []
    for snr in stated:
        found.append({})
        for fraction in measure(chosen, snr + offset, found[-1]):
            if progress:
                progress((len(found) - 1 + fraction) / len(stated))
    return [
        {"receiver": receiver.name, "message": message}
        | both_references(design, snr, reference)
        | figures[receiver.name, message]
        for receiver in chosen
        for message in receiver.wants
        for snr, figures in zip(stated, found, strict=True)
    ]


def _measure(
    run: Run, rule: str, fec: str | None, code_rate: object, decoding: str | None
) -> Callable[[list[Receiver], float, Figures], Iterator[float]]:
    if fec is None:
        fec = "none" if code_rate is None else "ldpc"
    check_choice("fec", fec, SIMULATED_FECS)
    if fec == "none":
        if code_rate is not None or decoding is not None:
            raise InputError("a code rate and a way of decoding are for the fec ldpc")
        return partial(measure_uncoded, run, rule)
    if rule != "nearest":
        raise InputError("a rule is for hard decisions: with the fec ldpc, the decoder gets LLRs")
    decoding = "in-turn" if decoding is None else decoding
    check_choice("decoding", decoding, DECODINGS)
    return CodedRun(run, simulated_rates(run.design, code_rate), decoding).measure
