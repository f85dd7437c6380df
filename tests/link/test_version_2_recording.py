"""Every later release must decode these recordings. Never make them again to mend a failure."""

import numpy as np
import pytest
from gnuradio import indexcoding as ic

from support.link import known_to, receive
from support.problems import FIXTURES

# Both are at 2 samples a symbol and Es/N0 = 25 dB, with offsets in carrier, clock and DC.
# "split" has three symbols to a codeword, and the rates 1/4, 1/2 and 3/4 in turn.
# "planned" has its plan's rates, and is a second pass: it holds nothing but repair blocks.
MESSAGES = {
    "split": [b"Message %d. " % m * (m % 4) for m in range(1, 13)],
    "planned": [bytes(range(m, 256, m))[:210] for m in range(1, 8)],
}


@pytest.mark.parametrize(
    ("kind", "number"), [("split", 1), ("split", 6), ("split", 11), ("planned", 1), ("planned", 7)]
)
def test_the_version_2_recordings_decode(tmp_path, kind, number):
    design, name = ic.load_design(FIXTURES / f"design_v2_{kind}.json"), f"R{number}"
    samples = np.fromfile(FIXTURES / f"link_v2_{kind}.ci8", np.int8) / np.float32(128)
    known = known_to(design, name, MESSAGES[kind])
    receiver = ic.receiver(design, name, known, tmp_path, samples_per_symbol=2, names=True)
    receive(samples.view(np.complex64), receiver)
    assert (tmp_path / f"{number}.txt").read_bytes() == MESSAGES[kind][number - 1]
