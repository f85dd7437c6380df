"""Times `tx` and `rx` on Example 1 at rate 1/2, and on the relay's schedule for 22 dB.

All goes from files to checked files, at 4 samples a symbol, timed from the flowgraph's start. Each
command runs on a long stream, and once on a tenth of it, to show whether its memory stays flat.
With --against, another build takes turns on the streams of Example 1. Rates are the median of the
tries, and so is the ratio of each try to the other build's.
"""

import argparse
import functools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.blocks.native import mean_level_db
from gnuradio.indexcoding.support.table import format_table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.command import COMMAND, run_command
from support.impairments import noise
from support.link import BLOCK, example_design

# Measures inside the command. The peak of memory that wait() gives would include its parent's.
MEASURED = """import atexit, re, sys, time
from gnuradio import gr
start, began = gr.top_block.start, []
def timed_start(*arguments):
    began[:] = time.perf_counter(), time.process_time()
    start(*arguments)
gr.top_block.start = timed_start
atexit.register(lambda: print(
    time.perf_counter() - began[0], time.process_time() - began[1],
    re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr))
"""
# A stock source, as a radio's is, has none of the long buffers that `rx` gives its own.
IN_A_FLOWGRAPH = """from gnuradio import blocks, gr, indexcoding as ic
graph, receiver = gr.top_block(), ic.receiver(ic.load_design(sys.argv[1]), "R7")
graph.connect(blocks.file_source(gr.sizeof_gr_complex, sys.argv[2]), receiver)
graph.run()
sys.exit(not receiver.complete())"""


class Job(NamedTuple):
    fec: str
    receiver: str
    esn0_db: float
    gain: float = 1
    succeeds: bool = True
    # The arguments of a `room_channel` that the signal goes through first.
    room: dict[str, Any] | None = None


# R7's threshold in this draw is 12.3 dB, by turbo equalisation. A linear equaliser needs 16.5.
EVA = {"profile": "eva", "seed": 0}
TONE = {"profile": [(0, 1)], "tones": [(1e6, 5)]}
ALSO_IN_A_FLOWGRAPH = "cc: R7 at 21 dB"
JOBS = {
    "cc: R1 at 5 dB": Job("cc", "R1", 5),
    ALSO_IN_A_FLOWGRAPH: Job("cc", "R7", 21),
    "searching noise": Job("cc", "R7", 0, gain=0, succeeds=False),
    "ldpc: R1, 1 dB over its threshold": Job("ldpc", "R1", -1.1),
    "ldpc: R7, 1 dB over its threshold": Job("ldpc", "R7", 13.2),
    "ldpc: R7 at 21 dB": Job("ldpc", "R7", 21),
    "ldpc: R7, 1 dB over it in EVA": Job("ldpc", "R7", 13.3, room=EVA),
    "ldpc: R7 beside a tone": Job("ldpc", "R7", 13.2, room=TONE),
    "ldpc: R5 just failing, the slowest": Job("ldpc", "R5", 2, succeeds=False),
    "ldpc: R7 hopeless": Job("ldpc", "R7", 0, succeeds=False),
    "schedule: R1 at 22 dB": Job("schedule", "R1", 22),
    "schedule: R1 beside a tone": Job("schedule", "R1", 22, room=TONE),
    "schedule: R1 at 28 dB": Job("schedule", "R1", 28),
}


class Cost(NamedTuple):
    samples: int
    seconds: float
    cpu_seconds: float
    megabytes: float
    file_bits: int = 0


