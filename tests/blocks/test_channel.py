import numpy as np
import pytest
from gnuradio import indexcoding as ic
from scipy.stats import norm

from support.flowgraph import run, run_tagged


def design(modulation="psk"):
    return ic.design(ic.example(1), modulation, "natural")


@pytest.mark.parametrize("count", [1, 5, 20003])
def test_samples_and_tags_keep_their_places(count):
    ramp = np.arange(1, count + 1).astype(np.complex64)
    tags = [(count - 1, "end", True)]
    (out,), (out_tags,) = run_tagged(ic.awgn_channel(design(), 200), [ramp], {0: tags})
    np.testing.assert_allclose(out, ramp, atol=1e-6)
    assert out_tags == tags


@pytest.mark.parametrize(
    ("modulation", "reference", "variance"),
    [("psk", "esn0", 0.1), ("psk", "ebn0", 0.025), ("bpsk", "esn0", 0.1), ("bpsk", "ebn0", 0.1)],
)
def test_noise_variance(modulation, reference, variance):
    channel = ic.awgn_channel(design(modulation), 0, reference)
    channel.set_snr_db(10)
    assert channel.noise_variance() == pytest.approx(variance)
    (noise,) = run(channel, [np.zeros(100_000, np.complex64)])
    assert np.var(noise) == pytest.approx(variance, rel=0.03)


def test_the_tails_are_gaussian():
    (noise,) = run(ic.awgn_channel(design(), 0), [np.zeros(2_000_000, np.complex64)])
    deviations = np.abs(noise.view(np.float32)) / 0.5**0.5
    assert np.mean(deviations > 4) == pytest.approx(2 * norm.sf(4), rel=0.25)
    assert deviations.max() > 4.5


def test_the_seed_fixes_the_noise():
    first, again, other = (
        run(ic.awgn_channel(design(), seed=seed), [np.zeros(5000, np.complex64)], chunk=chunk)[0]
        for seed, chunk in [(0, 10**6), (0, 64), (1, 10**6)]
    )
    np.testing.assert_allclose(first, again, atol=1e-6)
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.05


def test_channels_without_a_seed_add_different_noise():
    noises = [run(ic.awgn_channel(design()), [np.zeros(5000, np.complex64)])[0] for _ in range(3)]
    assert np.abs(np.corrcoef(noises) - np.eye(3)).max() < 0.05
