"""AdaGrad with feature dropout: the CRF's default trainer."""

from typing import NamedTuple

import numpy as np

from fasttag._arrays import Doubles, Floats, offsets_of, runs
from fasttag._simd import kernels
from fasttag.optim.problem import Step, Trainer, TrainingSet, Weights

# Keeps a feature's first steps short when its gradient is small.
_FIRST_SQUARE = 0.1
_TOLERANCE = 0.01
_CELLS_PER_CALL = 1 << 25


class _Squares(NamedTuple):
    states: Floats
    pairs: Floats
    transitions: Doubles | None


def adagrad(
    data: TrainingSet,
    weights: Weights,
    *,
    learn_transitions: bool,
    epochs: int,
    rate: float,
    dropout: float,
    seed: int,
) -> Trainer:
    """Changes `weights` in place. The rate falls in a straight line to 0."""
    labels = len(weights.transitions)
    squares = _Squares(
        np.full(len(weights.states), _FIRST_SQUARE, np.float32),
        np.full(len(weights.pairs), _FIRST_SQUARE, np.float32),
        np.full(labels, _FIRST_SQUARE) if learn_transitions else None,
    )
    # RandomState's stream, unlike Generator's, is the same in every NumPy.
    random = np.random.RandomState(seed)
    lengths = np.diff(data.offsets)
    for epoch in range(epochs):
        order, loss = random.permutation(len(lengths)).astype(np.int64), 0.0
        for first, last in runs(offsets_of(lengths[order]), _CELLS_PER_CALL // (labels + 20) ** 2):
            start, end = (epoch + at / len(order) for at in (first, last))
            rates = rate * (1 - start / epochs), rate * (1 - end / epochs)
            draw = int(random.randint(2**62, dtype=np.int64))
            loss += kernels().adagrad(
                data, weights, squares, order[first:last], *rates, dropout, _TOLERANCE, draw
            )
            yield Step(end, epochs, weights, loss if last == len(order) else None)
    return f"all {epochs} epochs are done"
