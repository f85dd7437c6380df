"""Edits and compiles flowgraphs with GRC's own machinery."""

import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

ROOT = Path(__file__).parents[2]


@cache
def platform():
    made = Platform(name="tests", prefs=gr.prefs(), version=gr.version())
    stock = Path(gr.prefix()) / "share/gnuradio/grc/blocks"
    made.build_library([str(stock), str(ROOT / "grc")])
    return made


class Editor:
    """An empty flowgraph with a Design block, checked after each edit as GRC does."""

    def __init__(self, **design):
        self.graph = platform().make_flow_graph()
        self.graph.import_data(
            {
                "options": {
                    "parameters": {
                        "id": "edited",
                        "generate_options": "no_gui",
                        "run_options": "run",
                    },
                    "states": {},
                },
                "blocks": [],
                "connections": [],
                "metadata": {"file_format": 1},
            }
        )
        self.design = self.add("variable_indexcoding_design", id="ic_design", **design)

    def add(self, key, **settings):
        block = self.graph.new_block(key)
        self.set(block, **{"id": f"block_{len(self.graph.blocks)}", **settings})
        return block

    def set(self, block, **settings):
        for key, value in settings.items():
            block.params[key].set_value(str(value))
        self.update()

    def update(self):
        self.graph.rewrite()
        self.graph.validate()

    def terminate(self, block):
        """Feeds each input five zeros and discards each output."""
        for port in block.active_sinks:
            if port.domain == "stream":
                source = self.add(
                    "blocks_vector_source_x", type=port.dtype, vector=[0] * 5, repeat=False
                )
                self.graph.connect(source.sources[0], port)
        for port in block.active_sources:
            if port.domain == "stream":
                self.graph.connect(port, self.add("blocks_null_sink", type=port.dtype).sinks[0])
        self.update()

    def save(self, path):
        platform().save_flow_graph(str(path), self.graph)
        return path


@cache
def _home():
    """One for all runs of grcc, since filling its cache of blocks takes seconds."""
    return tempfile.TemporaryDirectory()


def compile_flowgraph(path, folder):
    """Runs grcc, and returns the program that it wrote."""
    environment = {**os.environ, "GRC_BLOCKS_PATH": str(ROOT / "grc"), "HOME": _home().name}
    output = folder / "generated"
    result = subprocess.run(
        ["grcc", "-o", output, path], env=environment, capture_output=True, text=True, timeout=120
    )
    assert result.returncode == 0, result.stdout + result.stderr
    (program,) = output.glob("*.py")
    return program
