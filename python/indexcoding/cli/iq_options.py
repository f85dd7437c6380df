"""The options with which `tx` and `rx` choose a file, a pipe or a radio."""

import argparse
import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ..support.errors import InputError

_QUANTITY = re.compile(r"(.*?)\s*([kKMG]?)(?:[Hh]z)?")
_SCALES = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}


@dataclass(frozen=True)
class Endpoint:
    """A GNU Radio block with one complex port, and whether it is a radio."""

    block: Any
    live: bool


def add_iq_arguments(parser: argparse.ArgumentParser, transmit: bool) -> None:
    group = parser.add_argument_group("where samples go" if transmit else "where samples come from")
    choice = group.add_mutually_exclusive_group(required=True)
    choice.add_argument(
        "--iq",
        metavar="OUT" if transmit else "IN",
        help="a raw complex float32 file (.cf32) or FIFO, a SigMF recording (.sigmf-meta, "
        f".sigmf-data or .sigmf), or - for standard {'output' if transmit else 'input'}",
    )
    choice.add_argument(
        "--device",
        metavar="SPEC",
        help="a radio: usrp, hackrf or another SoapySDR driver, then any ,key=value pairs",
    )
    noted = "; also noted in a SigMF recording" if transmit else ""
    group.add_argument(
        "--frequency",
        type=_positive_hertz,
        metavar="HZ",
        help=f"the signal's centre, such as 433.92M; a radio has no default{noted}",
    )
    group.add_argument(
        "--rate",
        type=_positive_hertz,
        metavar="HZ",
        help=f"samples a second, the same at both ends (default for a radio: 2M){noted}",
    )
    group.add_argument(
        "--gain",
        type=_gains,
        metavar="DB",
        help="overall, or by stage as in VGA=20,AMP=14 "
        f"(default: {'the lowest' if transmit else 'a third of the range'})",
    )
    group.add_argument("--antenna", metavar="NAME", help="the radio's port, such as TX/RX or RX2")
    group.add_argument(
        "--offset",
        type=_hertz,
        metavar="HZ",
        help="tune the oscillator this far below the signal, to keep its spike out "
        "(default: the symbol rate, if that fits)",
    )


@contextmanager
def open_sink(arguments: argparse.Namespace) -> Iterator[Endpoint]:
    """A recording gets its name if the block ends well, and never replaces another argument."""
    if arguments.device is not None:
        yield _radio(arguments, transmit=True)
        return
    from ..recording.recordings import writing

    _check_recording_options(arguments)
    others = _paths([value for name, value in vars(arguments).items() if name != "iq"])
    with writing(os.fspath(arguments.iq), arguments.rate, arguments.frequency, others) as block:
        yield Endpoint(block, live=False)


@contextmanager
def open_source(arguments: argparse.Namespace) -> Iterator[Endpoint]:
    if arguments.device is not None:
        yield _radio(arguments, transmit=False)
        return
    from ..recording.recordings import reading

    _check_recording_options(arguments)
    with reading(os.fspath(arguments.iq)) as block:
        yield Endpoint(block, live=False)


def _radio(arguments: argparse.Namespace, transmit: bool) -> Endpoint:
    from ..radio.ports import Radio
    from ..radio.settings import DEFAULT_RATE, Device, RadioSettings

    if arguments.frequency is None:
        permitted = ": choose one on which you are allowed to transmit" if transmit else ""
        raise InputError(f"--device needs --frequency, which has no default{permitted}")
    radio = Radio(
        RadioSettings(
            Device.parse(arguments.device),
            transmit,
            arguments.frequency,
            arguments.rate or DEFAULT_RATE,
            arguments.sps,
            arguments.gain or {},
            arguments.antenna,
            arguments.offset,
        )
    )
    print(radio.description, file=sys.stderr)
    return Endpoint(radio, live=True)


def _check_recording_options(arguments: argparse.Namespace) -> None:
    if not os.fspath(arguments.iq):
        raise InputError("--iq needs a file name, or - for a pipe")
    for option in ("gain", "antenna", "offset"):
        if getattr(arguments, option) is not None:
            raise InputError(f"--{option} is for a radio (--device), not for --iq")


def _paths(value: object) -> list[str]:
    if isinstance(value, list | tuple):
        return [path for item in value for path in _paths(item)]
    return [os.fspath(value)] if isinstance(value, str | os.PathLike) else []


def _number(text: str, example: str) -> float:
    try:
        if math.isfinite(value := float(text)) and abs(value) < 1e15:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number: write it like {example}")


def _hertz(text: str) -> float:
    found = _QUANTITY.fullmatch(text.strip())
    number, prefix = found.groups() if found else (text, "")
    return round(_number(number, "2e6, 500k, 433.92M or 2.45G") * _SCALES[prefix], 4)


def _positive_hertz(text: str) -> float:
    if (value := _hertz(text)) <= 0:
        raise argparse.ArgumentTypeError(f"must be above zero, not {text}")
    return value


def _gains(text: str) -> dict[str, float]:
    """Decibels by the name of the stage. The overall gain has the empty name."""
    gains: dict[str, float] = {}
    for item in text.split(","):
        stage, _, gain = (part.strip() for part in item.rpartition("="))
        if stage.lower() in map(str.lower, gains):
            raise argparse.ArgumentTypeError(f"{text!r} sets one gain twice")
        gains[stage] = _number(gain.removesuffix("dB"), "20 or VGA=20,AMP=14")
    # The overall gain goes first, or it would undo the stages.
    return dict(sorted(gains.items(), key=lambda item: bool(item[0])))
