"""The radio flowgraphs are compiled and read, never run: that would look for a radio."""

import ast
import sys
from types import SimpleNamespace

import pytest

from support.grc import ROOT, compile_flowgraph


@pytest.mark.parametrize("name", ["usrp_tx", "hackrf_tx"])
def test_a_transmitter_stops_before_starting_unless_given_a_frequency(name, tmp_path):
    program = compile_flowgraph(ROOT / "examples" / f"{name}.grc", tmp_path).read_text()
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
