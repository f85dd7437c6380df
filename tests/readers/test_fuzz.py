"""Seeded mutations of good files: a reader accepts them or raises InputError, and nothing else."""

import json
import random
from pathlib import Path

import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.recording.sigmf import find_dataset, recording

from support.problems import FIXTURES

EXAMPLES = Path(__file__).parents[2] / "examples"
ROUNDS = 1000
PIECES = [
    *(bytes([byte]) for byte in b"{}[]():,;-+*&!|>#%?\"'\\\t\r\n x0\x00\x81\x85\xe9\xff"),
    *(piece.encode() for piece in ["\u2028", "\x85", "\ufffe", "٣", "²", "\\ud800", "9" * 5000]),
    *b"null NaN 1e999 -1 true wants knows: code: --- ... <<: &a *a !!binary %YAML".split(),
]
VALUES = [None, True, -1, 0, 1.5, 10**20, "", "x", "\ud800", [], [[]], [None], {}, {"a": 1}]


def mutated_bytes(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        added = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), data[other : other + 30]])
        data[at : at + rng.choice([0, 0, 1, 1, 3, 40, len(data)])] = added
    return bytes(data)


def mutated_value(rng, value):
    if not isinstance(value, list | dict) or not value or rng.random() < 0.15:
        return rng.choice(VALUES)
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    copy = value.copy()
    copy[key] = mutated_value(rng, value[key])
    return copy


def check_survives(read, path, sample):
    rng, refused = random.Random(1), 0
    for _ in range(ROUNDS):
        # Writing over a file makes ext4 flush it.
        path.unlink(missing_ok=True)
        if sample.startswith(b"{\n") and rng.random() < 0.5:
            path.write_text(json.dumps(mutated_value(rng, json.loads(sample))))
        else:
            path.write_bytes(mutated_bytes(rng, sample))
        try:
            read(path)
        except ic.InputError as error:
            assert str(error).startswith(f"{path}: ")
            assert str(error).isprintable()
            refused += 1
    assert 0 < refused < ROUNDS


@pytest.mark.parametrize("name", ["example1.yaml", "example1.csv", "pentagon.txt"])
def test_problem_files(tmp_path, name):
    check_survives(ic.load_problem, tmp_path / name, (EXAMPLES / name).read_bytes())


def test_json_problems(tmp_path):
    fields = json.loads((FIXTURES / "design_v1.json").read_text())
    sample = json.dumps({key: fields[key] for key in ("messages", "receivers", "code")}, indent=0)
    check_survives(ic.load_problem, tmp_path / "p.json", sample.encode())


@pytest.mark.parametrize("name", ["design_v1.json", "design_v1_named.json"])
def test_design_files(tmp_path, name):
    check_survives(ic.load_design, tmp_path / name, (FIXTURES / name).read_bytes())


@pytest.mark.parametrize("name", ["r.sigmf-meta", "r.sigmf"])
def test_sigmf_recordings(tmp_path, name):
    with recording(tmp_path / name, 2e6, 1e9, None) as file:
        file.write(bytes(80))
    check_survives(find_dataset, tmp_path / name, (tmp_path / name).read_bytes())
