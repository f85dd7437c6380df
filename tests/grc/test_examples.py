"""The examples, compiled and run."""

import json
import os
import re
import subprocess
import sys

import numpy as np
import pytest
import yaml
from gnuradio import indexcoding as ic
from scipy.stats import norm

from support.grc import EXAMPLES, ROOT, example_program
from support.theory import two_point_fading_rate

# Moves the slider, and prints what the panels show once their window holds nothing older.
LIVE = """
import json, runpy, sys, time
from PyQt5 import Qt
application = Qt.QApplication([])
graph = runpy.run_path(sys.argv[1])[sys.argv[2]]()
graph.show()
watcher = graph.view._watcher
graph.throttle.set_sample_rate(1e9)
graph.start()
for snr_db in map(float, sys.argv[3:]):
    graph.set_esn0_db(snr_db)
    end = watcher.nitems_read(0) + 750_000
    while watcher.nitems_read(0) < end:
        time.sleep(0.01)
    graph.grab()
    sent = graph.source._messages or [b""] * len(watcher.watches)
    intact = [watch.picture() == picture for watch, picture in zip(watcher.watches, sent)]
    captions = [label.text() for label in graph.view.widget().findChildren(Qt.QLabel)]
    print("shown", json.dumps([graph.view.rates(), intact, captions]))
graph.stop()
graph.wait()
"""


def output_of(name, *arguments):
    command = [sys.executable, example_program(name), *arguments]
    return subprocess.check_output(command, text=True, timeout=120, cwd="/")


def error_rates(name, *arguments):
    counts = re.findall(r"(R\d+): (\d+) errors in (\d+) bits", output_of(name, *arguments))
    return {receiver: (int(errors) / int(bits), int(bits)) for receiver, errors, bits in counts}


def shown(name, home, *snrs_db):
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(home)}
    command = [sys.executable, "-c", LIVE, example_program(name), name, *map(str, snrs_db)]
    output = subprocess.check_output(command, env=environment, text=True, timeout=120, cwd=home)
    return map(json.loads, re.findall("shown (.*)", output))


def opposite_points(esn0_db):
    return norm.sf(np.sqrt(2 * 10 ** (esn0_db / 10)))


def blocks_of(name):
    return yaml.safe_load((ROOT / f"examples/{name}.grc").read_text())["blocks"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_example_compiles_and_is_listed(path):
    program = example_program(path.stem).read_text()
    assert "indexcoding." in program
    compile(program, path.name, "exec")
    assert f"`{path.name}`" in (ROOT / "docs/grc.md").read_text()


def test_the_loopback_shows_the_gain():
    rates = error_rates("loopback", "-e", "4")
    assert rates["R1"] == (pytest.approx(opposite_points(4), rel=0.15), 100000)
    assert rates["R4"][0] > 5 * rates["R1"][0]


def test_the_tutorial_gives_the_loopbacks_snippet():
    (code,) = (b["parameters"]["code"] for b in blocks_of("loopback") if b["id"] == "snippet")
    tutorial = (ROOT / "docs/tutorial.md").read_text()
    assert all(line.strip() in tutorial for line in code.splitlines())


def test_twenty_receivers_take_two_blocks_for_each_that_is_watched():
    rates = error_rates("twenty_receivers", "-e", "4")
    assert len(blocks_of("twenty_receivers")) == 5 + 2 * len(rates)
    assert {bits for _, bits in rates.values()} == {100000}
    problem = ic.parse_problem(blocks_of("twenty_receivers")[0]["parameters"]["problem"])
    design = ic.design(problem, "qam", bits_per_symbol=4)
    assert len(design.receivers) == 20 and design.is_split
    for name, (rate, _) in rates.items():
        assert rate == pytest.approx(ic.theory_error_rate(design, name, 4), rel=0.1)


def test_gnu_radios_fading_model_agrees_with_theory():
    strong, weak = re.findall(r"rate (\S+) in 1000000 bits, theory (\S+)", output_of("fading"))
    assert float(strong[0]) == pytest.approx(two_point_fading_rate(15, None), rel=0.1)
    assert float(weak[0]) == pytest.approx(float(weak[1]), rel=0.1)


def test_each_ofdm_carrier_errs_as_its_gain_predicts():
    carriers = np.r_[-24:0, 1:25]
    echoes = {0: 0.8, 2: 0.48j, 5: -0.36}
    gains = sum(tap * np.exp(-2j * np.pi * carriers * delay / 64) for delay, tap in echoes.items())
    expected = opposite_points(6 + 20 * np.log10(abs(gains))).mean()
    assert error_rates("ofdm", "-e", "6") == {"R1": (pytest.approx(expected, rel=0.06), 96000)}


def test_gr_fec_corrects_what_the_demapper_gets_wrong():
    assert ic.theory_error_rate(ic.design(ic.example("5b")), "R2", 5) > 0.03
    rate, bits = error_rates("gr_fec", "-e", "5")["R2"]
    assert rate < 1e-4 and bits == 50 * 2048
    assert error_rates("gr_fec", "-e", "0")["R2"][0] > 0.02


def test_the_live_rates_follow_the_slider(tmp_path):
    (noisy, _, captions), (clean, _, _) = shown("live_gain", tmp_path, 3, 28)
    assert noisy["R1"] == pytest.approx(opposite_points(3), rel=0.1)
    assert 2 * noisy["R1"] < noisy["R2"] < noisy["R5"] / 2
    assert set(clean.values()) == {0}
    assert captions[1] == "<b>R2</b> knows 3 of 5 messages<br>4 of 16 points left"


def test_the_lecture_is_clean_with_side_information_and_snow_without(tmp_path):
    ((rates, intact, _),) = shown("lecture", tmp_path, 13)
    assert intact[0] and not intact[5]
    assert rates["R6"] > 0.05


def test_the_radio_examples_share_a_design_file():
    for name in "hackrf_tx", "hackrf_rx", "usrp_tx", "usrp_rx":
        program = example_program(name).read_text()
        assert "load_design(indexcoding.locate('example1.json'" in program
    assert ic.load_design(ROOT / "examples/example1.json").receivers == ic.example(1).receivers
