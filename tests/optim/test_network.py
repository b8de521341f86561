"""The network's gradient, against finite differences of a plain loss in doubles."""

from itertools import product

import numpy as np
import pytest

from fasttag.helpers import Sparse, matrices, offsets_of
from fasttag.helpers.simd import kernels
from fasttag.optim.network import Network
from fasttag.optim.problem import TrainingSet, Weights

FEATURES, LABELS = 7, 3


def problem(hidden, dimensions, partial):
    rng = np.random.default_rng(hidden)
    offsets = offsets_of(np.array([1, 5, 2, 4]))
    tokens = offsets[-1]
    gold = rng.integers(-partial, LABELS, tokens).astype(np.int32)
    data = TrainingSet(
        offsets,
        gold,
        Sparse.from_matrix(rng.integers(FEATURES, size=(tokens, 3)).astype(np.int32)),
        label_sets=np.array([[True, False, True]]) if partial else None,
        weights=np.array([1, 0.5, 2, 1], np.float32),
        vector_ids=rng.integers(-1, 4 if dimensions else 0, tokens).astype(np.int32),
    )
    vectors = rng.normal(size=(4, dimensions)).astype(np.float32)
    network = Network.random(FEATURES, hidden, LABELS, vectors, 0)
    for array in network.weights:
        array[:] = rng.normal(0, 0.3, array.shape)
    return data, network


def plain_scores(data, network):
    window, bias, outputs, projection = network.layers
    sums = network.weights.states[data.features.ids].reshape(len(data.gold), 3, -1).sum(1)
    for t in np.flatnonzero(data.vector_ids >= 0):
        sums[t] += network.vectors[data.vector_ids[t]] @ projection
    scores = sums[:, network.code :].copy()
    for first, last in zip(data.offsets, data.offsets[1:], strict=False):
        for t in range(first, last):
            around = range(max(first, t - 2), min(last, t + 3))
            units = bias + sum(sums[k, : network.code].clip(0) @ window[k - t + 2] for k in around)
            scores[t] += units.clip(0) @ outputs
    return scores


def plain_loss(data, network):
    scores, loss = plain_scores(data, network), 0
    for first, last, weight in zip(data.offsets, data.offsets[1:], data.weights, strict=False):
        paths = np.array(list(product(range(LABELS), repeat=last - first)))
        moves = network.weights.transitions[paths[:, :-1], paths[:, 1:]].sum(1)
        totals = np.exp(scores[np.arange(first, last), paths].sum(1) + moves)
        gold = data.gold[first:last]
        fits = np.where(gold < 0, paths != 1, paths == gold).all(1)
        loss += weight * np.log(totals.sum() / totals[fits].sum())
    return loss


@pytest.mark.parametrize(("hidden", "dimensions", "partial"), [(5, 0, 0), (19, 3, 1), (64, 9, 0)])
def test_the_gradient_matches_finite_differences(simd, hidden, dimensions, partial):
    data, network = problem(hidden, dimensions, partial)
    loss, by_sums, by_layers, by_transitions = kernels().network_gradient(data, network)
    by_embeddings = data.features.transposed(FEATURES).times(by_sums)
    wide = network._replace(weights=Weights(*(x.astype(float) for x in network.weights)))
    assert loss == pytest.approx(plain_loss(data, wide), rel=1e-4)
    assert network.scores(data) == pytest.approx(plain_scores(data, wide), abs=1e-4)

    found = wide._replace(weights=Weights(by_embeddings, by_layers, by_transitions))
    arrays = [wide.weights.states, wide.weights.transitions, *wide.layers]
    slopes = [by_embeddings, by_transitions, *found.layers]
    rng = np.random.default_rng(0)
    for array, slope in zip(arrays, slopes, strict=True):
        for k in rng.permutation(array.size)[:12]:
            cell = np.unravel_index(k, array.shape)
            array[cell] += 1e-6
            above = plain_loss(data, wide)
            array[cell] -= 2e-6
            below = plain_loss(data, wide)
            array[cell] += 1e-6
            assert slope[cell] == pytest.approx((above - below) / 2e-6, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("width", [1, 7, 8, 17, 24, 25, 64, 100])
def test_a_product_is_right_and_its_rows_are_independent(simd, width):
    rng = np.random.default_rng(width)
    left, right = rng.normal(size=(15, 33)), rng.normal(size=(33, width))
    found = matrices.product(left, right)
    assert found == pytest.approx(left @ right, abs=1e-4)
    assert (matrices.product(left[3:4], right) == found[3]).all()
