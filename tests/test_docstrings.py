"""Runs the example in each public docstring."""

import doctest
import inspect

import numpy as np
import pytest
from gnuradio import indexcoding as ic


@pytest.mark.parametrize("name", ic.__all__)
def test_its_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = getattr(ic, name)
    assert ">>> " in (public.__doc__ or "")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    found = doctest.DocTestFinder().find(public, name, inspect.getmodule(public), {})
    for examples in found:
        examples.globs |= {"ic": ic, "np": np}
        runner.run(examples)
    assert (runner.failures, runner.tries > 0) == (0, True)
