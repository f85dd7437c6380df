import os
import re

import pytest

from support.command import run_command
from support.grc import ROOT
from support.problems import FIXTURES

DESIGN = FIXTURES / "design_v1.json"


def test_the_version_is_the_projects():
    version = re.search(r"indexcoding VERSION ([0-9.]+)", (ROOT / "CMakeLists.txt").read_text())[1]
    result = run_command("--version")
    assert result.returncode == 0
    assert result.stdout.startswith(f"gr-indexcoding {version}, ")


@pytest.fixture
def homeless(tmp_path):
    """No user, root included, can make a folder below a file."""
    (tmp_path / "file").touch()
    home = tmp_path / "file/home"
    return {"cwd": tmp_path, "env": os.environ | {"HOME": str(home), "XDG_CACHE_HOME": str(home)}}


def test_commands_run_without_a_writable_home(homeless):
    for arguments in (
        ["tx", DESIGN, "--test", "--frames", 2, "--iq", "air.cf32"],
        ["rx", DESIGN, "--receiver", "R1", "--test", "--iq", "air.cf32"],
        ["simulate", DESIGN, "--esn0", 3],
        ["demo", "--esn0", 30],
    ):
        result = run_command(*arguments, **homeless)
        assert result.returncode == 0, result.stderr


def test_doctor_names_an_unwritable_home(homeless):
    result = run_command("doctor", **homeless)
    assert result.returncode == 1
    assert re.findall(r"^FAIL +(\w+)", result.stdout, re.MULTILINE) == ["home"]
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [["report", "\x1b[2J.json"], ["minrank", "\x1b[2J.txt"], ["doctor", "\x1b[2J"]],
)
def test_control_characters_never_reach_the_terminal(arguments):
    result = run_command(*arguments)
    assert result.returncode == 2
    assert "\\x1b[2J" in result.stderr
    assert "\x1b" not in result.stderr
