"""Send files to a radio, a recording or a pipe.

Give one file for each message of the design, in order. They may differ in length, or be empty.
A pipe, or - for standard input, is read to its end first. The files go round as a carousel, so a
receiver can join late and fill its gaps from a later pass.
"""

import argparse
import os
import stat
import sys

from ..support.errors import InputError
from .endpoints import open_sink
from .iq_options import add_iq_arguments
from .link_common import add_link_arguments, run_flowgraph
from .progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_link_arguments(parser)
    # With nargs="*", argparse would refuse files that come after an option.
    parser.add_argument(
        "files", nargs="+", default=[], metavar="FILE", help="messages 1, 2, ... in order"
    ).required = False
    parser.add_argument(
        "--repeat",
        type=float,
        default=1,
        metavar="K",
        help="passes through the files, such as 2 or 1.3, or 0 to go on until Ctrl-C (default: 1)",
    )
    parser.add_argument(
        "--fec",
        choices=("cc", "none", "ldpc"),
        help="ldpc needs the least signal and the fewest passes; cc is a rate-1/2 convolutional "
        "code; receivers follow by themselves "
        "(default: ldpc for a planned design or one of several symbols, otherwise cc)",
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
    from ..link.files.pipes import STANDARD_INPUT
    from ..link.transmitter_block import transmitter

    design = load_design(arguments.design)
    files = [STANDARD_INPUT if name == "-" else name for name in arguments.files]
    endless = not (arguments.frames if arguments.test else arguments.repeat)
    if endless and arguments.iq is not None and _is_stored(arguments.iq):
        option = "--frames" if arguments.test else "--repeat"
        raise InputError(f"a recording with no end would fill the disk: give {option} above 0")
    source = transmitter(
        design,
        files or (None if arguments.test else []),
        fec=arguments.fec,
        code_rate=arguments.code_rate,
        samples_per_symbol=arguments.sps,
        repeat=arguments.repeat,
        test=arguments.test,
        seed=arguments.seed,
        frames=arguments.frames,
    )

    try:
        with (
            open_sink(arguments) as sink,
            progress_bar("sending", source.frames() or None, unit=" frames") as bar,
        ):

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
    print(f"sent {source.frames_sent()} frames", file=sys.stderr)
    return 0


def _is_stored(name: str) -> bool:
    """False for a pipe or a device."""
    try:
        return stat.S_ISREG(os.stat(1 if name == "-" else name).st_mode)
    except OSError:
        return True
