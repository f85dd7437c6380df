"""Broadcast seven files with the paper's Example 1, and show what each receiver gets.

The flowgraph is the encoder, the mapper, GNU Radio's channel model and seven demappers, with no
error correction. Damage is part of the demonstration, so the exit status is 0 either way.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

import numpy as np

from ..analysis.report import report
from ..model.design import Design
from ..model.examples import example
from ..search.designer import design as make_design
from ..support.errors import InputError
from ..support.table import format_table

# Part of the package's own source, so that they are there however it was installed.
_OWN_FILES = ("problem", "code", "design", "signal_sets", "gf2", "examples", "receiver")
# Where only the well-informed receivers decode, and where all do.
_DEFAULT_ESN0_DB = (15.0, 27.0)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="messages x1 to x7; the package's own source files stand in for the rest",
    )
    parser.add_argument("--esn0", type=float, metavar="DB", help="Es/N0 (default: 15, then 27)")
    parser.add_argument("--modulation", choices=("psk", "qam", "bpsk"), default="psk")
    parser.add_argument("--seed", type=int, default=0, help="of the noise (default: 0)")


def run(arguments: argparse.Namespace) -> int:
    from ..blocks.channel import check_settings

    design = make_design(example(1), arguments.modulation)
    files = _files(arguments.files, design.messages)
    levels = _DEFAULT_ESN0_DB if arguments.esn0 is None else (arguments.esn0,)
    check_settings(design, levels[0], arguments.seed)

    with tempfile.TemporaryDirectory() as scratch:
        messages = [Path(scratch, f"x{number}") for number in range(1, len(files) + 1)]
        sizes = _copy_padded(files, messages)
        print(f"Example 1: {design.messages} files, XORed into {design.length} bits, on {design}.")
        for esn0_db in levels:
            received = _broadcast(design, messages, esn0_db, arguments.seed)
            errors = list(map(_bit_errors, messages, received, sizes))
            print(f"\nEs/N0 = {esn0_db:g} dB\n{_table(design, files, sizes, errors)}")
    print("\nThe gain is over a receiver that knows nothing, in minimum distance.")
    return 0


def _files(given: list[Path], count: int) -> list[Path]:
    if len(given) > count:
        raise InputError(f"Example 1 has {count} messages, but {len(given)} files were given")
    own = [Path(__file__).parents[1] / "model" / f"{name}.py" for name in _OWN_FILES]
    return given + own[len(given) :]


def _copy_padded(files: list[Path], copies: list[Path]) -> list[int]:
    """Pads the copies to one length, and returns the lengths of the files."""
    for file, copy in zip(files, copies, strict=True):
        try:
            if file.exists() and not file.is_file():
                raise InputError(f"cannot read {file}: it is not a regular file")
            shutil.copyfile(file, copy)
        except (FileNotFoundError, PermissionError) as error:
            raise InputError(f"cannot read {file}: {error.strerror}") from None
    sizes = [copy.stat().st_size for copy in copies]
    for copy in copies:
        with copy.open("ab") as stream:
            stream.truncate(max(*sizes, 1))
    return sizes


def _broadcast(design: Design, messages: list[Path], esn0_db: float, seed: int) -> list[Path]:
    from gnuradio import blocks, gr

    from ..blocks import awgn_channel, demapper, encoder, mapper

    graph = gr.top_block()
    encode, channel = encoder(design), awgn_channel(design, esn0_db, seed=seed)
    graph.connect(encode, mapper(design), channel)
    bits = [blocks.unpack_k_bits_bb(8) for _ in messages]
    for port, message in enumerate(messages):
        graph.connect(blocks.file_source(1, str(message)), bits[port], (encode, port))

    received = [message.with_suffix(".received") for message in messages]
    sinks = [blocks.file_sink(1, str(path)) for path in received]
    for receiver in design.receivers:
        demap = demapper(design, receiver.name)
        graph.connect(channel, demap, blocks.pack_k_bits_bb(8), sinks[receiver.wants[0] - 1])
        for port, known in enumerate(receiver.knows, 1):
            graph.connect(bits[known - 1], (demap, port))
    graph.run()
    for sink in sinks:
        sink.close()
        sink.do_update()
    return received


def _bit_errors(sent: Path, received: Path, size: int) -> int:
    errors, step = 0, 1 << 20
    for start in range(0, size, step):
        count = min(step, size - start)
        first, second = (np.fromfile(p, np.uint8, count, offset=start) for p in (sent, received))
        errors += int(np.unpackbits(first ^ second).sum())
    return errors


def _table(design: Design, files: list[Path], sizes: list[int], errors: list[int]) -> str:
    rows = [
        (
            receiver.name,
            f"{file.name!r}" if not file.name.isprintable() else file.name,
            " ".join(f"x{message}" for message in receiver.knows) or "nothing",
            2 ** figures["rank"],
            f"{figures['sicg_db']:.1f}",
            8 * size,
            wrong,
            "damaged" if wrong else "intact",
        )
        for receiver, figures, file, size, wrong in zip(
            design.receivers, report(design)["receivers"], files, sizes, errors, strict=True
        )
    ]
    headers = ("receiver", "wants", "knows", "points", "gain dB", "bits", "errors", "file")
    return format_table(headers, rows, left=3)
