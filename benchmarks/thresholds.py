"""The Es/N0 at which nine frames in ten cross the whole link, for Example 1 with LDPC.

The channel has a carrier offset of 5% of the symbol rate, a clock offset of 50 ppm, a DC offset as
large as the signal, and a phase that walks 0.003 rad RMS a symbol.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

import numpy as np
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.metrics.in_turn import threshold_in_turn
from gnuradio.indexcoding.support.table import format_table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.impairments import Air, noise
from support.link import example_design, transmit

SPS = 2
NAMES = [f"R{number}" for number in range(1, 8)]
RATES = ["1/5", "1/4", "1/3", "1/2", "2/3", "4/5", "9/10"]


def play(samples: np.ndarray, *chain: gr.basic_block) -> None:
    with tempfile.NamedTemporaryFile() as file:
        samples.tofile(file.name)
        graph = gr.top_block()
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, file.name), *chain)
        graph.run()


class Broadcast:
    def __init__(self, modulation: str, frames: int, rate: str = "1/2", **options: int) -> None:
        self.design, self.frames, self.rate = example_design(modulation), frames, Fraction(rate)
        sent = transmit(
            self.design, test=True, frames=frames, code_rate=rate, samples_per_symbol=SPS, **options
        )
        rng = np.random.default_rng(1)
        self.signal = Air.worst(None, rng, dc=0, level_db=0).carry(sent, rng, SPS)
        self.noise = noise(len(self.signal), rng) * np.float32(SPS**0.5)

    def limit(self, name: str) -> float:
        return threshold_in_turn(self.design, self.design.receiver(name), [float(self.rate)] * 7)

    def through(self, profile: str, seed: int = 0) -> np.ndarray:
        """At unit power, with the DC offset on top."""
        with tempfile.NamedTemporaryFile() as echoed:
            sink = blocks.file_sink(gr.sizeof_gr_complex, echoed.name)
            play(self.signal, ic.room_channel(profile, seed, samples_per_symbol=SPS), sink)
            sink.close()
            signal = np.fromfile(echoed.name, np.complex64)
        return signal / np.sqrt(np.mean(np.abs(signal) ** 2)) + np.complex64(1j)

    def threshold(
        self, name: str, signal: np.ndarray, first_step: float = 0.8, precision: float = 0.06
    ) -> float:
        receiver = ic.receiver(self.design, name, test=True, samples_per_symbol=SPS)

        def works(esn0_db: float) -> bool:
            heard = signal + self.noise[: len(signal)] * np.float32(10 ** (-esn0_db / 20))
            before = receiver.progress().good_frames
            play(heard, receiver)
            return receiver.progress().good_frames - before >= 0.9 * self.frames

        low, step = self.limit(name) + 0.3, first_step
        while not works(low + step):
            low, step = low + step, 2 * step
            if low > 40:
                return np.inf
        while step > precision:
            step /= 2
            low += step * (not works(low + step))
        return low + step


def row(title: str, values: Iterable[float]) -> list[str]:
    return [title, *(f"{value:.1f}" for value in values)]


def on_a_cable(options: argparse.Namespace) -> str:
    rows = []
    for modulation in "psk", "qam":
        air = Broadcast(modulation, options.frames)
        signal = air.through("flat")
        rows.append(row(f"{modulation}, limit", map(air.limit, NAMES)))
        rows.append(row(f"{modulation}, link", (air.threshold(name, signal) for name in NAMES)))
    return format_table(["rate 1/2", *NAMES], rows)


def in_rooms(options: argparse.Namespace) -> str:
    rows = []
    for modulation in "psk", "qam":
        air = Broadcast(modulation, 10, payload_symbols=2 * 16800)
        for profile in "indoor-b", "eva":
            signals = (air.through(profile, seed) for seed in range(options.draws))
            found = [[air.threshold(name, s, 1.6, 0.11) for name in NAMES] for s in signals]
            rows.append(row(f"{modulation}, {profile}, median", np.median(found, axis=0)))
            rows.append(row(f"{modulation}, {profile}, worst", np.max(found, axis=0)))
    return format_table([f"rate 1/2, {options.draws} draws", *NAMES], rows)


def by_rate(options: argparse.Namespace) -> str:
    columns = []
    for rate in RATES:
        long = Broadcast("psk", options.frames // 2, rate)
        short = Broadcast("psk", 100, rate, payload_symbols=960)
        signals = [(air, air.through("flat")) for air in (long, short)]
        columns.append([])
        for name in "R1", "R7":
            columns[-1] += [long.limit(name), *(air.threshold(name, s) for air, s in signals)]
    kinds = "limit", "long frames", "one block of 960"
    titles = [f"{name}, {kind}" for name in ("R1", "R7") for kind in kinds]
    return format_table(["psk", *RATES], list(map(row, titles, np.transpose(columns))))


def main() -> None:
    tables = {"awgn": on_a_cable, "rooms": in_rooms, "rates": by_rate}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", choices=tables, help="only this one")
    parser.add_argument("--frames", type=int, default=40, help="long frames at each Es/N0")
    parser.add_argument("--draws", type=int, default=5, help="of each room")
    options = parser.parse_args()
    for name in [options.table] if options.table else tables:
        print(tables[name](options), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
