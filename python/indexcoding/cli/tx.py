"""Send files to a radio, a recording or a pipe.

Give one file for each message of the design, in order. They may differ in length, or be empty.
They go round as a carousel, so a receiver can join late and fill its gaps from a later pass.
"""

import argparse
import os
import stat
import sys

from ..support.errors import InputError
from .iq_options import add_iq_arguments, open_sink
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
        type=int,
        default=1,
        metavar="K",
        help="passes through the files, or 0 to go on until Ctrl-C (default: 1)",
    )
    parser.add_argument(
        "--fec",
        choices=("cc", "none"),
        default="cc",
        help="cc is a rate-1/2 convolutional code; receivers follow by themselves (default: cc)",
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
    stamps = {path: _stamp(path) for path in arguments.files}
    source = transmitter(
        design,
        arguments.files or (None if arguments.test else []),
        fec=arguments.fec,
        samples_per_symbol=arguments.sps,
        repeat=arguments.repeat,
        test=arguments.test,
        seed=arguments.seed,
        frames=arguments.frames,
    )
    endless = not source.frames()
    if endless and arguments.iq is not None and _is_stored(arguments.iq):
        option = "--frames" if arguments.test else "--repeat"
        raise InputError(f"a recording with no end would fill the disk: give {option} above 0")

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
            for path, stamp in stamps.items():
                if _stamp(path) != stamp:
                    raise OSError(f"{path} changed while it was being sent")
    except BrokenPipeError:
        # `rx` leaves as soon as it has its files, which is no failure of ours.
        print("the reader closed the pipe", file=sys.stderr)
        return 0
    print(f"sent {source.frames_sent()} frames", file=sys.stderr)
    return 0


def _stamp(path: str) -> tuple[int, int] | None:
    if not os.path.isfile(path):
        return None
    status = os.stat(path)
    return status.st_size, status.st_mtime_ns


def _is_stored(name: str) -> bool:
    """False for a pipe or a device."""
    try:
        return stat.S_ISREG(os.stat(1 if name == "-" else name).st_mode)
    except OSError:
        return True
