import subprocess
import sys

import pytest

from support.grc import ROOT, Editor, compile_flowgraph


def test_the_example_serves_the_receivers_with_side_information(tmp_path):
    program = compile_flowgraph(ROOT / "examples/link_loopback.grc", tmp_path)
    output = subprocess.check_output([sys.executable, program], text=True, timeout=60)
    assert "R1: x1 arrived intact" in output
    assert "R2: x2 arrived intact" in output
    assert "x7 is incomplete" in output
    assert "snr_db" in output


def test_the_default_blocks_run_in_test_mode(tmp_path):
    editor = Editor()
    sender = editor.add("indexcoding_transmitter", frames=3)
    listener = editor.add("indexcoding_receiver", id="listener", receiver="R2")
    editor.add("snippet", section="main_after_stop", code="print(self.listener.counts())")
    editor.graph.connect(sender.sources[0], listener.sinks[0])
    editor.update()
    program = compile_flowgraph(editor.save(tmp_path / "edited.grc"), tmp_path)
    output = subprocess.check_output([sys.executable, program], text=True, timeout=60)
    assert "'bits': 9216, 'bit_errors': 0" in output


@pytest.mark.parametrize(
    ("key", "settings", "cause"),
    [
        ("transmitter", {"mode": "files", "files": ["a", "b"]}, "has 7 messages"),
        ("transmitter", {"sps": 1}, "from 2 to 64"),
        ("receiver", {"receiver": "R9"}, "no receiver 'R9'"),
        ("receiver", {"receiver": "R6", "mode": "files"}, "nothing is given for x3"),
        ("receiver", {"mode": "files", "side_information": ["a"]}, "must map message numbers"),
    ],
)
def test_a_wrong_setting_is_explained_on_the_block(key, settings, cause):
    block = Editor().add(f"indexcoding_{key}", **settings)
    assert cause in " ".join(block.get_error_messages())
