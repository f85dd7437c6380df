"""Send files to a radio, a recording or a pipe.

Give the folder that holds the files, or one file for each message, in order. They may differ in
length, or be empty. A pipe, or - for standard input, is read to its end first. With --repeat, a
receiver can join late and fill its gaps from a later pass.
"""

import argparse
import os
import stat
import sys
from typing import Any

from ..model.code_rates import FECS
from ..model.receiver import wanted_by
from ..model.schedule import Schedule
from ..support.errors import InputError
from ..support.words import counted, listed
from .endpoints import open_sink
from .iq_options import add_iq_arguments
from .link_common import add_link_arguments, complain, run_flowgraph
from .problem_options import add_folder_option
from .progress import progress_bar

# Other sizes are worth a warning once they could take this many times the air time needed.
_FAR_FROM_PLANNED = 1.25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = (
        "%(prog)s PLAN (FILE ... | --from DIR | --test) (--iq OUT | --device SPEC) [options]"
    )
    add_link_arguments(parser)
    # With nargs="*", argparse would refuse files that come after an option.
    parser.add_argument(
        "files", nargs="+", default=[], metavar="FILE", help="messages 1, 2, ... in order"
    ).required = False
    add_folder_option(parser, "take the files that the plan names from this folder")
    parser.add_argument(
        "--repeat",
        type=float,
        default=1,
        metavar="K",
        help="passes through the files, such as 2 or 1.3, or 0 to go on until Ctrl-C (default: 1)",
    )
    parser.add_argument(
        "--fec",
        choices=FECS,
        help="ldpc needs the least signal and the fewest passes; cc is a rate-1/2 convolutional "
        "code; receivers follow by themselves "
        "(default: ldpc if the design is planned, split or names its files, otherwise cc)",
    )
    parser.add_argument(
        "--code-rate",
        metavar="R",
        help="for ldpc, from 1/5 to 9/10, or one for each message as in 1/4,1/2,2/3 "
        "(default: the design's plan, or 1/2)",
    )
    test = parser.add_argument_group("measuring error rates")
    test.add_argument(
        "--test", action="store_true", help="send pseudo-random messages in place of files"
    )
    test.add_argument(
        "--frames", type=int, default=0, metavar="K", help="stop after K (default: at Ctrl-C)"
    )
    test.add_argument("--seed", type=int, default=0, help="chooses the messages (default: 0)")
    add_iq_arguments(parser, transmit=True)


def run(arguments: argparse.Namespace) -> int:
    from ..formats.design_file import load_design
    from ..link.transmitter_block import transmitter

    design = load_design(arguments.design)
    files = _files(design, arguments)
    # Only LDPC frames carry names.
    needs_ldpc = design.problem.names and not isinstance(design, Schedule)
    endless = not (arguments.frames if arguments.test else arguments.repeat)
    if endless and arguments.iq is not None and _is_stored(arguments.iq):
        option = "--frames" if arguments.test else "--repeat"
        raise InputError(f"a recording with no end would fill the disk: give {option} above 0")
    source = transmitter(
        design,
        files or (None if arguments.test else []),
        fec=arguments.fec or ("ldpc" if needs_ldpc else None),
        code_rate=arguments.code_rate,
        samples_per_symbol=arguments.sps,
        repeat=arguments.repeat,
        test=arguments.test,
        seed=arguments.seed,
        frames=arguments.frames,
    )
    if files and all(map(os.path.isfile, files)):
        _compare_with_the_plan(design, files)

    try:
        with (
            open_sink(arguments) as sink,
            progress_bar("sending", source.frames() or None, unit=" frames") as bar,
        ):
            if sink.live and not endless:
                print(f"sending {_air_time(source, sink.symbol_rate)}", file=sys.stderr)

            def keep_going() -> bool:
                bar.update(source.frames_sent() - bar.n)
                return True

            if run_flowgraph(source, sink.block, keep_going) and not endless:
                raise KeyboardInterrupt
            for problem in source.problems():
                raise OSError(problem)
    except BrokenPipeError:
        # `rx` leaves as soon as it has its files, which is no failure of ours.
        print("the reader closed the pipe", file=sys.stderr)
        return 0
    sent = (
        counted(source.frames_sent(), "frame") if endless else _air_time(source, sink.symbol_rate)
    )
    print(f"sent {sent}", file=sys.stderr)
    return 0


def _files(design: Any, arguments: argparse.Namespace) -> list[str]:
    from ..link.files.pipes import STANDARD_INPUT
    from ..link.folders import files_to_send

    if sum([bool(arguments.files), arguments.folder is not None, arguments.test]) != 1:
        files = counted(design.messages, "file")
        raise InputError(f"give the design's {files}, or --from DIR, or --test: one of the three")
    if arguments.folder is not None:
        # Among the arguments, they are safe from the recording that is written.
        arguments.files = list(map(os.fspath, files_to_send(design, arguments.folder)))
        return list(arguments.files)
    return [STANDARD_INPUT if name == "-" else name for name in arguments.files]


def _compare_with_the_plan(design: Any, files: list[str]) -> None:
    from ..formats.folders import plainly_differs

    problem = design.problem
    known = sorted({m - 1 for r in problem.receivers for m in r.knows if problem.contents})
    if changed := [files[m] for m in known if plainly_differs(files[m], problem.contents[m])]:
        complain(f"changed since planning, so rx --know DIR cannot find: {listed(changed)}")
    planned = design.sizes if isinstance(design, Schedule) else design.plan and problem.sizes
    if not planned:
        return
    wanted = {m - 1 for m in wanted_by(problem.receivers)}
    lengths = {m: os.path.getsize(files[m]) for m in wanted}
    scale = sum(lengths.values()) / (sum(planned[m] for m in wanted) or 1)
    # The file that is furthest over its share sets the air time.
    over = [files[m] for m in sorted(wanted) if lengths[m] > _FAR_FROM_PLANNED * scale * planned[m]]
    if over:
        complain(
            f"the files' sizes are far from those planned, with too little air time for "
            f"{listed(over)}: a plan made with --from or --files may be faster"
        )


def _air_time(source: Any, symbol_rate: float | None) -> str:
    symbols = source.symbols()
    time = f"{symbols / symbol_rate:.2f} s" if symbol_rate else f"{symbols} symbols"
    return f"{counted(source.frames(), 'frame')}, {time} of air time"


def _is_stored(name: str) -> bool:
    """False for a pipe or a device."""
    try:
        return stat.S_ISREG(os.stat(1 if name == "-" else name).st_mode)
    except OSError:
        return True
