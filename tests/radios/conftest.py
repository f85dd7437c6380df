import os

import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    # Commands started from there must still find a package given by a relative path.
    if paths := os.environ.get("PYTHONPATH"):
        absolute = map(os.path.abspath, paths.split(os.pathsep))
        monkeypatch.setenv("PYTHONPATH", os.pathsep.join(absolute))
    monkeypatch.chdir(tmp_path)
