"""Measures the Es/N0 that Example 1's receivers need in rooms, against an ideal linear equaliser.

A threshold is where 90% of frames arrive. Each frame gets an Es/N0 of its own, and a logistic curve
is fitted to those that arrive. The ideal is the Es/N0 at which a linear MMSE equaliser that was
told the channel gives the SINR of that receiver's threshold without echoes.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from gnuradio.indexcoding.support.table import format_table
from numpy.typing import NDArray

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.link import example_design, transmit
from support.rooms import THREE_TAPS, Room

RECEIVERS = ("R1", "R2", "R7")
WALKING = {"symbol_rate": 5e5, "doppler_hz": 10}
ROOMS = {
    "indoor B": ("indoor-b", {}),
    "EVA": ("eva", {}),
    "three taps, walking": (THREE_TAPS, WALKING),
    "indoor B, walking": ("indoor-b", WALKING),
}
ROUGH_FRAMES = 20
# A draw has a deep notch for a receiver if the ideal linear equaliser loses this much there.
DEEP_NOTCH_DB = 3


def ninety_per_cent(levels: NDArray, arrived: NDArray) -> float:
    """By the likeliest logistic curve."""
    middles = np.arange(levels.min() - 1, levels.max() + 1, 0.02)[:, None, None]
    widths = np.geomspace(0.03, 1.5, 30)[:, None]
    costs = np.logaddexp(0, np.where(arrived, 1, -1) * (middles - levels) / widths).sum(axis=2)
    middle, width = np.unravel_index(costs.argmin(), costs.shape)
    return float(middles[middle, 0, 0] + np.log(9) * widths[width, 0])


def excess(room: Room, name: str, base: NDArray, lowest: float, highest: float) -> float:
    """The threshold over `base`, which has an Es/N0 for each frame."""
    rough = np.linspace(highest, lowest, ROUGH_FRAMES)
    passed = room.arrived(name, base[:ROUGH_FRAMES] + rough).mean()
    fine = highest - passed * (highest - lowest) + np.linspace(1.8, -0.6, room.frames)
    return ninety_per_cent(fine, room.arrived(name, base + fine))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=50, help="a fifth as many rooms walk")
    parser.add_argument("--frames", type=int, default=60, help=f"{ROUGH_FRAMES} or more")
    parser.add_argument("--fec", choices=("cc", "ldpc"), default="cc")
    arguments = parser.parse_args()
    design, frames = example_design(), max(arguments.frames, ROUGH_FRAMES)
    one_block = {"payload_symbols": 16800} if arguments.fec == "ldpc" else {}
    sent = transmit(design, test=True, frames=frames, fec=arguments.fec, **one_block)

    cables = [Room(design, sent, frames, "flat", seed) for seed in range(7)]
    plain = {
        name: np.mean([excess(cable, name, np.zeros(frames), -3, 16) for cable in cables])
        for name in RECEIVERS
    }
    print("Without echoes:", ", ".join(f"{name} {db:.2f} dB" for name, db in plain.items()))

    rows = []
    for title, (profile, options) in ROOMS.items():
        results: dict[str, list[tuple[float, float]]] = {name: [] for name in RECEIVERS}
        for seed in range(-(-arguments.draws // 5) if options else arguments.draws):
            room = Room(design, sent, frames, profile, seed, **options)
            for name, found in results.items():
                ideal = room.ideal(plain[name])
                found.append((excess(room, name, ideal, -7, 3), ideal.mean() - plain[name]))
        for name, found in results.items():
            over, cost = np.array(found).T
            deep = over[cost > DEEP_NOTCH_DB] if not options else over[:0]
            figures = [f"{db:+.1f}" for db in np.quantile(over, [0.5, 0.9, 1])]
            gain = f"{np.median(deep):+.1f} ({len(deep)})" if len(deep) else ""
            rows.append([title, name, len(over), *figures, gain])
    print("\nThreshold over the ideal linear equaliser's, in dB")
    titles = ["room", "receiver", "draws", "median", "9 in 10", "worst", "deep notches (draws)"]
    print(format_table(titles, rows, 2))


if __name__ == "__main__":
    main()
