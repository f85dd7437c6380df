"""`design`, `minrank` and `report`."""

import json
import os
import pty
import signal
import subprocess
import termios

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.cli.main import main

from support.command import COMMAND, call_command, run_command
from support.grc import ROOT
from support.problems import figures
from support.ranked_problems import problem_with_ranks

EXAMPLE = ROOT / "examples/example1.yaml"


def test_a_saved_design_is_reported_as_a_table_and_as_json(tmp_path):
    path = tmp_path / "design.json"
    made = run_command("design", EXAMPLE, "-o", path, "--modulation", "qam", "--priority", "R2,R1")
    assert ic.load_design(path) == ic.design(ic.example(1), "qam", priority=["R2", "R1"])
    assert call_command("report", path).stdout == made.stdout
    printed = " ".join(made.stdout.split())
    assert "wants knows S eta rank R1 x1 x2-x7 y2-y4 1 1 " in printed
    assert "bound proved R1 12.80 12.80 9.03 5.05 2 12.80 yes " in printed
    report = json.loads(call_command("report", path, "--json").stdout)
    assert report["length"] == 4
    assert [row["dmin2"] for row in report["receivers"]] == pytest.approx(
        [12.8, 6.4, 6.4, *[1.6] * 4]
    )


def test_minrank_prints_bounds_and_a_code():
    pentagon = ROOT / "examples/pentagon.txt"
    found = json.loads(call_command("minrank", pentagon, "--json").stdout)
    assert found["lower"] == found["upper"] == 3
    assert len(ic.Problem(ic.load_problem(pentagon).receivers, code=found["code"]).code) == 3
    assert "The minrank is 3 (proved)" in call_command("minrank", pentagon).stdout


def test_a_design_never_replaces_its_problem(tmp_path):
    path = tmp_path / "problem.yaml"
    path.write_bytes(EXAMPLE.read_bytes())
    result = call_command("design", path, "-o", path)
    assert (result.returncode, path.read_bytes()) == (2, EXAMPLE.read_bytes())


def test_a_long_search_shows_progress_and_ctrl_c_keeps_the_best_so_far(tmp_path):
    problem = problem_with_ranks(np.random.default_rng(0), 8, [2, 3, 3, 4, 5])
    receivers = [{"wants": r.wants, "knows": r.knows} for r in problem.receivers]
    source, output = tmp_path / "problem.json", tmp_path / "design.json"
    source.write_text(json.dumps({"receivers": receivers, "code": problem.code}))
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    command = [*COMMAND, "design", source, "-o", output, "--effort", "1000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, text=True) as process:
        os.close(terminal)
        shown = b""
        while b"of the budget" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.communicate(timeout=120)[0]
    os.close(screen)
    assert process.returncode == 130
    kept = ic.load_design(output)
    assert kept.provenance.interrupted
    assert figures(kept, "dmin2") >= figures(ic.design(problem, labelling="greedy"), "dmin2")


def test_an_example_is_planned_by_name_for_the_sizes_of_files(tmp_path):
    files = [tmp_path / f"x{message}" for message in range(1, 5)]
    for file, size in zip(files, (100, 300, 300, 300), strict=True):
        file.write_bytes(bytes(size))
    path, options = tmp_path / "plan.json", ["--snr", "-2,12,12,12", "--effort", "0.05"]
    made = call_command(
        "design", "5b", *options, "--margin", 1, "--files", *files, "--output", path
    )
    settings = {"snr_db": [-2, 12, 12, 12], "margin_db": 1, "sizes": [1, 3, 3, 3], "effort": 0.05}
    assert ic.load_design(path) == ic.design("5b", **settings)
    assert "time-sharing the coded bits" in made.stdout


def test_a_split_is_suggested_where_a_radio_gives_too_little(capsys):
    eight_alone = ",".join(f"({message}|-)" for message in range(1, 9))
    for options, suggested in ([], True), (["--bits-per-symbol", "4"], False):
        assert main(["design", eight_alone, "--labeling", "gray", *options]) == 0
        assert ("Try --bits-per-symbol 4" in capsys.readouterr().err) == suggested
