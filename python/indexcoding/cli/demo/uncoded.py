"""The demo's first part: the paper's gain, through white noise and with no error correction."""

import os
import shutil
import tempfile
from pathlib import Path

import numpy as np

from ...analysis.report import report
from ...model.design import Design
from ...support.errors import printable
from ...support.table import format_table
from .demo_files import arrival


def broadcast(design: Design, files: list[Path], esn0_db: float, seed: int, out: Path) -> str:
    """Writes what each receiver gets below `out`, and returns a table of its errors."""
    received = [arrival(out, r, file) for r, file in zip(design.receivers, files, strict=True)]
    sizes = [file.stat().st_size for file in files]
    with tempfile.TemporaryDirectory() as scratch:
        padded = [Path(scratch, str(number)) for number in range(len(files))]
        for file, copy in zip(files, padded, strict=True):
            os.truncate(shutil.copyfile(file, copy), max(*sizes, 1))
        _run_flowgraph(design, padded, received, esn0_db, seed)
    for path, size in zip(received, sizes, strict=True):
        os.truncate(path, size)
    return _table(design, files, list(map(_bit_errors, files, received)))


def _run_flowgraph(
    design: Design, messages: list[Path], received: list[Path], esn0_db: float, seed: int
) -> None:
    from gnuradio import blocks, gr

    from ...blocks import awgn_channel, demapper, encoder, mapper

    graph = gr.top_block()
    encode, channel = encoder(design), awgn_channel(design, esn0_db, seed=seed)
    graph.connect(encode, mapper(design), channel)
    bits = [blocks.unpack_k_bits_bb(8) for _ in messages]
    for port, message in enumerate(messages):
        graph.connect(blocks.file_source(1, os.fsencode(message)), bits[port], (encode, port))

    sinks = [blocks.file_sink(1, os.fsencode(path)) for path in received]
    for receiver, sink in zip(design.receivers, sinks, strict=True):
        demap = demapper(design, receiver.name)
        graph.connect(channel, demap, blocks.pack_k_bits_bb(8), sink)
        for port, known in enumerate(receiver.knows, 1):
            graph.connect(bits[known - 1], (demap, port))
    graph.run()
    for sink in sinks:
        sink.close()
        sink.do_update()


def _bit_errors(sent: Path, received: Path) -> int:
    errors, step = 0, 1 << 20
    for start in range(0, sent.stat().st_size, step):
        first, second = (np.fromfile(p, np.uint8, step, offset=start) for p in (sent, received))
        errors += int(np.unpackbits(first ^ second).sum())
    return errors


def _table(design: Design, files: list[Path], errors: list[int]) -> str:
    rows = [
        (
            receiver.name,
            printable(file.name),
            " ".join(f"x{message}" for message in receiver.knows) or "nothing",
            2 ** figures["rank"],
            f"{figures['sicg_db']:.1f}",
            8 * file.stat().st_size,
            wrong,
            "damaged" if wrong else "intact",
        )
        for receiver, figures, file, wrong in zip(
            design.receivers, report(design)["receivers"], files, errors, strict=True
        )
    ]
    headers = ("receiver", "wants", "knows", "points", "gain dB", "bits", "errors", "file")
    return format_table(headers, rows, left=3)