def cost_of(stream: Path, command: list[object], status: int = 0) -> Cost:
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if result.returncode != status:
        sys.exit(f"{command} exited with {result.returncode}: {result.stderr}")
    seconds, cpu_seconds, kilobytes = map(float, result.stderr.split()[-3:])
    return Cost(stream.stat().st_size // 8, seconds, cpu_seconds, kilobytes / 1024)


def through_room(source: Path, design: ic.Design | ic.Schedule, options: dict[str, Any]) -> Path:
    target, graph = source.with_name("room.cf32"), gr.top_block()
    sink = blocks.file_sink(gr.sizeof_gr_complex, str(target))
    room = ic.room_channel(design=design, **options)
    graph.connect(blocks.file_source(gr.sizeof_gr_complex, str(source)), room, sink)
    graph.run()
    sink.close()
    return target


def impair(source: Path, target: Path, level_db: float, job: Job) -> None:
    """Adds noise and a carrier offset of 5% of the symbol rate, a piece at a time."""
    rng, piece = np.random.default_rng(1), 80 * 10_000
    carrier = (job.gain * np.exp(2j * np.pi * np.arange(piece) / 80)).astype(np.complex64)
    with source.open("rb") as clean, target.open("wb") as heard:
        while len(samples := np.fromfile(clean, np.complex64, piece)):
            spread = np.float32(2 * 10 ** ((level_db - job.esn0_db) / 20))
            (samples * carrier[: len(samples)] + spread * noise(len(samples), rng)).tofile(heard)


@functools.cache
def relay_schedule() -> ic.Schedule:
    return ic.plan("(1|2),(2|1)", snr_db=22, effort=0.1)


def measure(
    frames: int, folder: Path, builds: dict[str, list[object]], tries: int, kinds: list[str]
) -> dict[tuple[str, str], list[Cost]]:
    heard, out = folder / "heard.cf32", folder / "out"
    costs: dict[tuple[str, str], list[Cost]] = {}
    designs = {"cc": example_design(), "ldpc": example_design(), "schedule": relay_schedule()}
    files = {}
    for fec, design in designs.items():
        design.save(folder / f"{fec}.json")
        # The schedule's streams then last about as long as the others.
        size = frames * BLOCK * (14 if fec == "schedule" else 1)
        files[fec] = [folder / f"{fec}{m}" for m in range(design.messages)]
        for seed, path in enumerate(files[fec]):
            path.write_bytes(np.random.default_rng(seed).bytes(size))

    def take_turns(
        name: str, fec: str, arguments: list[object], status: int = 0, program: str = COMMAND[-1]
    ) -> None:
        # Release 1.1 has no schedules, and cancels no tones.
        is_new = fec == "schedule" or "tone" in name
        for build in list(["this"] if is_new else builds) * tries:
            shutil.rmtree(out, ignore_errors=True)
            command = [*builds[build], "-c", MEASURED + program, *arguments]
            cost = cost_of(folder / f"{fec}.cf32", command, status)
            cost = cost._replace(file_bits=0 if status else 8 * files[fec][0].stat().st_size)
            costs.setdefault((name, build), []).append(cost)

    for fec in kinds:
        coding = [] if fec == "schedule" else ["--fec", fec]
        send = ["tx", folder / f"{fec}.json", *files[fec], *coding, "--iq"]
        run_command(*send, folder / f"{fec}.cf32").check_returncode()
        take_turns(f"{fec}: tx", fec, [*send, os.devnull])
    for name, job in JOBS.items():
        if job.fec not in kinds:
            continue
        design, saved = designs[job.fec], folder / f"{job.fec}.json"
        sent = folder / f"{job.fec}.cf32"
        sent = through_room(sent, design, job.room) if job.room else sent
        impair(sent, heard, mean_level_db(design), job)
        known = [f"--know={m}={files[job.fec][m - 1]}" for m in design.receiver(job.receiver).knows]
        listen = ["rx", saved, "--receiver", job.receiver, *known, "--iq", heard, "--out", out]
        take_turns(name, job.fec, listen, int(not job.succeeds))
        if name == ALSO_IN_A_FLOWGRAPH:
            take_turns("the same in a flowgraph", job.fec, [saved, heard], 0, IN_A_FLOWGRAPH)
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--frames", type=int, default=100, help="in the short stream; each needs 10 MB of disk"
    )
    parser.add_argument("--tries", type=int, default=5, help="on the long stream")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="that has been built")
    kinds = ["cc", "ldpc", "schedule"]
    parser.add_argument("--only", choices=kinds, nargs="+", default=kinds)
    options = parser.parse_args()
    builds: dict[str, list[object]] = {"this": [sys.executable]}
    if options.against:
        builds["other"] = [options.against / "scripts/run", "python3"]
    with tempfile.TemporaryDirectory() as folder:
        short = measure(options.frames, Path(folder), builds, 1, options.only)
        long = measure(10 * options.frames, Path(folder), builds, options.tries, options.only)
    rows = []
    for (name, build), tries in long.items():
        samples, seconds, cpu_seconds, megabytes, bits = np.median(tries, axis=0)
        ratio = ""
        if build == "this" and (theirs := long.get((name, "other"))):
            ratios = [other.seconds / own.seconds for own, other in zip(tries, theirs, strict=True)]
            ratio = f"{np.median(ratios):.2f}"
        rates = f"{samples / seconds / 1e6:.0f}", ratio, f"{bits / seconds / 1e6:.1f}"
        peaks = f"{short[name, build][0].megabytes:.0f}", f"{megabytes:.0f}"
        rows.append([name, build, *rates, f"{cpu_seconds / samples * 1e9:.1f}", *peaks])
    headings = ["job", "build", "Msample/s", "to the other", "Mbit/s", "CPU ns/sample"]
    headings += ["MB, short", "MB, long"]
    print(format_table(headings, rows))


if __name__ == "__main__":
    main()
