"""Raw files, SigMF recordings and pipes."""

import json
import os
import subprocess
import tarfile
import threading
import warnings

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.cli.endpoints import open_sink, open_source
from gnuradio.indexcoding.recording.identify import identify

from support.endpoints import SCRIPT, noise, parsed, receive, send

SAMPLES = noise(150_001)


def write_sigmf(data, captures=(), **fields):
    fields = {"datatype": "cf32_le", "version": "1.0.0"} | fields
    core = [{f"core:{key}": value for key, value in each.items()} for each in (fields, *captures)]
    with open("r.sigmf-meta", "w") as meta, open("r.sigmf-data", "wb") as samples:
        json.dump({"global": core[0], "captures": core[1:], "annotations": []}, meta)
        samples.write(data)


def test_a_raw_file_holds_the_samples_and_nothing_else():
    send(SAMPLES, "--iq", "r.cf32")
    assert os.listdir() == ["r.cf32"]
    assert np.array_equal(np.fromfile("r.cf32", "<c8"), SAMPLES)
    assert np.array_equal(receive("--iq", "r.cf32"), SAMPLES)


@pytest.mark.parametrize("name", ["a.b.sigmf-meta", "a.b.sigmf-data"])
def test_a_sigmf_pair(name):
    send(SAMPLES, "--iq", name, "--rate", "2.5M", "--frequency", "433.92MHz")
    with open("a.b.sigmf-meta") as file:
        metadata = json.load(file)
    required = {"core:datatype": "cf32_le", "core:version": "1.0.0", "core:sample_rate": 2.5e6}
    assert required.items() <= metadata["global"].items()
    assert metadata["captures"] == [{"core:sample_start": 0, "core:frequency": 433.92e6}]
    assert metadata["annotations"] == []
    assert np.array_equal(np.fromfile("a.b.sigmf-data", "<c8"), SAMPLES)
    for given in name, "a.b":
        assert np.array_equal(receive("--iq", given), SAMPLES)


@pytest.mark.parametrize("name", ["r.sigmf-meta", "r.sigmf"])
def test_the_sigmf_package_accepts_what_is_written(name):
    sigmf = pytest.importorskip("sigmf")
    send(SAMPLES[:999], "--iq", name, "--rate", "2M", "--frequency", "915M")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        recording = sigmf.sigmffile.fromfile(name)
        recording.validate()
    assert np.array_equal(recording.read_samples(), SAMPLES[:999])
    assert recording.get_global_field("core:sample_rate") == 2e6
    assert recording.get_captures()[0]["core:frequency"] == 915e6


def test_a_sigmf_archive():
    send(SAMPLES, "--iq", "r.sigmf")
    subprocess.run(["tar", "xf", "r.sigmf"], check=True)
    assert np.array_equal(np.fromfile("r/r.sigmf-data", "<c8"), SAMPLES)
    assert np.array_equal(receive("--iq", "r.sigmf"), SAMPLES)
    with tarfile.open("other.sigmf", "w") as archive:
        archive.add("r")
    assert np.array_equal(receive("--iq", "other.sigmf"), SAMPLES)


@pytest.mark.parametrize("name", ["r.cf32", "r.sigmf-data", "r.sigmf"])
def test_a_truncated_recording_gives_its_whole_samples(name):
    send(SAMPLES, "--iq", name)
    with open(name, "r+b") as file:
        file.truncate(file.read().index(SAMPLES[:2].tobytes()) + 8 * 1000 + 5)
    assert np.array_equal(receive("--iq", name), SAMPLES[:1000])


@pytest.mark.parametrize(
    ("datatype", "stored", "suffix"),
    [
        ("cf32_be", np.array([0.5, -1, 0, 0.25], ">f4"), None),
        ("cf64_le", np.array([0.5, -1, 0, 0.25], "<f8"), ".cf64"),
        ("ci32_le", np.array([2**30, -(2**31), 0, 2**29], "<i4"), None),
        ("ci16_le", np.array([16384, -32768, 0, 8192], "<i2"), ".cs16"),
        ("cu16_be", np.array([49152, 0, 32768, 40960], ">u2"), None),
        ("ci8", np.array([64, -128, 0, 32], "i1"), ".cs8"),
        ("cu8", np.array([192, 0, 128, 160], "u1"), ".cu8"),
    ],
)
def test_datatypes(datatype, stored, suffix):
    write_sigmf(stored.tobytes(), datatype=datatype)
    assert receive("--iq", "r.sigmf-meta").tolist() == [0.5 - 1j, 0.25j]
    if suffix:
        stored.tofile(f"raw{suffix}")
        assert receive("--iq", f"raw{suffix}").tolist() == [0.5 - 1j, 0.25j]


def test_headers_and_trailers_are_not_samples():
    data = b"abc" + SAMPLES[:5].tobytes() + b"defg" + SAMPLES[5:9].tobytes() + bytes(16)
    captures = [{"sample_start": 0, "header_bytes": 3}, {"sample_start": 5, "header_bytes": 4}]
    write_sigmf(data, captures, trailing_bytes=16, dataset="other.bin")
    os.rename("r.sigmf-data", "other.bin")
    assert np.array_equal(receive("--iq", "r.sigmf-meta"), SAMPLES[:9])


