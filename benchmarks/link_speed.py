"""Times `tx` and `rx` on Example 1 with FEC at 4 samples a symbol, from files to checked files.

Each command runs on a short stream and on one ten times as long. Rates come from the difference,
which leaves start-up out, and the two peaks of memory show whether it stays flat.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from gnuradio.indexcoding.cli.table import format_table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.command import COMMAND
from support.impairments import noise
from support.link import BLOCK, FRAME, example_design

# Reads the peak of memory in the command itself: the one that wait() gives includes its parent's.
MEASURED = (
    "import atexit, re, sys; atexit.register(lambda: print("
    "re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1], file=sys.stderr)); "
)
# A stock source, as a radio's is, has none of the long buffers that `rx` gives its own.
IN_A_FLOWGRAPH = """from gnuradio import blocks, gr, indexcoding as ic
graph, receiver = gr.top_block(), ic.receiver(ic.load_design(sys.argv[1]), "R7")
graph.connect(blocks.file_source(gr.sizeof_gr_complex, sys.argv[2]), receiver)
graph.run()
sys.exit(not receiver.complete())"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def cost_of(arguments: list[object], status: int = 0, program: str = COMMAND[-1]) -> Cost:
    command = [*COMMAND[:-1], MEASURED + program, *map(str, arguments)]
    start, before = time.perf_counter(), os.times()
    result = subprocess.run(command, capture_output=True, text=True)
    seconds, after = time.perf_counter() - start, os.times()
    if result.returncode != status:
        sys.exit(f"{arguments[0]} exited with {result.returncode}: {result.stderr}")
    cpu = after.children_user + after.children_system
    cpu -= before.children_user + before.children_system
    return Cost(seconds, cpu, int(result.stderr.split()[-1]) / 1024)


def impair(source: Path, target: Path, esn0_db: float, gain: float) -> None:
    """Adds noise and a carrier offset of 5% of the symbol rate, a piece at a time."""
    rng, piece = np.random.default_rng(1), 80 * 10_000
    carrier = (gain * np.exp(2j * np.pi * np.arange(piece) / 80)).astype(np.complex64)
    with source.open("rb") as clean, target.open("wb") as heard:
        while len(samples := np.fromfile(clean, np.complex64, piece)):
            spread = np.float32(2 * 0.55 * 10 ** (-esn0_db / 20))
            (samples * carrier[: len(samples)] + spread * noise(len(samples), rng)).tofile(heard)


def measure(frames: int, folder: Path) -> dict[str, Cost]:
    design, clean, heard = folder / "design.json", folder / "clean.cf32", folder / "heard.cf32"
    example_design().save(design)
    files = [folder / f"message{m}" for m in range(1, 8)]
    for seed, path in enumerate(files):
        path.write_bytes(np.random.default_rng(seed).bytes(frames * BLOCK))

    send = ["tx", design, *files, "--fec", "cc", "--iq"]
    costs = {"tx": cost_of([*send, os.devnull])}
    cost_of([*send, clean])
    for job, name, esn0_db, gain in (
        ("rx, R1 at 5 dB", "R1", 5, 1),
        ("rx, R7 at 21 dB", "R7", 21, 1),
        ("rx, searching noise", "R7", 0, 0),
    ):
        impair(clean, heard, esn0_db, gain)
        known = [f"--know={m}={files[m - 1]}" for m in example_design().receiver(name).knows]
        out = folder / f"out{len(costs)}"
        listen = ["rx", design, "--receiver", name, *known, "--iq", heard, "--out", out]
        costs[job] = cost_of(listen, status=0 if gain else 1)
        if name == "R7" and gain:
            costs["the same in a flowgraph"] = cost_of([design, heard], program=IN_A_FLOWGRAPH)
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--frames", type=int, default=300, help="in the short stream; each needs 5 MB of disk"
    )
    frames = parser.parse_args().frames
    runs = []
    for count in (frames, 10 * frames):
        with tempfile.TemporaryDirectory() as folder:
            runs.append(measure(count, Path(folder)))

    samples, rows = 9 * frames * FRAME, []
    for job, short in runs[0].items():
        long = runs[1][job]
        rate = samples / (long.seconds - short.seconds) / 1e6
        cpu = (long.cpu_seconds - short.cpu_seconds) / samples * 1e9
        rows.append([job, *(f"{x:.0f}" for x in (rate, cpu, short.megabytes, long.megabytes))])
    print(format_table(["link", "Msample/s", "CPU ns/sample", "MB, short", "MB, long"], rows))


if __name__ == "__main__":
    main()
