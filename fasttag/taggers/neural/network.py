"""The network, its gradient and its training.

    hidden = max(0, the sum of a token's features' embeddings);  emissions = [hidden, 1] @ outputs

Its `Weights` are: states, the embeddings [features, H]; pairs, the outputs [H + 1, N]; transitions.
"""

from __future__ import annotations  # or the types would import numpy.random

from typing import NamedTuple

import numpy as np

from fasttag.helpers import Array, Doubles, Floats, Ids, offsets_of, ranges, runs
from fasttag.helpers.matrices import product
from fasttag.helpers.simd import kernels
from fasttag.lattice.dense import DenseLattice
from fasttag.optim.adagrad import FIRST_SQUARE, Pass, Settings, in_memory, passes
from fasttag.optim.problem import Problem, Trainer, TrainingSet, Weights

_TOKENS_PER_STEP = 400
_TOKENS_PER_CALL = 8_000
_FIRST_SPREAD = 0.01  # of the embeddings


def random_weights(features: int, hidden: int, labels: int, seed: int) -> Weights:
    draw = np.random.RandomState(seed).normal
    return Weights(
        draw(0, _FIRST_SPREAD, (features, hidden)).astype(np.float32),
        draw(0, hidden**-0.5, (hidden + 1, labels)).astype(np.float32),
        np.zeros((labels, labels)),
    )


def _activated(sums: Floats) -> Floats:
    hidden = np.ones((len(sums), sums.shape[1] + 1), np.float32)
    np.maximum(sums, 0, out=hidden[:, :-1])
    return hidden


def emissions_of(sums: Floats, weights: Weights) -> Floats:
    return product(_activated(sums), weights.pairs)


class Gradient(NamedTuple):
    loss: float
    rows: Ids  # the features that occur
    embeddings: Floats  # for those rows
    outputs: Floats
    transitions: Doubles


def gradient(data: TrainingSet, weights: Weights, hidden_scales: Array | float = 1) -> Gradient:
    """Of the CRF loss. Dropout sets `hidden_scales` [T, H]."""
    sums = data.features.times(weights.states) * hidden_scales
    hidden = _activated(sums)
    lattice = DenseLattice(product(hidden, weights.pairs), data.offsets, weights.transitions)
    errors = np.empty_like(lattice.emissions)
    losses, transitions = kernels().crf_gradient(lattice, data, errors, None, 1)
    by_sum = product(errors, weights.pairs[:-1].T) * (sums > 0) * hidden_scales
    rows, by_feature = data.features.by_used_column()
    return Gradient(
        float(losses.sum()), rows, by_feature.times(by_sum), product(hidden.T, errors), transitions
    )


def _batch(
    data: TrainingSet, sentences: Array, dropout: float, random: np.random.RandomState
) -> TrainingSet:
    offsets, tokens = ranges(data.offsets[sentences], data.offsets[sentences + 1])
    features = data.features.take(tokens)
    features = features.keeping(random.random_sample(len(features.ids)) >= dropout)
    values = np.full(len(features.ids), 1 / (1 - dropout), np.float32)
    return TrainingSet(offsets, data.gold[tokens], features._replace(values=values))


def train(problem: Problem, settings: Settings, hidden_dropout: float = 0.2) -> Trainer:
    """AdaGrad on small batches, with one accumulator for each row of weights."""
    (weights, squares), data = in_memory(problem, FIRST_SQUARE), problem.data
    lengths = np.diff(data.offsets)

    def descend(table: Array, sums: Array, rows: Array | slice, slope: Array, rate: float) -> None:
        sums[rows] += np.einsum("ij,ij->i", slope, slope)
        slope *= (rate / np.sqrt(sums[rows]))[:, None]
        table[rows] -= slope

    def run(one: Pass) -> float:
        random, loss = np.random.RandomState(one.seed % 2**32), 0.0
        for first, last in runs(offsets_of(lengths[one.order]), _TOKENS_PER_STEP):
            batch = _batch(data, one.order[first:last], one.dropout, random)
            shown = (
                random.random_sample((len(batch.gold), weights.states.shape[1])) >= hidden_dropout
            )
            found = gradient(batch, weights, shown / np.float32(1 - hidden_dropout))
            rate = one.first_rate + (one.last_rate - one.first_rate) * first / len(one.order)
            descend(weights.states, squares.states, found.rows, found.embeddings, rate)
            descend(weights.pairs, squares.pairs, slice(None), found.outputs, rate)
            if squares.transitions is not None:
                descend(
                    weights.transitions, squares.transitions, slice(None), found.transitions, rate
                )
            loss += found.loss
        return loss

    return passes(problem, settings, weights, run, _TOKENS_PER_CALL)
