"""The whole scheme by enumerating every message vector. It uses only a design's stored fields."""

import itertools
from functools import cache

import numpy as np
from scipy.special import logsumexp


@cache
def message_vectors(messages):
    """[message, vector]"""
    return np.array(list(itertools.product((0, 1), repeat=messages))).T


def coded_bits(design, messages):
    return np.array([sum(messages[m - 1] & 1 for m in column) % 2 for column in design.code])


def codewords(design, messages):
    bits = coded_bits(design, messages).astype(int)
    return 2 ** np.arange(len(bits))[::-1] @ bits


def words(design, messages):
    """[symbol, codeword]"""
    bits = coded_bits(design, messages).astype(int)
    return np.array(
        [2 ** np.arange(p.bits)[::-1] @ bits[p.first :][: p.bits] for p in design.parts]
    )


def signals(design, messages):
    """[codeword, sample]"""
    return np.column_stack(
        [p.points[word] for p, word in zip(design.parts, words(design, messages), strict=True)]
    )


class Posterior:
    """Scores every message vector for each received codeword."""

    def __init__(self, design, name, symbols, known, noise_variance, gains=None):
        self.receiver = design.receiver(name)
        self.vectors = message_vectors(design.messages)
        sent = signals(design, self.vectors).astype(np.complex64).astype(complex)
        shape = (-1, 1, sent.shape[1])
        # Many message vectors are sent alike.
        sent, which = np.unique(sent, axis=0, return_inverse=True)
        faded = sent if gains is None else gains.reshape(shape) * sent
        errors = symbols.astype(complex).reshape(shape) - faded
        distances = (errors.real**2 + errors.imag**2).sum(axis=2)
        self.scores = (-distances / np.reshape(noise_variance, (-1, 1)))[:, which.ravel()]
        for message, stream in zip(self.receiver.knows, known, strict=True):
            values = np.arange(2)
            if stream.dtype == np.uint8:
                priors = np.where(values == stream[:, None] & 1, 0, -np.inf)
            else:
                priors = -np.logaddexp(0, (1 - 2 * values) * stream.astype(float)[:, None])
            self.scores += priors[:, self.vectors[message - 1]]

    def llrs(self, exact):
        total = logsumexp if exact else np.max
        return np.array(
            [
                total(self.scores[:, bits == 1], axis=1) - total(self.scores[:, bits == 0], axis=1)
                for bits in self.vectors[np.array(self.receiver.wants) - 1]
            ]
        )


def assert_llrs_agree(actual, expected):
    allowed = np.maximum(5e-3, 1e-3 * np.abs(expected))
    assert np.shape(actual) == expected.shape
    assert np.all(np.abs(actual - expected) <= allowed)


def assert_decisions_agree(actual, llrs, tie):
    """Either decision is right where the two sides are within `tie` of each other."""
    clear = np.abs(llrs) > tie
    assert clear.mean() > 0.9
    assert np.array_equal(np.array(actual)[clear], (llrs > 0)[clear])
