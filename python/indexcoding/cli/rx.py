"""Receive files from a radio, a recording or a pipe.

Wanted message m is written to DIR/xm once all of it has arrived and matches its hash. Until then
what has arrived is kept beside it, and another run fills the gaps.
"""

import argparse
import math
import os
import re
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..support.errors import InputError
from .iq_options import add_iq_arguments, open_source
from .link_common import add_link_arguments, complain, run_flowgraph
from .progress import progress_bar

if TYPE_CHECKING:
    from ..link.files.reception import FileReception, Reception


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_link_arguments(parser)
    parser.add_argument("--receiver", required=True, metavar="NAME", help="its name or number")
    parser.add_argument(
        "--know",
        action="extend",
        nargs="+",
        default=[],
        metavar="M=FILE",
        help="the file of each message that this receiver knows, such as 2=notes.txt",
    )
    parser.add_argument("--out", metavar="DIR", help="the folder for the wanted files")
    parser.add_argument(
        "--overwrite", action="store_true", help="let a checked file replace another at DIR/xm"
    )
    parser.add_argument(
        "--timeout", type=float, default=math.inf, metavar="SECONDS", help="give up after this long"
    )
    parser.add_argument(
        "--test", action="store_true", help="measure error rates on the frames of `tx --test`"
    )
    add_iq_arguments(parser, transmit=False)


def run(arguments: argparse.Namespace) -> int:
    from ..formats.design_file import load_design
    from ..link.files.messages import checked_samples_per_symbol
    from ..link.files.reception import FileReception, Reception

    checked_samples_per_symbol(arguments.sps)
    if not arguments.timeout > 0:
        raise InputError(f"--timeout must be above zero, not {arguments.timeout:g}")
    design = load_design(arguments.design)
    if arguments.test:
        if arguments.know or arguments.out or arguments.overwrite:
            raise InputError("--test needs no files: leave out --know, --out and --overwrite")
        return _measure(arguments, Reception(design, arguments.receiver))
    if not arguments.out:
        raise InputError("give --out DIR, the folder for the wanted files")
    known = _known_files(arguments.know)
    inputs = [arguments.design, arguments.iq or ""]
    return _gather(
        arguments,
        FileReception(
            design, arguments.receiver, known, arguments.out, arguments.overwrite, inputs
        ),
    )


def _known_files(items: list[str]) -> dict[int, object]:
    known: dict[int, object] = {}
    for item in items:
        found = re.fullmatch(r"(?:[xX]_?)?([0-9]{1,9})=(.+)", item, re.DOTALL)
        if not found:
            raise InputError(f"--know {item}: write the message and its file, as in 2=notes.txt")
        if int(found[1]) in known:
            raise InputError(f"--know gives message {int(found[1])} twice")
        # A shell leaves the ~ in 2=~/notes.txt alone.
        known[int(found[1])] = os.path.expanduser(found[2])
    return known


def _gather(arguments: argparse.Namespace, reception: "FileReception") -> int:
    files = reception.files.values()

    def keep_going(bar: Any, live: bool) -> bool:
        labels = [file.label for file in files if file.label]
        bar.total = sum(label.length for label in labels) if len(labels) == len(files) else None
        bar.update(sum(file.bytes_held for file in files) - bar.n)
        # A recording is read to its end, for whatever can be saved. A radio has no end.
        hopeless = live and reception.known.mistakes() and not reception.known.unchecked
        return not (reception.finished or hopeless)

    warned: list[str] = []

    def warn(text: str) -> None:
        warned.append(text)
        complain(text)

    reception.warn = warn
    interrupted = _listen(arguments, reception, keep_going, unit="B", unit_scale=True)
    for file in files:
        if file.delivered and file.label:
            state = "already there" if file.was_there else "received"
            print(f"{file.path}: {file.label.length} bytes, {state}, hash checked")
    for problem in reception.problems():
        if problem not in warned:
            complain(problem)
    return 0 if reception.complete else 130 if interrupted else 1


def _measure(arguments: argparse.Namespace, reception: "Reception") -> int:
    def keep_going(bar: Any, live: bool) -> bool:
        if reception.bits:
            rate = reception.bit_errors / reception.bits
            bar.set_description_str(f"error rate {rate:.2e}", refresh=False)
        bar.update(reception.frames - bar.n)
        return True

    _listen(arguments, reception, keep_going, unit=" frames")
    for problem in reception.problems():
        complain(problem)
    if not reception.frames:
        return 1
    print(
        f"frames: {reception.frames} decoded, {reception.statuses['bad_crc']} of them with errors, "
        f"{reception.lost_frames} lost\n"
        f"bits: {reception.bit_errors} wrong in {reception.bits}, "
        f"error rate {reception.bit_errors / reception.bits:.2e}\n"
        f"Es/N0: {reception.mean_snr_db:.1f} dB"
    )
    return 0


def _listen(
    arguments: argparse.Namespace,
    reception: "Reception",
    keep_going: Callable[[Any, bool], bool],
    **bar_options: Any,
) -> bool:
    """Feeds the reception until it, the stream or the time ends. True if interrupted."""
    with (
        open_source(arguments) as source,
        progress_bar("receiving", miniters=0, **bar_options) as bar,
    ):
        block = reception.make_block(arguments.sps)
        deadline = time.monotonic() + arguments.timeout

        def poll() -> bool:
            with reception.lock:
                heard = f"Es/N0 {reception.last_snr_db:.1f} dB, {reception.statuses['ok']} good of "
                heard += f"{reception.statuses.total()} frames"
                bar.set_postfix_str(heard if reception.statuses else "no frames yet", refresh=False)
                return keep_going(bar, source.live) and time.monotonic() < deadline

        interrupted = run_flowgraph(source.block, block, poll)
    reception.failure = reception.failure or os.fsdecode(block.failure())
    return interrupted
