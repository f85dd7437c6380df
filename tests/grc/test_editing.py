import runpy

import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.editor import grc

from support.grc import ROOT, Editor, platform


def labels(ports):
    return [port.name for port in ports]


def own_errors(block):
    return [message for element, message in block.iter_error_messages() if element is block]


def build(editor, folder):
    """The top block of the generated program."""
    assert editor.graph.get_error_messages() == []
    generator = platform().Generator(editor.graph, str(folder))
    generator.write()
    return runpy.run_path(generator.file_path)["edited"]()


@pytest.mark.parametrize("path", sorted((ROOT / "grc").glob("*.yml")), ids=lambda path: path.name)
def test_every_block_loads_with_documentation(path):
    block = platform().blocks[path.name.removesuffix(".block.yml")]
    assert block.category == ["Index Coding"]
    assert len(block.documentation[""]) > 100


def test_ports_follow_the_design_and_the_receiver():
    editor = Editor()
    encoder, demapper = editor.add("indexcoding_encoder"), editor.add("indexcoding_demapper")
    assert labels(encoder.active_sinks) == ["x1", "x2", "x3", "x4", "x5", "x6", "x7"]
    editor.set(demapper, receiver="R3")
    assert labels(demapper.active_sinks) == ["in", "x1", "x4", "x6", "x7"]
    assert labels(demapper.active_sources) == ["x3"]
    editor.set(demapper, receiver=7)
    assert labels(demapper.active_sinks) == ["in"]
    editor.set(demapper, channel_gain=True)
    assert labels(demapper.active_sinks) == ["in", "gain"]

    editor.set(demapper, receiver="A")
    editor.set(
        editor.design, source="typed", problem="receivers: [{name: A, wants: [3, 1], knows: 2}]"
    )
    assert labels(encoder.active_sinks) == ["x1", "x2", "x3"]
    assert labels(demapper.active_sinks) == ["in", "x2", "gain"]
    assert labels(demapper.active_sources) == ["x1", "x3"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"source": "file"}, "choose a design file"),
        ({"source": "file", "path": "missing.json"}, "missing.json"),
        ({"source": "typed", "problem": "{[0],[1]}"}, "counting starts at 1"),
        ({"priority": "R2,R9"}, "no receiver 'R9'"),
        ({"length": "[4]"}, "length cannot be [4]"),
    ],
)
def test_a_broken_design_is_explained_and_costs_no_wires(settings, cause):
    editor = Editor()
    demapper = editor.add("indexcoding_demapper")
    editor.terminate(demapper)
    editor.set(editor.design, **settings)
    (error,) = own_errors(editor.design)
    assert cause in error
    assert "'ic_design' is not a design" in own_errors(demapper)[0]
    assert len(editor.graph.connections) == 8

    editor.set(editor.design, source="example", priority="", length=None)
    assert editor.graph.get_error_messages() == []


@pytest.mark.parametrize(
    ("key", "settings", "cause"),
    [
        ("demapper", {"receiver": "R9"}, "no receiver 'R9': give one of R1, R2"),
        ("soft_demapper", {"noise_variance": 0}, "positive, finite"),
        ("mapper", {"design": 3}, "'3' is not a design"),
        ("awgn_channel", {"seed": -1}, "seed"),
    ],
)
def test_a_wrong_setting_is_explained(key, settings, cause):
    editor = Editor()
    (error,) = own_errors(editor.add(f"indexcoding_{key}", **settings))
    assert cause in error


def test_an_edit_does_not_search_again():
    editor = Editor(example=2)
    searches = grc._searched.cache_info().misses
    editor.set(editor.add("indexcoding_demapper"), receiver="R2")
    assert grc._searched.cache_info().misses == searches


def test_a_design_file_is_found_beside_the_flowgraph_and_read_again(tmp_path):
    editor = Editor()
    editor.graph.grc_file_path = str(tmp_path / "edited.grc")
    encoder = editor.add("indexcoding_encoder")
    for name, messages in [("5a", 4), ("3a", 5)]:
        ic.design(ic.example(name)).save(tmp_path / "design.json")
        editor.set(editor.design, source="file", path="design.json")
        assert len(encoder.active_sinks) == messages


@pytest.mark.parametrize("implementation", ["cpp", "python"])
def test_the_generated_program_runs(implementation, tmp_path):
    editor = Editor(example=4, modulation="qam", priority="R2, R1")
    for key, settings in [
        ("encoder", {}),
        ("mapper", {}),
        ("modulator", {}),
        ("demapper", {"rule": "ml", "channel_gain": True, "message_port": True}),
        ("soft_demapper", {"rule": "max-log", "side_information": "llr"}),
    ]:
        block = editor.add(f"indexcoding_{key}", id=key, implementation=implementation, **settings)
        editor.terminate(block)
    program = build(editor, tmp_path)
    program.run()
    assert program.ic_design == ic.design(ic.example(4), "qam", priority=["R2", "R1"])
    assert program.demapper.nitems_written(0) == program.soft_demapper.nitems_written(0) == 5
    assert isinstance(program.demapper, ic.NumpyDemapper) == (implementation == "python")


def test_typed_text_stays_text(tmp_path):
    name = 'Zoë\'s "${1/0}" \\'
    quoted = name.replace("'", "''")
    editor = Editor(source="typed", problem=f"# '''\nreceivers:\n- {{name: '{quoted}', wants: 1}}")
    editor.terminate(editor.add("indexcoding_demapper", receiver=name, channel_gain=True))
    assert build(editor, tmp_path).ic_design.receivers[0].name == name
