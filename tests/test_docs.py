"""Runs what the manual tells people to run."""

import re
import shlex
import shutil
import subprocess
import sys
import textwrap

import matplotlib
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.cli.main import COMMANDS, build_parser

from support.grc import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def code_blocks(page):
    fenced = re.findall(r"^ *```(\w+)\n(.*?)^ *```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [(language, textwrap.dedent(code)) for language, code in fenced]


@every_page
def test_its_commands_and_snippets_work(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    # Or every page would list the fonts again in its new home.
    monkeypatch.setenv("MPLCONFIGDIR", matplotlib.get_cachedir())
    monkeypatch.setenv("HOME", str(tmp_path))
    runners = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
    for language, code in code_blocks(page):
        if language in runners:
            command = [*runners[language], code]
            result = subprocess.run(
                command, cwd=tmp_path, capture_output=True, text=True, timeout=300
            )
            assert result.returncode == 0, f"{code}\n{result.stdout}\n{result.stderr}"
        elif language in ("yaml", "csv"):
            assert ic.parse_problem(code).receivers
        elif language == "console":
            for line in re.findall(
                r"^\$ gr_indexcoding (.*)", code.replace("\\\n", ""), re.MULTILINE
            ):
                assert build_parser().parse_args(shlex.split(line, comments=True)).run


@every_page
def test_its_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_page_command_and_public_name_is_covered():
    assert all(f"docs/{page.name}" in PAGES[0].read_text() for page in PAGES[1:])
    assert all(f"| `{name}" in (ROOT / "docs/command-line.md").read_text() for name in COMMANDS)
    manual = "\n".join(page.read_text() for page in PAGES)
    assert [name for name in ic.__all__ if not re.search(rf"[`.]{name}\b", manual)] == []
