import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio.indexcoding.cli.demo import planned
from scipy.stats import norm

from support.command import call_command, run_command


def rows(output):
    """(bits, errors, verdict) for each receiver of each table."""
    found = re.findall(r"^R\d .* (\d+) +(\d+) +(intact|damaged)$", output, re.MULTILINE)
    return [(int(bits), int(errors), verdict) for bits, errors, verdict in found]


def test_by_default_it_shows_the_gain_and_then_beats_time_sharing_in_rooms(tmp_path):
    result = run_command("demo", "--out", tmp_path)
    assert result.returncode == 0
    verdicts = [verdict for _, _, verdict in rows(result.stdout)]
    assert verdicts == ["intact"] * 3 + ["damaged"] * 4 + ["intact"] * 7
    assert re.search(r"^R1 .* 14\.2 ", result.stdout, re.MULTILINE)

    goodput, unicast, shared, bound = map(float, re.findall(r" (\d\.\d{3})$", result.stdout, re.M))
    assert unicast < shared < 0.85 * goodput
    assert 1.2 < goodput < bound < 1.829
    arrived = [path.read_bytes() for path in sorted(tmp_path.glob("rooms/R*/*"))]
    assert [len(content) for content in arrived] == [100_000] * 7
    assert b"def theory_error_rate(" in b"".join(arrived)


def test_the_files_given_go_through_the_rooms_and_are_kept(tmp_path, monkeypatch):
    # The schedule's speed is not the point here.
    monkeypatch.setattr(planned, "_EFFORT", 0.01)
    picture = tmp_path / "a picture.png"
    picture.write_bytes(np.random.default_rng(0).bytes(30_000))
    (empty := tmp_path / "empty").touch()
    assert call_command("demo", picture, empty, "-o", tmp_path / "out", "--seed", 1).returncode == 0
    for part in "15dB", "27dB", "rooms":
        assert (tmp_path / "out" / part / "R1" / picture.name).read_bytes() == picture.read_bytes()
        assert (tmp_path / "out" / part / "R2/empty").read_bytes() == b""


def test_the_errors_are_measured_on_the_files_given(tmp_path):
    sizes = [20001, 0, 1]
    files = [tmp_path / f"ñ {size}.bin" for size in sizes]
    for file, size in zip(files, sizes, strict=True):
        file.write_bytes(np.random.default_rng(size).bytes(size))
    table = rows(call_command("demo", *files, "--esn0", 3).stdout)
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
        (["--out", Path(__file__).parent], "new or empty"),
        (["--esn0", "nan"], "number of dB"),
    ],
)
def test_bad_input(arguments, cause):
    result = call_command("demo", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
