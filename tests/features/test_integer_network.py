"""The integer kernels, against the same sums in 64 bits."""

from itertools import pairwise

import numpy as np
import pytest

from fasttag.features.native import NetworkRunner
from fasttag.helpers import Sparse, offsets_of
from fasttag.helpers.simd import kernels
from fasttag.taggers.crf import integers
from fasttag.taggers.crf.integers import StoredNetwork

LENGTHS = [0, 1, 2, 0, 3, 70, 5, 0]


def unpaired(pairs):
    return pairs.swapaxes(1, 2).reshape(-1, pairs.shape[1]).astype(np.int64)


def plain_scores(arrays, words, ids, offsets):
    window, outputs = unpaired(arrays.window), unpaired(arrays.outputs)
    lists = np.split(words.ids, words.starts[1:-1])
    sums = np.array([arrays.embeddings[rows].sum(0, dtype=np.int64) for rows in lists])
    codes = sums[:, : len(window)].clip(0, integers.LARGEST_UNIT)
    half = 1 << (integers.WINDOW_SHIFT - 1)
    rows = ((codes @ window + half) >> integers.WINDOW_SHIFT).clip(-128, 127)
    rows = rows.reshape(len(codes), 5, -1)
    scores = []
    for first, last in pairwise(offsets):
        for t in range(first, last):
            around = range(max(first, t - 2), min(last, t + 3))
            units = arrays.bias + sum(rows[ids[k], k - t + 2] for k in around)
            through_units = (units.clip(0, integers.LARGEST_UNIT) @ outputs).astype(np.float32)
            direct = sums[ids[t], len(window) :].astype(np.float32)
            scores.append(through_units * arrays.output_steps + direct * arrays.direct_steps)
    return np.array(scores)[:, : arrays.labels]


def check(network, words, rng):
    offsets = offsets_of(np.array(LENGTHS))
    ids = rng.integers(len(words.starts) - 1, size=offsets[-1]).astype(np.int32)
    arrays = network.for_kernels()
    runner = NetworkRunner(arrays, kernels().address)
    found = runner.scores(runner.records(words), ids, offsets)
    assert np.array_equal(found, plain_scores(arrays, words, ids, offsets))
    return arrays


def floats(values):
    return np.asarray(values, np.float32)


@pytest.mark.parametrize("n", [1, 2, 9, 16, 17, 25, 49, 70])
@pytest.mark.parametrize(("code", "hidden"), [(3, 3), (48, 64), (48, 100), (48, 300)])
def test_ordinary_weights(simd, code, hidden, n):
    rng = np.random.default_rng(n)
    network = StoredNetwork(
        rng.integers(-128, 128, (50, code + n), np.int8),
        floats(rng.uniform(0.005, 0.02, code + n)),
        floats(rng.normal(0, 0.1, (5, code, hidden))),
        floats(rng.normal(size=hidden)),
        floats(rng.uniform(0.02, 0.05, hidden)),
        floats(rng.normal(size=(hidden, n))),
        np.zeros((n, n)),
    )
    starts = offsets_of(rng.integers(0, 15, 37))
    check(network, Sparse(starts, rng.integers(50, size=starts[-1]).astype(np.int32)), rng)


@pytest.mark.parametrize("window_sign", [1, -1])
@pytest.mark.parametrize("output_sign", [1, -1])
@pytest.mark.parametrize("hidden", [32, 64, integers.MOST_UNITS])
def test_nothing_wraps_around_at_the_ends_of_the_ranges(simd, hidden, output_sign, window_sign):
    code, n = 64, 17
    network = StoredNetwork(
        np.repeat(np.array([[127], [-128]], np.int8), code + n, 1),
        floats(np.ones(code + n)),
        floats(np.full((5, code, hidden), window_sign * 1e30)),
        floats(np.full(hidden, 1e30)),
        floats(np.ones(hidden)),
        floats(np.full((hidden, n), output_sign)),
        np.zeros((n, n)),
    )
    rows = np.repeat(np.array([[0], [0], [0], [1]], np.int32), integers.MOST_ROWS, 1)
    arrays = check(network, Sparse.from_matrix(rows), np.random.default_rng(0))
    for weights in map(unpaired, (arrays.window, arrays.outputs)):
        assert 0.99 * 2**31 < abs(weights).sum(0).max() * integers.LARGEST_UNIT < 2**31
