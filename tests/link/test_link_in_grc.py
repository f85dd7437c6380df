import re
import subprocess
import sys

import pytest

from support.grc import ROOT, Editor, example_program


def test_the_example_serves_the_receivers_with_side_information():
    command = [sys.executable, example_program("link_loopback")]
    output = subprocess.check_output(command, text=True, timeout=60)
    assert "R1: x1 arrived intact" in output
    assert "R2: x2 arrived intact" in output
    assert "x7 is incomplete" in output
    assert float(re.findall(r"Es/N0: (\S+) dB", output)[0]) == pytest.approx(8, abs=0.5)


def test_the_example_tells_of_real_files_too(tmp_path, capsys):
    paths = [str(tmp_path / f"{m}.txt") for m in range(1, 8)]
    for path in paths:
        with open(path, "w") as file:
            file.write(path[-5:] * 400)
    editor = Editor().load(ROOT / "examples/link_loopback.grc")
    editor.set(editor.graph.get_block("messages"), value=paths)
    program = editor.build(tmp_path)
    program.run()
    exec(editor.graph.get_block("summary").params["code"].value, {"self": program})
    lines = capsys.readouterr().out.splitlines()[-3:]
    assert lines[:2] == ["R1: x1 arrived intact", "R2: x2 arrived intact"]
    assert "x7 is incomplete" in lines[2]


def linked(folder, sending, receiving):
    """The transmitter and the receiver of a program that has run."""
    editor = Editor()
    sender = editor.add("indexcoding_transmitter", id="sender", **sending)
    listener = editor.add("indexcoding_receiver", id="listener", **receiving)
    editor.graph.connect(sender.sources[0], listener.sinks[0])
    editor.update()
    program = editor.build(folder)
    program.run()
    return program.sender, program.listener


def test_the_default_blocks_run_in_test_mode(tmp_path):
    counts = linked(tmp_path, {"frames": 3}, {"receiver": "R2"})[1].counts()
    assert (counts["bits"], counts["bit_errors"]) == (9216, 0)


def test_ldpc_rates_and_names_reach_the_link(tmp_path):
    (tmp_path / "seventh.txt").write_bytes(b"seven" * 500)
    files = [b""] * 6 + [str(tmp_path / "seventh.txt")]
    sending = {"mode": "files", "files": files, "repeat": 1, "fec": "ldpc", "payload_symbols": 4000}
    receiving = {"mode": "files", "receiver": 7, "names": True, "max_frequency_offset": 0.5}
    frames = []
    for name, rate in ("fast", "4/5"), ("slow", "1/2, 1/2, 1/2, 1/2, 1/2, 1/2, 1/4"):
        folder = {"directory": tmp_path / name}
        sender, _ = linked(tmp_path, sending | {"code_rate": rate}, receiving | folder)
        assert (tmp_path / name / "seventh.txt").read_bytes() == b"seven" * 500
        frames.append(sender.frames())
    assert frames[1] > 2 * frames[0]


@pytest.mark.parametrize(
    ("key", "settings", "cause"),
    [
        ("transmitter", {"mode": "files", "files": ["a", "b"]}, "has 7 messages"),
        ("transmitter", {"sps": 1}, "from 2 to 64"),
        ("transmitter", {"fec": "ldpc", "code_rate": 1}, "from 1/5 to 9/10"),
        ("receiver", {"receiver": "R9"}, "no receiver 'R9'"),
        ("receiver", {"receiver": "R6", "mode": "files"}, "nothing is given for x3"),
        ("receiver", {"mode": "files", "side_information": ["a"]}, "must map message numbers"),
        ("receiver", {"max_frequency_offset": 3}, "from 0 to 2"),
    ],
)
def test_a_wrong_setting_is_explained_on_the_block(key, settings, cause):
    block = Editor().add(f"indexcoding_{key}", **settings)
    assert cause in " ".join(block.get_error_messages())
