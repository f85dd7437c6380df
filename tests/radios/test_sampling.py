"""Recordings at any rate and off centre, and the page that shows a run."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.cli.main import main
from scipy.io import wavfile
from scipy.signal import resample_poly

from support.endpoints import receive, send
from support.link import transmit
from support.problems import FIXTURES

DESIGN = str(FIXTURES / "design_v1.json")
RX = ["rx", DESIGN, "--receiver", "R7", "--test"]


def tone(frequency, rate, count):
    return np.exp(2j * np.pi * frequency / rate * np.arange(count))


def purity_db(samples, frequency, rate):
    """How far all else lies under a tone of unit size."""
    turned = (samples / tone(frequency, rate, len(samples)))[200:2200]
    return 10 * np.log10(np.mean(np.abs(turned - turned.mean() / abs(turned.mean())) ** 2))


@pytest.mark.parametrize("rate", [1e6, 2.048e6, 2.4e6, 2e6 * 1.0003, 20e6])
def test_a_tone_at_the_signals_edge_passes_both_ways_and_a_neighbour_does_not(rate):
    options = ["--iq", "r.cf32", "--rate", rate, "--symbol-rate", "500k", "--offset", "100k"]
    send(tone(-330e3, 2e6, 6000), *options)
    written = np.fromfile("r.cf32", "c8")
    assert len(written) == pytest.approx(6000 * rate / 2e6, rel=0.01)
    assert purity_db(written, -230e3, rate) < -50
    # This one would fold onto the middle of the signal.
    neighbour = tone(2.1e6, rate, len(written)) * (rate > 5e6)
    (tone(-230e3, rate, len(written)) + neighbour).astype("c8").tofile("r.cf32")
    assert purity_db(receive(*options), -330e3, 2e6) < -50


@pytest.fixture(scope="module")
def off_centre():
    """Four frames of 500 ksymbol/s, 400 kHz below the centre at 2.4 Msample/s, at 30 dB."""
    sent = transmit(ic.load_design(DESIGN), test=True, frames=4)
    samples = resample_poly(sent, 6, 5, window=("kaiser", 9))
    samples = samples * tone(-400e3, 2.4e6, len(samples))
    deviation = np.sqrt(np.mean(np.abs(sent) ** 2) * 4.8 / 1000 / 2)
    noise = np.random.default_rng(2).normal(0, deviation, 2 * len(samples)).view(complex)
    return (samples + noise).astype("c8")


@pytest.mark.parametrize("kind", ["options", "wav", "sigmf"])
def test_an_off_centre_recording_at_another_rate(off_centre, kind, capsys):
    shorts = np.round(off_centre.view("f4") * 32767).astype("<i2")
    options = ["--symbol-rate", "500k", "--frequency", "914.6M"]
    if kind == "options":
        shorts.tofile(name := "usrp_samples.dat")
        options[2:] = ["--format", "cs16", "--rate", "2.4M", "--offset=-400k"]
    elif kind == "wav":
        name = "SDRSharp_20240131_120000Z_915000000Hz_IQ.wav"
        wavfile.write(name, 2_400_000, shorts.reshape(-1, 2))
    else:
        shorts.tofile(name := "r.sigmf-data")
        fields = {"core:datatype": "ci16_le", "core:sample_rate": 2400000}
        metadata = {"global": fields, "captures": [{"core:frequency": 915e6}]}
        Path("r.sigmf-meta").write_text(json.dumps(metadata))
    assert main([*RX, "--iq", name, *options]) == 0
    printed = capsys.readouterr().out
    assert "4 decoded, 0 of them with errors" in printed
    assert float(printed.split("Es/N0: ")[1].split()[0]) == pytest.approx(30, abs=0.3)


def test_our_own_recording_needs_only_the_frequency(capsys):
    air = ["--iq", "r.sigmf", "--frequency", "915M"]
    shape = ["--rate", "2.4M", "--symbol-rate", "500k", "--offset", "300k"]
    assert main(["tx", DESIGN, "--test", "--frames", "2", *air, *shape]) == 0
    assert main([*RX, *air]) == 0
    assert "2 decoded, 0 of them with errors" in capsys.readouterr().out
