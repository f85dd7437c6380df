import re

import numpy as np
import pytest
from scipy.stats import norm

from support.command import run_command


def rows(output):
    """(bits, errors, verdict) for each receiver of each table."""
    found = re.findall(r"^R\d .* (\d+) +(\d+) +(intact|damaged)$", output, re.MULTILINE)
    return [(int(bits), int(errors), verdict) for bits, errors, verdict in found]


def test_by_default_it_shows_the_gain_and_then_every_file_arriving():
    result = run_command("demo")
    assert result.returncode == 0
    verdicts = [verdict for _, _, verdict in rows(result.stdout)]
    assert verdicts == ["intact"] * 3 + ["damaged"] * 4 + ["intact"] * 7
    assert re.search(r"^R1 .* 14\.2 ", result.stdout, re.MULTILINE)


def test_the_errors_are_measured_on_the_files_given(tmp_path):
    sizes = [20001, 0, 1]
    files = [tmp_path / f"ñ {size}.bin" for size in sizes]
    for file, size in zip(files, sizes, strict=True):
        file.write_bytes(np.random.default_rng(size).bytes(size))
    table = rows(run_command("demo", *files, "--esn0", 3).stdout)
    assert [bits for bits, _, _ in table[:3]] == [8 * size for size in sizes]
    assert table[0][1] == pytest.approx(table[0][0] * norm.sf((2 * 10**0.3) ** 0.5), rel=0.1)
    assert table[1][1:] == (0, "intact")
    assert [file.stat().st_size for file in files] == sizes


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.txt"], "missing.txt"),
        (["."], "not a regular file"),
        ([__file__] * 8, "8 files"),
        (["--esn0", "nan"], "number of dB"),
    ],
)
def test_bad_input(arguments, cause):
    result = run_command("demo", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
