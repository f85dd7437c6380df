"""The rules of docs/architecture.md."""

import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest
import yaml
from gnuradio import indexcoding as ic
from gnuradio.indexcoding import blocks
from gnuradio.indexcoding.model.examples import EXAMPLES
from gnuradio.indexcoding.search.labellings import LABELLINGS

from support.grc import ROOT

# Each may import from those after it.
LAYERS = (
    *("cli", "editor", "radio", "recording", "link", "simulation", "analysis", "blocks"),
    *("search", "metrics", "formats", "model", "support"),
)


def imports(path):
    package = ".".join(path.relative_to(ROOT / "python").parent.parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    for path in (ROOT / "python/indexcoding" / layer).rglob("*.py"):
        for top, *rest in (name.split(".") for name in imports(path)):
            assert top != "indexcoding" or rest[0] in LAYERS[LAYERS.index(layer) :], path
            assert top not in ("gnuradio", "pmt") or layer not in ("analysis", *LAYERS[-5:]), path


def test_heavy_libraries_wait_until_they_are_needed():
    program = """
import sys
from gnuradio.indexcoding import *
from gnuradio.indexcoding.cli.main import build_parser
build_parser()
print(*sys.modules)"""
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert not loaded & {"matplotlib", "PyQt5", "gnuradio.uhd", "gnuradio.soapy", "SoapySDR"}


def test_the_public_names_are_all_there():
    assert set(blocks.__all__) <= set(ic.__all__)
    assert all(callable(getattr(ic, name)) for name in ic.__all__)


def test_grc_offers_every_example_and_labelling():
    block = yaml.safe_load((ROOT / "grc/variable_indexcoding_design.block.yml").read_text())
    options = {parameter["id"]: parameter.get("options") for parameter in block["parameters"]}
    assert options["example"] == list(EXAMPLES)
    assert options["labelling"] == list(LABELLINGS)
