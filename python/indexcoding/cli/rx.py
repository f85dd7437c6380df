"""Receive files from a radio, a recording or a pipe.

A wanted file gets its name, or xm for message m, once all of it has arrived and matches its hash.
Until then what has arrived is kept beside it, and another run fills the gaps.
"""

import argparse
import itertools
import math
import os
import re
import shlex
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..model.plan import LEVEL_DB
from ..support.errors import InputError, printable
from ..support.files import is_among
from ..support.words import counted
from .endpoints import Endpoint, open_source
from .iq_options import add_iq_arguments
from .link_common import add_link_arguments, complain, run_flowgraph
from .progress import INTERRUPTED, progress_bar

if TYPE_CHECKING:
    from ..link.receiver_block import receiver

# A radio has settled by then, and a level that hides every frame will not right itself.
_SECONDS_BEFORE_ADVICE = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_link_arguments(parser)
    parser.add_argument("--receiver", required=True, metavar="NAME", help="its name or number")
    parser.add_argument(
        "--know",
        action="extend",
        nargs="+",
        default=[],
        metavar="DIR|M=FILE",
        help="a folder in which to find the files that this receiver knows, or the file of each "
        "known message, such as 2=notes.txt",
    )
    parser.add_argument(
        "--out", "-o", "--output", metavar="DIR", help="the folder for the wanted files"
    )
    parser.add_argument(
        "--names",
        action="store_true",
        help="call each file what the sender calls it, in place of xm (needs tx --fec ldpc; "
        "the default if the plan names its files)",
    )
    parser.add_argument(
        "--overwrite", action="store_true", help="let a checked file replace another of its name"
    )
    parser.add_argument(
        "--max-frequency-offset",
        type=float,
        default=0.25,
        metavar="X",
        help="how far off the carrier may be, as a fraction of the symbol rate, up to half of "
        "--sps (default: 0.25)",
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
    from ..link.files.side_information import check_known
    from ..link.folders import known_files
    from ..link.receiver_block import receiver
    from ..link.signal_options import checked_frequency_range, checked_samples_per_symbol

    if not arguments.timeout > 0:
        raise InputError(f"--timeout must be above zero, not {arguments.timeout:g}")
    design = load_design(arguments.design)
    if arguments.test and (
        arguments.know or arguments.out or arguments.overwrite or arguments.names
    ):
        raise InputError("--test needs no files: leave out --know, --out, --overwrite and --names")
    if not arguments.test and not arguments.out:
        raise InputError("give --out DIR, the folder for the wanted files")
    name, (known, folders) = design.receiver(arguments.receiver).name, _known(arguments.know)
    if folders:
        known |= known_files(design, name, *folders, given=known)
    by_name = not arguments.test and (arguments.names or bool(design.problem.names))
    said: set[str] = set()

    def say_once(text: str) -> None:
        # The radio's meter and the receiver each measure an overload in their own way.
        if (key := re.sub(r"\d+%", "", text)) not in said:
            said.add(key)
            complain(text)

    # What can be checked is, before a radio is opened.
    checked_frequency_range(
        arguments.max_frequency_offset, checked_samples_per_symbol(arguments.sps)
    )
    if design.problem.names and design.receiver(name).knows and not (known or arguments.test):
        raise InputError(f"give --know DIR, the folder with the files that {name} knows")
    if not arguments.test:
        check_known(design.receiver(name), known)
    with open_source(arguments, say_once) as source:
        radio_rate = (source.symbol_rate or 0) * arguments.sps if source.live else None
        block = receiver(
            design,
            name,
            known,
            arguments.out,
            samples_per_symbol=arguments.sps,
            overwrite=arguments.overwrite,
            test=arguments.test,
            names=by_name,
            protect=[arguments.design, *source.files, "/dev/stdout", "/dev/stderr"],
            max_frequency_offset=arguments.max_frequency_offset,
            sample_rate=radio_rate,
            warn=say_once,
        )
        with source.watching(block) as sink:
            interrupted = _listen(arguments, source, sink, block, say_once)
            if source.log:
                theirs = [*known.values(), *(file.path for file in block.files().values())]
                spared = [] if arguments.overwrite else [*folders, *[arguments.out] * by_name]
                source.log.path = _free_name(source.log.path, theirs, spared)
    for text in block.problems() + block.findings():
        say_once(text)
    if arguments.test:
        return _print_error_rates(block, name)
    for file in block.files().values():
        state = "already there" if file.was_there else "received"
        print(f"{printable(file.path)}: {counted(file.length, 'byte')}, {state}, hash checked")
    return 0 if block.complete() else INTERRUPTED if interrupted else 1


def _known(items: list[str]) -> tuple[dict[int, Any], list[str]]:
    """The files that are given by number, and the folders."""
    known: dict[int, Any] = {}
    folders = []
    for item in items:
        found = re.fullmatch(r"(?:[xX]_?)?([0-9]{1,9})=(.+)", item, re.DOTALL)
        if not found:
            folders.append(os.path.expanduser(item))
            if os.path.isdir(folders[-1]):
                continue
            raise InputError(
                f"--know {item}: give a folder, or the message and its file, as in 2=notes.txt"
            )
        if int(found[1]) in known:
            raise InputError(f"--know gives message {int(found[1])} twice")
        # A shell leaves the ~ in 2=~/notes.txt alone.
        known[int(found[1])] = os.path.expanduser(found[2])
    return known, folders


def _free_name(page: str, files: list[Any], folders: list[str]) -> str:
    """Another name for the report, if it would replace one of `files` or any file in `folders`."""
    path = Path(page)
    if not is_among(path, files) and not (path.is_file() and is_among(path.parent, folders)):
        return page
    others = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    free = os.fspath(next(itertools.filterfalse(os.path.lexists, others)))
    complain(f"{page} is taken, so the report is {free}")
    return free


def _listen(
    arguments: argparse.Namespace,
    source: Endpoint,
    sink: Any,
    block: "receiver",
    say: Callable[[str], None],
) -> bool:
    """Runs until the job, the stream or the time ends. True if interrupted."""
    started = time.monotonic()
    has_explained = not source.live
    units = {"unit": " frames"} if arguments.test else {"unit": "B", "unit_scale": True}
    with progress_bar("receiving", None, miniters=0, **units) as bar:

        def keep_going() -> bool:
            nonlocal has_explained
            now, elapsed = block.progress(), time.monotonic() - started
            if not has_explained and elapsed > _SECONDS_BEFORE_ADVICE:
                has_explained = True
                for text in block.findings():
                    say(text)
            frames = counted(now.frames_heard, "frame")
            heard = f"Es/N0 {now.snr_db:.1f} dB, {now.good_frames} good of {frames}"
            bar.set_postfix_str(heard if now.frames_heard else "no frames yet", refresh=False)
            counts = block.counts()
            if counts.get("bits"):
                rate = counts["bit_errors"] / counts["bits"]
                bar.set_description_str(f"BER {rate:.2e}", refresh=False)
            bar.total = now.bytes_wanted
            bar.update((counts["frames"] if arguments.test else now.bytes_held) - bar.n)
            # A recording is read to its end, for whatever can be saved. A radio has no end.
            hopeless = source.live and now.wrong_side_information
            return not (now.finished or hopeless) and elapsed < arguments.timeout

        return run_flowgraph(source.block, sink, keep_going)


def _print_error_rates(block: "receiver", name: str) -> int:
    counts, heard = block.counts(), block.progress()
    if not counts["frames"]:
        return 1
    print(
        f"frames: {counts['frames']} decoded, {counts['failed_frames']} of them with errors, "
        f"{counts['lost_frames']} lost\n"
        f"bits: {counts['bit_errors']} wrong in {counts['bits']}, "
        f"error rate {counts['bit_errors'] / counts['bits']:.2e}\n"
        f"Es/N0: {heard.mean_snr_db:.1f} dB\n"
        f"SINR of nine frames in ten (10% FER) at these gains and a plan's level, "
        f"{LEVEL_DB:g} dBFS:\n"
        f"plan --snr {shlex.quote(f'{name}={heard.planning_snr_db:.1f}')}"
    )
    return 0