@pytest.mark.parametrize("written", [float, str])
def test_numbers_with_a_point_or_in_quotes(written):
    captures = [{"sample_start": written(0), "frequency": written(915_000_000)}]
    write_sigmf(bytes(24), captures, sample_rate=written(2_400_000), trailing_bytes=written(8))
    found = identify("r.sigmf-meta")
    assert (found.rate, found.centre, found.spans[0].size) == (2.4e6, 915e6, 16)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"datatype": "rf32_le"}, "must be complex"),
        ({"datatype": "ci16"}, "type 'ci16'"),
        ({"num_channels": 2}, "2 channels"),
        ({"trailing_bytes": -1}, "whole number"),
        ({"dataset": "../r.bin"}, "same folder"),
        ({"dataset": "r.bin"}, "samples are missing"),
    ],
)
def test_metadata_that_cannot_be_used(fields, cause):
    write_sigmf(bytes(8), **fields)
    with pytest.raises(ic.InputError, match=f"r.sigmf-meta: .*{cause}"):
        receive("--iq", "r.sigmf-data")


@pytest.mark.parametrize("name", ["absent.cf32", "absent.sigmf", "absent.sigmf-data", ".", "r.wav"])
def test_inputs_that_cannot_be_read(name):
    with pytest.raises(ic.InputError, match="cannot read"):
        receive("--iq", name)


@pytest.mark.parametrize("options", ["r.cs8", "absent/r.cf32", ".", "r.cf32 --gain 3"])
def test_outputs_that_cannot_be_written(options):
    with pytest.raises(ic.InputError, match=r"cannot write|is for a radio"):
        send(SAMPLES[:1], "--iq", *options.split())
    assert not os.listdir()


@pytest.mark.parametrize("name", ["r.cf32", "r.sigmf-meta", "r.sigmf"])
def test_a_failed_run_leaves_the_earlier_recording(tmp_path, name):
    send(SAMPLES[:10], "--iq", name)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(KeyboardInterrupt), open_sink(parsed(["--iq", name], transmit=True)):
        raise KeyboardInterrupt
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("name", ["./r.sigmf-data", "r.sigmf-meta", "link.cf32"])
def test_an_input_is_never_replaced(tmp_path, name):
    (tmp_path / "r.sigmf-data").write_text("a message")
    os.symlink("r.sigmf-data", "link.cf32")
    with pytest.raises(ic.InputError, match="would overwrite the input"):
        send(SAMPLES[:1], "r.sigmf-data", "--iq", name)
    assert (tmp_path / "r.sigmf-data").read_text() == "a message"


def test_a_full_disk_is_reported():
    with pytest.raises(OSError, match="No space left"):
        send(SAMPLES, "--iq", "/dev/full")


def test_a_fifo_that_cuts_samples_in_two():
    os.mkfifo("fifo")

    def trickle():
        with open("fifo", "wb", buffering=0) as fifo:
            for piece in np.array_split(SAMPLES.view(np.uint8), 997):
                fifo.write(piece.tobytes())

    threading.Thread(target=trickle, daemon=True).start()
    assert np.array_equal(receive("--iq", "fifo"), SAMPLES)
    threading.Thread(target=send, args=(SAMPLES, "--iq", "fifo"), daemon=True).start()
    with open("fifo", "rb") as fifo:
        assert b"".join(iter(lambda: fifo.read(1001), b"")) == SAMPLES.tobytes()


def test_a_stalled_pipe_does_not_keep_a_flowgraph_from_stopping():
    for name in "idle", "full":
        os.mkfifo(name)
    with (
        open("idle", "r+b", buffering=0),
        open("full", "r+b", buffering=0) as full,
        open_source(parsed(["--iq", "idle"], transmit=False)) as source,
        open_sink(parsed(["--iq", "full"], transmit=True)) as sink,
    ):
        flowgraph = gr.top_block()
        flowgraph.connect(source.block, blocks.null_sink(gr.sizeof_gr_complex))
        flowgraph.connect(blocks.null_source(gr.sizeof_gr_complex), sink.block)
        flowgraph.start()
        assert full.read(8) == bytes(8)
        flowgraph.stop()
        waiter = threading.Thread(target=flowgraph.wait, daemon=True)
        waiter.start()
        waiter.join(30)
        assert not waiter.is_alive()


def test_standard_output_carries_samples_and_no_logs():
    np.save("sent.npy", SAMPLES)
    sent = subprocess.run([*SCRIPT, "send", "sent.npy", "--iq", "-"], capture_output=True)
    assert sent.stdout == SAMPLES.tobytes()
    assert b"a log line" in sent.stderr
    subprocess.run([*SCRIPT, "receive", "got.npy", "999999", "--iq", "-"], input=sent.stdout)
    assert np.array_equal(np.load("got.npy"), SAMPLES)


@pytest.mark.parametrize("option", ["--frequency=0", "--rate=nan", "--rate=2m", "--gain=A=1,a=2"])
def test_values_that_are_not_settings(option):
    with pytest.raises(SystemExit, match="2"):
        parsed(["--iq", "r.cf32", option], transmit=True)
