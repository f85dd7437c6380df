import os
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.cli.main import main
from gnuradio.indexcoding.radio import discovery

from support.command import run_command
from support.grc import ROOT

PACKAGE = Path(ic.__file__).parent


@pytest.fixture(autouse=True)
def searches(monkeypatch):
    """Stands in for the search for radios, and counts its calls."""
    calls = []

    def find_radios():
        calls.append(None)
        return SimpleNamespace(devices=["driver=hackrf"], obstacles=[])

    monkeypatch.setattr(discovery, "find_radios", find_radios)
    monkeypatch.setenv("GRC_BLOCKS_PATH", str(ROOT / "grc"))
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE.parents[1]))
    return calls


def fake_program(name, text, folder, monkeypatch):
    (folder / name).write_text(text)
    (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")


def test_a_sound_build_passes_and_radios_are_sought_only_when_asked(searches, capsys):
    assert main(["doctor"]) == 0
    assert "FAIL" not in capsys.readouterr().out
    assert not searches
    assert main(["doctor", "--radios"]) == 0
    assert "driver=hackrf" in capsys.readouterr().out


def test_the_fix_for_grc_works(monkeypatch, capsys):
    monkeypatch.delenv("GRC_BLOCKS_PATH")
    monkeypatch.delenv("PYTHONPATH")
    assert main(["doctor"]) == 1
    lines = capsys.readouterr().out.splitlines()
    fixes = [line.partition("fix:")[2] for line in lines if "fix:" in line]
    script = "\n".join([*fixes, str(PACKAGE.parents[2] / "bin/gr_indexcoding") + " doctor"])
    assert subprocess.run(["sh", "-c", script], capture_output=True).returncode == 0


def test_another_interpreter(tmp_path, monkeypatch, capsys):
    fake_program("grcc", "#!/opt/elsewhere/python3\n", tmp_path, monkeypatch)
    assert main(["doctor"]) == 1
    assert "/opt/elsewhere/python3 -m venv --system-site-packages" in capsys.readouterr().out


def test_another_pybind11(tmp_path, monkeypatch, capsys):
    fake_program("gnuradio-config-info", "#!/bin/sh\necho 2.4.3\n", tmp_path, monkeypatch)
    assert main(["doctor"]) == 1
    assert "but GNU Radio with 2.4.3" in capsys.readouterr().out


def test_a_compiled_module_that_does_not_load(tmp_path, monkeypatch):
    broken = tmp_path / "gnuradio/indexcoding"
    shutil.copytree(PACKAGE, broken, ignore=shutil.ignore_patterns("_native*", "__pycache__"))
    (broken / "_native.py").write_text("raise ImportError('referenced unknown base type')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    result = run_command("doctor")
    assert result.returncode == 1
    assert "built with another pybind11" in result.stdout
    assert "Traceback" not in result.stderr


def test_another_numpy(monkeypatch, capsys):
    installed = np.__version__
    monkeypatch.setattr(np, "__version__", "9.0.0")
    assert main(["doctor"]) == 1
    assert f"pip install numpy=={installed}" in capsys.readouterr().out
