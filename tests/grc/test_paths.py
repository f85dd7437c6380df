"""Relative paths in a flowgraph."""

import shutil

import pytest
from gnuradio import indexcoding as ic

from support.grc import Editor, own_errors

PAIR = ic.design(ic.parse_problem("{[2],[1]}"))


@pytest.fixture
def editor(tmp_path, monkeypatch):
    """Of home/edited.grc, which uses the files beside it, from another working folder."""
    for folder in "home", "elsewhere", "generated":
        (tmp_path / folder).mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    PAIR.save(tmp_path / "home/design.json")
    for name in "ab":
        (tmp_path / "home" / name).write_text(name * 99)
    made = Editor()
    made.graph.grc_file_path = str(tmp_path / "home/edited.grc")
    made.set(made.design, source="file", path="design.json")
    return made


def test_a_design_file_is_read_again_when_it_changes(editor, tmp_path):
    encoder = editor.add("indexcoding_encoder")
    assert len(encoder.active_sinks) == 2
    ic.design(ic.example("3a")).save(tmp_path / "home/design.json")
    editor.update()
    assert len(encoder.active_sinks) == 5


@pytest.mark.parametrize("moved", [False, True])
def test_the_program_finds_its_files_from_another_folder(editor, tmp_path, moved):
    ic.design(ic.example(1)).save("design.json")
    sender = editor.add("indexcoding_transmitter", mode="files", files=["a", "b"], repeat=1)
    listener = editor.add("indexcoding_receiver", mode="files", side_information={2: "b"})
    editor.graph.connect(sender.sources[0], listener.sinks[0])
    editor.update()
    program = editor.build(tmp_path / "generated")
    if moved:
        shutil.copy(tmp_path / "generated/edited.py", tmp_path / "home")
        shutil.move(tmp_path / "home", tmp_path / "moved")
        program = editor.start(tmp_path / "moved/edited.py")
    program.run()
    assert getattr(program, listener.name).complete()
    assert (tmp_path / "elsewhere/received/x1").read_text() == "a" * 99


@pytest.mark.parametrize(
    ("key", "setting", "files"),
    [
        ("transmitter", "files", "['a', %s]"),
        ("bundle_source", "files", "[b'bytes', %s]"),
        ("receiver", "side_information", "{2: %s}"),
    ],
)
def test_a_missing_file_is_an_error_unless_the_command_line_gives_it(editor, key, setting, files):
    block = editor.add(f"indexcoding_{key}", mode="files", **{setting: files % "'b'"})
    assert own_errors(block) == []
    editor.set(block, **{setting: files % "'missing'"})
    assert own_errors(block) == ["there is no file 'missing'"]
    editor.add("parameter", id="given", type="str", value="missing")
    editor.set(block, **{setting: files % "given"})
    assert own_errors(block) == []
