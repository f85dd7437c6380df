"""The HackRF flowgraphs run on the test driver. The USRP's would look for a radio, and never do."""

import ast
import functools
import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

from support.grc import ROOT, compile_flowgraph
from support.soapy import driver_settings, soapy_environment

RUN = """
import json, os, sys
import pmt
from gnuradio import blocks
from support.endpoints import wait_until

name, path = sys.argv[1:]
names = {"__name__": name, "__file__": path}
exec(open(path).read().replace("'driver=hackrf'", "'driver=filehackrf'"), names)
if name == "hackrf_tx":
    top = names[name](device="file=air", frequency=915e6, gain=12)
    enough = lambda: os.path.exists("air") and os.path.getsize("air") > 3 << 20
else:
    application = names["Qt"].QApplication([])
    top, stats = names[name](device="file=air", frequency=915e6), blocks.message_debug()
    top.msg_connect(top.receiver, "stats", stats, "store")
    enough = lambda: stats.num_messages() >= 5
top.start()
wait_until(enough)
top.stop()
top.wait()
if name == "hackrf_rx":
    frames = [pmt.to_python(stats.get_message(i)) for i in range(5)]
    with open("frames.json", "w") as file:
        json.dump([[f["position"], f["crc_ok"], f["bit_errors"]] for f in frames], file)
"""


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    @functools.cache
    def program(name):
        return compile_flowgraph(ROOT / "examples" / f"{name}.grc", tmp_path_factory.mktemp(name))

    return program


def test_the_hackrf_examples_carry_frames_from_the_first(compiled, tmp_path):
    environment = soapy_environment() | {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path)}
    environment["PYTHONPATH"] += f":{ROOT / 'tests'}"
    for name in "hackrf_tx", "hackrf_rx":
        command = [sys.executable, "-c", RUN, name, compiled(name)]
        result = subprocess.run(
            command, env=environment, capture_output=True, text=True, timeout=200
        )
        assert result.returncode == 0, result.stderr
    frames = json.loads((tmp_path / "frames.json").read_text())
    assert frames == [[position, True, 0] for position in range(5)]
    sent = driver_settings("air", "tx")
    assert (sent["VGA"], sent["AMP"], sent["frequency"]) == (12, 0, 914.5e6)


@pytest.mark.parametrize("name", ["usrp_tx", "hackrf_tx"])
def test_a_transmitter_stops_before_starting_unless_given_a_frequency(name, compiled):
    program = compiled(name).read_text()
    assert "frequency=0" in program
    assert "self.connect((self.padding, 0), (self.radio, 0))" in program
    assert program.index("    snippets_main_after_init(tb)") < program.index("tb.start()")

    snippets = [node for node in ast.parse(program).body if "snip" in getattr(node, "name", "")]
    names = {"sys": sys}
    exec(ast.unparse(snippets), names)
    names["snippets_main_after_init"](SimpleNamespace(frequency=915e6))
    for mistake in 0, 915:
        with pytest.raises(SystemExit, match="Set the frequency"):
            names["snippets_main_after_init"](SimpleNamespace(frequency=mistake))
