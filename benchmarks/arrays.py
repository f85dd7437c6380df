"""Times the array functions on a million symbols, beside the C++ that they call.

The C++ gets the same arrays unchecked, and writes to memory that it has used before.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.blocks.native import native, native_design

COUNT = 10**6
VARIANCE = 0.05


def seconds(call: Callable[[], object]) -> float:
    start = time.thread_time()
    call()
    return time.thread_time() - start


def cell(function: Callable[[], object], kernel: Callable[[], object]) -> str:
    turns = [(seconds(function), seconds(kernel)) for _ in range(15)]
    ratio = statistics.median(bare / whole for whole, bare in turns)
    return f"{COUNT / min(turns)[0] / 1e6:.0f} ({ratio:.2f}x)"


def main() -> None:
    design = ic.design(ic.example(1), modulation="qam")
    compiled, rng = native_design(design), np.random.default_rng(1)
    bits = rng.integers(2, size=(design.messages, COUNT), dtype=np.uint8)
    noise = rng.normal(scale=np.sqrt(VARIANCE / 2), size=2 * COUNT).view(complex)
    symbols = (ic.modulate(design, bits) + noise).astype(np.complex64)

    print(f"Example 1 on {design}. Msymbol/s, with the ratio to the C++ alone.\n")
    for name in ("encode", "modulate"):
        function = partial(getattr(ic, name), design, bits)
        kernel = partial(getattr(native, name), compiled, list(bits), COUNT, function())
        print(f"{name}: {cell(function, kernel)}")

    rules = dict.fromkeys(("nearest", "ml"), ic.demodulate)
    rules |= dict.fromkeys(("exact", "max-log"), ic.soft_demodulate)
    print(f"\n| | {' | '.join(rules)} |\n|---|{'--:|' * len(rules)}")
    for name in ("R1", "R2", "R7"):
        known = {message: bits[message - 1] for message in design.receiver(name).knows}
        cells = []
        for rule, demodulate in rules.items():
            function = partial(demodulate, design, name, symbols, known, VARIANCE, rule=rule)
            given = symbols, None, list(known.values()), False, list(function().values())
            kernel = partial(native.demodulate, compiled, name, rule, VARIANCE, COUNT, *given)
            cells.append(cell(function, kernel))
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
