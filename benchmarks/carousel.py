"""How long the version 2 carousel takes when a fifth of the frames are lost, and its memory.

The blocks, repairs and files are real. The signal is left out, so that large files are quick.
"""

import argparse
import resource
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.carousel import LOSSES, Sender, air_time


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(megabytes: float, losses: list[str], trials: int, folder: Path) -> list[str]:
    rng = np.random.default_rng(0)
    size = round(megabytes * 1e6)
    with (folder / "file").open("wb") as file:
        for start in range(0, size, 1 << 20):
            file.write(rng.bytes(min(1 << 20, size - start)))
    sender, cells = Sender(folder / "file"), []
    for loss in losses:
        times = []
        for _ in range(trials):
            times.append(air_time(sender, folder, loss, rng))
            (folder / "x1").unlink()
        cells.append(f"{np.mean(times):.2f} ({max(times):.2f})")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, nargs="+", default=[0.1, 1, 10])
    parser.add_argument("--loss", choices=LOSSES, nargs="+", default=list(LOSSES))
    parser.add_argument("--trials", type=int, default=10)
    arguments = parser.parse_args()
    print("Air time over the ideal, joining at a random moment: mean (worst)\n")
    print("| MB |", " | ".join(arguments.loss), "| peak memory, MB |")
    print("|---" * (len(arguments.loss) + 2) + "|")
    for megabytes in arguments.megabytes:
        with tempfile.TemporaryDirectory() as folder:
            cells = measure(megabytes, arguments.loss, arguments.trials, Path(folder))
        print(f"| {megabytes:g} |", " | ".join(cells), f"| {peak_megabytes():.0f} |", flush=True)


if __name__ == "__main__":
    main()
