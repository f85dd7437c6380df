import re
import subprocess
import sys

import pytest
from scipy.stats import norm

from support.grc import ROOT, compile_flowgraph


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.grc")), ids=lambda p: p.name)
def test_every_example_compiles(path, tmp_path):
    program = compile_flowgraph(path, tmp_path).read_text()
    assert "indexcoding." in program
    compile(program, path.name, "exec")


def test_the_loopback_shows_the_gain(tmp_path):
    program = compile_flowgraph(ROOT / "examples/loopback.grc", tmp_path)
    output = subprocess.check_output([sys.executable, program, "-e", "4"], text=True, timeout=60)
    errors = {name: int(n) for name, n in re.findall(r"(R\d): (\d+) errors in 100000", output)}
    # R1 chooses between two opposite points.
    assert errors["R1"] == pytest.approx(1e5 * norm.sf((2 * 10**0.4) ** 0.5), rel=0.15)
    assert errors["R4"] > 5 * errors["R1"]
