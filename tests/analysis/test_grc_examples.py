"""The fading and live examples, compiled and run."""

import os
import re
import subprocess
import sys

import pytest
from scipy import stats

from support.grc import ROOT, Editor, compile_flowgraph
from support.theory import two_point_fading_rate

# Moves the slider, and prints each receiver's error rate over the next 200000 bits.
DRIVER = """
import time
from PyQt5 import Qt
from live_gain import live_gain
application = Qt.QApplication([])
graph = live_gain()
meters = graph.rate_r1, graph.rate_r2, graph.rate_r5
def count(bits):
    for meter in meters:
        meter.reset()
    while min(meter.bits() for meter in meters) < bits:
        application.processEvents()
        time.sleep(0.01)
    return [meter.rate() for meter in meters]
graph.start()
for snr_db in 3, 28:
    graph.set_esn0_db(snr_db)
    count(200000)
    print("rates", *count(200000), flush=True)
graph.stop()
graph.wait()
"""


def test_gnu_radios_fading_model_agrees_with_theory(tmp_path):
    program = compile_flowgraph(ROOT / "examples/fading.grc", tmp_path)
    output = subprocess.check_output([sys.executable, program], text=True, timeout=120)
    strong, weak = re.findall(r"error rate (\S+) in 1000000 bits, theory (\S+)", output)
    assert float(strong[0]) == pytest.approx(two_point_fading_rate(15, None), rel=0.1)
    assert float(weak[0]) == pytest.approx(float(weak[1]), rel=0.1)


def test_the_live_rates_follow_the_slider(tmp_path):
    program = compile_flowgraph(ROOT / "examples/live_gain.grc", tmp_path)
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path)}
    script = f"import sys; sys.path.insert(0, {str(program.parent)!r}){DRIVER}"
    output = subprocess.check_output(
        [sys.executable, "-c", script], env=environment, text=True, timeout=120
    )
    noisy, clean = ([*map(float, line.split())] for line in re.findall("rates (.*)", output))
    assert noisy[0] == pytest.approx(stats.norm.sf((2 * 10**0.3) ** 0.5), rel=0.1)
    assert 2 * noisy[0] < noisy[1] < noisy[2] / 2
    assert clean == [0, 0, 0]


def test_the_error_rate_block_checks_its_settings():
    editor = Editor()
    block = editor.add("indexcoding_error_rate")
    editor.terminate(block)
    assert block.is_valid()
    editor.set(block, interval=0)
    assert not block.is_valid()
