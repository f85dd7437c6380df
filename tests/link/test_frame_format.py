"""Version 1 against docs/frame-format.md, written out again with gr-fec's own encoder."""

import hashlib
import struct
import zlib

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from scipy import signal

from support.frames import TRAINING, bits_of, check_of, fingerprint, random_bytes, shaped, splitmix
from support.link import BLOCK, FRAME, FRAME_SYMBOLS, example_design, receive, transmit
from support.problems import random_problem, randomly_labelled

DATA_PLACES = np.array([i for i in range(128, FRAME_SYMBOLS) if i % 32 != 16])


def label(data):
    return len(data).to_bytes(6) + hashlib.sha256(data).digest()[:12]


def frame(design, coded, position, files=None, seed=0, version=1):
    mark = fingerprint(design)
    transfer, announced = seed, bytes(18)
    if files:
        transfer = zlib.crc32(struct.pack(">IB", mark, coded) + b"".join(map(label, files)))
        announced = label(files[position % design.messages])
    header = struct.pack(">BBIII", version, coded + 2 * (not files), mark, transfer, position)
    header += announced + zlib.crc32(header + announced).to_bytes(4)

    count = 6231 // design.symbols_per_codeword
    size = (count // 2 - 6 if coded else count) // 8 - 4
    key = transfer << 32 | position
    streams = np.zeros((design.messages + 1, count), int)
    for m in range(1, design.messages + 1):
        block = random_bytes(splitmix(key, m), size)
        if files:
            block = files[m - 1][position * size :][:size].ljust(size, b"\0")
        bits = bits_of(block + check_of(block, key, m), coded)
        streams[m, : len(bits)] = bits
    words = np.frombuffer(random_bytes(splitmix(key, 0), 2 * count), ">u2") >> 16 - design.length
    for j, column in enumerate(design.code):
        words = words ^ streams[list(column)].sum(axis=0) % 2 << design.length - 1 - j

    symbols = TRAINING[:FRAME_SYMBOLS].astype(complex)
    symbols[DATA_PLACES[:588]] *= 1 - 2 * bits_of(header, True)
    payload = design.signals[words].ravel()
    symbols[DATA_PLACES[589:]] = design.points[0]
    symbols[DATA_PLACES[589:][: len(payload)]] = payload
    return symbols


def assert_same_signal(samples, symbols):
    expected = shaped(symbols)
    gain = np.vdot(expected, samples).real / np.vdot(expected, expected).real
    assert gain > 0
    assert np.abs(samples - gain * expected).max() < 0.005


@pytest.mark.parametrize("coded", [True, False])
@pytest.mark.parametrize("modulation", ["psk", "qam", "bpsk"])
def test_files_are_sent_as_documented(modulation, coded):
    rng = np.random.default_rng(3)
    design = ic.design(ic.example("5a"), modulation=modulation)
    files = [rng.bytes(size) for size in (700, 0, 193, 1)]
    samples = transmit(design, files, fec="cc" if coded else "none")
    assert_same_signal(samples, np.concatenate([frame(design, coded, k, files) for k in range(4)]))


def test_test_messages_are_sent_as_documented():
    design = example_design("qam")
    samples = transmit(design, test=True, seed=2**32 - 5, frames=2)
    expected = [frame(design, True, position, seed=2**32 - 5) for position in range(2)]
    assert_same_signal(samples, np.concatenate(expected))


def test_a_newer_version_is_reported_and_not_decoded():
    receiver = ic.receiver(example_design(), "R7", test=True)
    frames = [frame(example_design(), True, 0, version=version) for version in (3, 1)]
    stats = receive(shaped(np.concatenate(frames)), receiver)
    assert [entry["status"] for entry in stats] == ["other_version", "ok"]


def test_all_overhead_together_is_under_15_percent():
    samples = transmit(example_design(), [bytes(20 * BLOCK)] * 7)
    coded_bits = 2 * 8 * 20 * BLOCK
    assert 1 - coded_bits / (len(samples) / 4) < 0.15


@pytest.mark.parametrize("byte", [b"\0", b"\xff"])
def test_a_constant_file_makes_a_flat_spectrum_with_no_lines(byte):
    samples = transmit(example_design(), [byte * 10 * BLOCK] * 7, fec="none")
    frequency, power = signal.welch(samples, 4, nperseg=512, return_onesided=False, detrend=False)
    in_band = power[np.abs(frequency) < 0.3]
    assert in_band.max() < 1.5 * in_band.min()
    assert power[np.abs(frequency) > 0.75].max() < 1e-5 * in_band.mean()
    assert len(samples) // FRAME == 7


@pytest.mark.parametrize("sps", [2, 5, 16])
@pytest.mark.parametrize(("modulation", "length"), [("psk", 1), ("psk", 4), ("qam", 4), ("qam", 9)])
def test_the_peak_stays_under_full_scale(modulation, length, sps):
    rng = np.random.default_rng(length)
    design = randomly_labelled(rng, random_problem(rng, length), modulation)
    samples = transmit(design, test=True, frames=2, samples_per_symbol=sps)
    assert 0.6 < np.abs(samples).max() < 0.9
    assert np.abs(samples[-8 * sps :]).max() == 0
