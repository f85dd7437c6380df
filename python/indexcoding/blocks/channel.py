"""An AWGN channel that is set in decibels."""

import itertools
from numbers import Integral

from gnuradio import blocks, channels, gr

from ..model.design import Design, check_design
from ..support.errors import InputError
from .noise import noise_variance

_SEED_LIMIT = 10**9
# For channels that are given no seed, in the order made. All but the first are beyond any user's.
_spare_seeds = itertools.chain([0], itertools.count(_SEED_LIMIT))


class awgn_channel(gr.hier_block2):
    """Adds white Gaussian noise at an Es/N0, or at an Eb/N0 if `reference` is "ebn0".

    Samples and tags keep their places. The same seed gives the same noise. With no seed, each
    channel adds noise of its own, which is the same each time that the program is run.

    >>> channel = ic.awgn_channel(ic.design(ic.example(1)), snr_db=10, reference="ebn0")
    >>> round(channel.noise_variance(), 4)
    0.025
    """

    def __init__(
        self, design: Design, snr_db: float = 10.0, reference: str = "esn0", seed: int | None = None
    ) -> None:
        check_settings(design, snr_db, seed)
        stream = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("indexcoding_awgn_channel", stream, stream)
        self._design, self._reference = design, reference
        self._scale = blocks.multiply_const_cc(0)
        self.set_snr_db(snr_db)
        seed = next(_spare_seeds) if seed is None else int(seed)

        # The channel model drops its first and last samples, which would part the symbols from
        # their side information, so it is fed silence and its noise is added. It draws from a
        # pool of 16384 values; two in a row restore the Gaussian tails, to four deviations.
        models = [channels.channel_model(0.5**0.5, noise_seed=2 * seed + i) for i in (1, 2)]
        add = unaligned(blocks.add_cc())
        self.connect(blocks.null_source(gr.sizeof_gr_complex), *models, self._scale, (add, 1))
        self.connect(self, add, self)

    def snr_db(self) -> float:
        return self._snr_db

    def set_snr_db(self, snr_db: float) -> None:
        self._scale.set_k(noise_variance(self._design, snr_db, self._reference) ** 0.5)
        self._snr_db = snr_db

    def noise_variance(self) -> float:
        """What a demapper behind this channel should be given."""
        return noise_variance(self._design, self._snr_db, self._reference)


def check_settings(design: Design, snr_db: float, seed: int | None) -> None:
    check_design(design)
    noise_variance(design, snr_db)
    if seed is not None and not (isinstance(seed, Integral) and 0 <= int(seed) < _SEED_LIMIT):
        raise InputError(f"the seed must be a whole number from 0 to 999999999, not {seed!r}")


def unaligned(block: gr.block) -> gr.block:
    """By default a stock block works in aligned groups, and drops a last one that is not full."""
    block.set_output_multiple(1)
    return block
