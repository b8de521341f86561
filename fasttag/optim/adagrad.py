"""Stochastic gradient descent: AdaGrad with dropout, the CRF's default; and the plain kind."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fasttag.helpers import Doubles, Floats, Offsets
from fasttag.helpers.simd import kernels
from fasttag.optim.problem import Problem, Step, Trainer, Weights
from fasttag.optim.schedule import slices

# Keeps a feature's first steps short when its gradient is small.
FIRST_SQUARE = 0.1
_TOLERANCE = 0.01
# Beside squares of this size all gradients vanish, so AdaGrad's steps are those of plain descent.
_FIXED_SQUARE = 2.0**80


class Pass(NamedTuple):
    """The fields are those of `AdaGradPass` in csrc/types.hpp."""

    order: Offsets
    first_rate: float
    last_rate: float
    dropout: float = 0
    tolerance: float = _TOLERANCE
    seed: int = 0
    costs: Floats | None = None


class Squares(NamedTuple):
    states: Floats
    pairs: Floats
    transitions: Doubles | None


def in_memory(
    problem: Problem, first_square: float, shapes: list[Any] | None = None
) -> tuple[Weights, Squares]:
    """The weights and their summed squares: one for each row, unless `shapes` says otherwise."""
    named = problem.start._asdict().items()
    weights = Weights(*(problem.memory.setdefault(name, array) for name, array in named))
    sizes = zip(named, shapes or [len(array) for array in weights.arrays()], strict=True)
    new = {f"{name}.squares": np.full(size, first_square, x.dtype) for (name, x), size in sizes}
    states, pairs, transitions = map(problem.memory.setdefault, new, new.values())
    return weights, Squares(states, pairs, transitions if problem.learn_transitions else None)


class Settings(NamedTuple):
    """The rate falls in a straight line to 0.

    The gold label learns to beat each other by costs[gold, other] (Gimpel and Smith 2010).
    """

    epochs: int
    rate: float
    dropout: float
    seed: int
    costs: Floats | None = None


def passes(
    problem: Problem,
    settings: Settings,
    weights: Weights,
    run: Callable[[Pass], float],
    tokens: int | None = None,
) -> Trainer:
    """`run` changes the weights in place, on about `tokens` a call, and gives the loss."""
    (epochs, rate, dropout, seed, costs), loss = settings, 0.0
    for part in slices(problem, epochs, seed, tokens):
        rates = rate * (1 - part.start / epochs), rate * (1 - part.end / epochs)
        loss += run(Pass(part.order, *rates, dropout, seed=part.seed, costs=costs))
        yield Step(part.end, epochs, weights, loss if part.ends_epoch else None)
        loss *= not part.ends_epoch
    return f"all {epochs} epochs are done"


def adagrad(problem: Problem, settings: Settings) -> Trainer:
    weights, squares = in_memory(problem, FIRST_SQUARE)
    run = partial(kernels().adagrad, problem.data, weights, squares)
    return passes(problem, settings, weights, run)


def sgd(problem: Problem, *, epochs: int, rate: float, l2: float, seed: int) -> Trainer:
    """Descent on the loss plus l2·|w|²/2, with steps of rate / (1 + rate·l2·epoch).

    The penalty and the mask of active weights are applied between calls, not after each sentence.
    """
    (weights, squares), loss = in_memory(problem, _FIXED_SQUARE), 0.0
    masks: list[Any] = [True] * 3 if problem.active is None else weights.parts_of(problem.active)
    for part in slices(problem, epochs, seed, max(200, len(problem.data.gold) // 30)):
        first, last = (rate / (1 + rate * l2 * at) for at in (part.start, part.end))
        rates = first * _FIXED_SQUARE**0.5, last * _FIXED_SQUARE**0.5
        one_pass = Pass(part.order, *rates, tolerance=1e-4)
        loss += kernels().adagrad(problem.data, weights, squares, one_pass)
        for array, mask in zip(weights.arrays(), masks, strict=True):
            np.multiply(array, mask * np.float32(last / first), out=array)
        if part.ends_epoch:
            loss += l2 / 2 * sum(float(np.square(array).sum(dtype=float)) for array in weights)
        yield Step(part.end, epochs, weights, loss if part.ends_epoch else None)
        loss *= not part.ends_epoch
    return f"all {epochs} epochs are done"
