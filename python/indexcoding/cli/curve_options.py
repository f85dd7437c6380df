"""Options that `simulate` and `plot` share: designs, SNRs, receivers and the channel."""

import argparse
import math
import os
import sys
from pathlib import Path

from ..model.channel_model import CHANNELS, checked_snr
from ..model.design import Design
from ..support.errors import InputError, printable
from .problem_options import allow_negative_lists, chosen_design

MAX_POINTS = 1000


def add_curve_options(
    parser: argparse.ArgumentParser, snr_required: bool
) -> argparse._MutuallyExclusiveGroup:
    """Returns the group of the ways to give the SNR."""
    allow_negative_lists(parser)
    parser.add_argument(
        "--receivers", metavar="R1,R2", help="the receivers, by name or number (default: all)"
    )
    parser.add_argument("--channel", choices=CHANNELS, default="awgn", help="default: awgn")
    parser.add_argument(
        "--k-factor", type=float, metavar="K", help="for rician: direct over scattered power"
    )
    group = parser.add_mutually_exclusive_group(required=snr_required)
    group.add_argument("--esn0", metavar="DB", help="Es/N0: start:step:stop, a list or one value")
    group.add_argument("--ebn0", metavar="DB", help="Eb/N0, to compare modulations or lengths")
    return group


def snr_points(arguments: argparse.Namespace) -> tuple[str, list[float]]:
    """The reference, "esn0" or "ebn0", and the values given for it, if any."""
    reference = "esn0" if arguments.ebn0 is None else "ebn0"
    text = getattr(arguments, reference)
    if text is None:
        return reference, []
    try:
        points = [point for part in text.split(",") for point in _range(part)]
        if len(points) > MAX_POINTS:
            raise InputError(f"that is more than {MAX_POINTS} points")
    except InputError as error:
        raise InputError(f"--{reference} {printable(text)}: {error}") from None
    return reference, list(dict.fromkeys(points))


def load_designs(paths: list[str]) -> dict[str, Design]:
    """The designs by short names, or by their paths where those would clash."""
    stems = [Path(path).stem if os.path.exists(path) else path for path in paths]
    names = stems if len(set(stems)) == len(stems) else paths
    return {name: chosen_design(path) for name, path in zip(names, paths, strict=True)}


def receiver_names(text: str | None, designs: dict[str, Design]) -> list[str] | None:
    """Splits the list, and checks it against every design before any work starts."""
    if text is None:
        return None
    is_one_name = any(r.name == text for design in designs.values() for r in design.receivers)
    names = [text] if is_one_name else [name.strip() for name in text.split(",")]
    for label, design in designs.items():
        for name in names:
            try:
                design.receiver(name)
            except InputError as error:
                raise InputError(f"{printable(label)}: {error}") from None
    return names


def _range(text: str) -> list[float]:
    try:
        numbers = [float(number) for number in text.split(":")]
    except ValueError:
        numbers = []
    if len(numbers) not in (1, 3):
        raise InputError("give start:step:stop in dB, such as 0:2:24, or one value")
    checked_snr(numbers)
    if len(numbers) == 1:
        return numbers
    start, step, stop = numbers
    # Python and NumPy put the step last.
    swapped = stop != 0 and (step - start) / stop >= 1
    order = "the order is start:step:stop"
    order += f". Did you mean {start:g}:{stop:g}:{step:g}?" if swapped else ""
    if step == 0 or (stop - start) * step < 0:
        raise InputError(f"the step does not lead from start to stop; {order}")
    count = math.floor(min((stop - start) / step, MAX_POINTS) + 1e-9) + 1
    if count == 1 and swapped:
        raise InputError(f"that gives only {start:g} dB, since {order}")
    points = [round(start + at * step, 9) for at in range(count)]
    if swapped and abs(step) > abs(stop) and points[-1] != stop:
        print(f"gr_indexcoding: {text} ends at {points[-1]:g} dB, since {order}", file=sys.stderr)
    return points
