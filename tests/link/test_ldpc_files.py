"""Files in version 2 frames, through the whole signal."""

import os
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.link.files.file_names import objection_to
from gnuradio.indexcoding.model.plan import Plan

from support.impairments import Air
from support.link import example_design, known_to, receive, transmit
from support.ranked_problems import caching_problem

SHORT = {"fec": "ldpc", "payload_symbols": 2000}


def random_files(*sizes):
    rng = np.random.default_rng(sizes)
    return [rng.bytes(size) for size in sizes]


def gather(design, name, files, samples, directory=None, **options):
    receiver = ic.receiver(design, name, known_to(design, name, files), directory, **options)
    return receiver, receive(samples, receiver)


@pytest.fixture(scope="module")
def wants_two():
    return ic.design(ic.Problem([ic.Receiver("R1", [1, 2], [3]), ic.Receiver("R2", [3], [1, 2])]))


def test_repair_blocks_alone_give_a_file_with_a_fifth_of_the_frames_lost(tmp_path):
    design, files = example_design(), random_files(121 * 40, 3000, 0, 1, 4000, 121, 122)
    samples = transmit(design, files, repeat=2.4, **SHORT)
    _, stats = gather(design, "R1", files, samples)
    starts = [round(frame["sample"]) for frame in stats]
    # 40 blocks, so 50 frames are the ideal.
    heard = [samples[starts[k] - 200 : starts[k + 1] + 200] for k in range(41, 93) if k % 5]
    receiver, stats = gather(design, "R1", files, np.concatenate(heard), tmp_path)
    assert min(frame["position"] for frame in stats if frame["crc_ok"]) > 40
    assert receiver.received(1) == files[0]
    assert os.listdir(tmp_path) == ["x1"]


@pytest.mark.parametrize(
    ("options", "version"), [({}, 1), ({"fec": "ldpc"}, 2), ({"code_rate": "1/3"}, 2)]
)
def test_a_plain_design_sends_version_1_unless_asked(wants_two, options, version):
    files = [b"a", b"", b"ccc"]
    receiver, stats = gather(wants_two, "R1", files, transmit(wants_two, files, **options))
    assert {frame["version"] for frame in stats} == {version}
    assert [receiver.received(m) for m in (1, 2)] == files[:2]


def test_a_planned_design_needs_no_options(wants_two):
    rates = Fraction(1, 4), Fraction(3, 4), Fraction(1, 2)
    parts = [(wants_two.modulation, wants_two.points)]
    planned = ic.Design.from_parts(
        wants_two.problem, wants_two.code, parts, plan=Plan(rates, {"R1": 20})
    )
    files = random_files(500, 1500, 1000)
    samples = transmit(planned, files)
    assert np.array_equal(samples, transmit(wants_two, files, code_rate="1/4,0.75,1/2"))
    assert len(samples) < 0.75 * len(transmit(wants_two, files, code_rate=0.5))
    receiver, _ = gather(planned, "R1", files, samples)
    assert [receiver.received(m) for m in (1, 2)] == files[:2]


def test_six_users_of_a_cache_each_get_their_file():
    design = ic.design(caching_problem(6, 2), "qam", bits_per_symbol=4, effort=0.1)
    assert (design.messages, design.length, len(design.parts)) == (60, 20, 5)
    pieces, rng = random_files(*[600] * 60), np.random.default_rng(0)
    samples = Air.worst(12, rng).carry(transmit(design, pieces), rng)
    for user in design.receivers:
        receiver, _ = gather(design, user.name, pieces, samples)
        assert receiver.problems() == []
        assert [receiver.received(m) for m in user.wants] == [pieces[m - 1] for m in user.wants]


def test_wrong_side_information_is_named(wants_two):
    samples = transmit(wants_two, [b"a", b"bb", b"ccc"], fec="ldpc")
    warnings = []
    receiver, _ = gather(wants_two, "R2", [b"bb", b"a"], samples, warn=warnings.append)
    assert [text.rpartition(": ")[2] for text in warnings] == ["it is x2", "it is x1"]
    assert receiver.received(3) is None


def send_named(design, folder, *names, **options):
    paths = []
    for number, name in enumerate(names, 1):
        (folder / str(number)).mkdir()
        paths.append(folder / str(number) / name)
        paths[-1].write_bytes(b"file %d" % number)
    return paths, transmit(design, paths, **{"fec": "ldpc"} | options)


@pytest.mark.parametrize(
    ("sent", "written", "causes"),
    [
        (["photo.png", "été 1.txt"], ["photo.png", "été 1.txt"], []),
        (["same", "SAME"], ["same", "x2"], ["another wanted file"]),
        (["x2", ".bashrc"], ["x1", "x2"], ["receiver itself uses", "hidden"]),
        (["a\x1b[2J", "n" * 235], ["x1", "x2"], ["'a\\x1b[2J' is not printable", "no name"]),
        (["m" * 234, "x2"], ["m" * 234, "x2"], []),
    ],
)
def test_files_keep_the_names_that_are_safe(wants_two, tmp_path, sent, written, causes):
    paths, samples = send_named(wants_two, tmp_path, *sent, "c")
    out, warnings = tmp_path / "out", []
    receiver, _ = gather(wants_two, "R1", paths, samples, out, names=True, warn=warnings.append)
    assert receiver.complete()
    assert sorted(os.listdir(out)) == sorted(written)
    assert [(out / name).read_bytes() for name in written] == [b"file 1", b"file 2"]
    assert all(cause in text for cause, text in zip(causes, warnings, strict=True))


@pytest.mark.parametrize(
    "name",
    ["../up", "/root", "a/b", "a\\b", "..", ".", "-rf", "a\0b", "a\u202eb", "x1.0123abcd.partial"],
)
def test_a_name_that_no_transmitter_would_send_is_refused(name):
    assert objection_to(name, 1, [1]).isprintable()
    assert objection_to(name, 1, [1]).startswith("its name")


def test_a_name_replaces_a_file_only_on_request_and_never_an_input(wants_two, tmp_path):
    paths, samples = send_named(wants_two, tmp_path, "notes", "c", "c")
    (notes := tmp_path / "3/notes").write_bytes(b"precious")
    receiver, _ = gather(wants_two, "R1", paths, samples, notes.parent, names=True)
    assert not receiver.complete() and notes.read_bytes() == b"precious"
    receiver, _ = gather(wants_two, "R1", paths, samples, notes.parent, names=True, overwrite=True)
    assert receiver.complete() and notes.read_bytes() == b"file 1"
    assert (paths[2].read_bytes(), receiver.files()[2].path.name) == (b"file 3", "x2")


def test_version_1_has_no_names_and_says_so(wants_two, tmp_path):
    paths, samples = send_named(wants_two, tmp_path, "a", "b", "c", fec="cc")
    warnings = []
    receiver, _ = gather(wants_two, "R2", paths, samples, names=True, warn=warnings.append)
    assert receiver.files()[3].path.name == "x3"
    assert "ldpc" in warnings[0]
