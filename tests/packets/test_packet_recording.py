"""Packets as release 1.1 sent them. The fixture is never to be remade."""

import numpy as np
from gnuradio import indexcoding as ic

from support.packets import heard
from support.problems import FIXTURES

# x2's second packet spans two frames, and x3 to x6 are silent.
PACKETS = {1: [b"known to R2"], 2: [b"a", b"index coding " * 7, b"z"], 7: [b"\0", b"\xff" * 20]}


def test_a_recording_of_packets_still_opens():
    samples = (np.fromfile(FIXTURES / "packets_v2.ci8", np.int8) / np.float32(128)).view("c8")
    design = ic.load_design(FIXTURES / "design_v1.json")
    for message in 2, 7:
        listener = heard(samples, design, f"R{message}", PACKETS, samples_per_symbol=2)
        assert (listener.packets(message), listener.block.problems()) == (PACKETS[message], [])
