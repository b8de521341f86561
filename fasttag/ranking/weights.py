"""A table of hashed weights in 8 bits, and the passes that train it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fasttag._constants import LANES
from fasttag._kernels import check_interrupt
from fasttag.files.model_file import ModelFile, require
from fasttag.helpers import Array, Floats, Offsets
from fasttag.optim.supervise import Listener, Progress
from fasttag.ranking.native import Learner

FIRST_SQUARE = 0.1
_FEWEST_BITS = 12
_MOST_BITS = 24
_EXAMPLES_A_CALL = 2000  # so that Ctrl-C is soon heard
_LARGEST = 127


class Weights(NamedTuple):
    values: Array  # int8; a feature at the last place still has its lanes
    step: float  # what 1 stands for

    @property
    def bits(self) -> int:
        return (len(self.values) - LANES).bit_length() - 1

    def write_to(self, file: ModelFile) -> None:
        file.arrays["weights"] = self.values
        file.header["step"] = self.step

    @classmethod
    def read_from(cls, file: ModelFile) -> Weights:
        weights = cls(file.array("weights", np.int8, None), file.value("step", float))
        fits = _FEWEST_BITS <= weights.bits <= _MOST_BITS
        require(fits and len(weights.values) == (1 << weights.bits) + LANES, "weights are missing")
        require(0 < weights.step < 1000, "its step is out of range")
        return weights


class Schedule(NamedTuple):
    epochs: int = 10
    rate: float = 0.07
    dropout: float = 0.3


def bits_for(weights: int) -> int:
    return min(max(weights.bit_length(), _FEWEST_BITS), _MOST_BITS)


def trained_weights(
    bits: int,
    examples: int,
    schedule: Schedule,
    learn: Callable[[Learner, Offsets, float], float],
    progress: Listener,
    chances: Floats | None = None,
) -> Weights:
    """`learn` gets some shuffled examples and a step size, which falls to nothing.

    `chances` has each example's chance of being in a pass.
    """
    values: Floats = np.zeros((1 << bits) + LANES, np.float32)
    learner = Learner(values, np.full(len(values), FIRST_SQUARE, np.float32), schedule.dropout)
    random = np.random.default_rng(0)
    for epoch in range(schedule.epochs):
        order = random.permutation(examples).astype(np.int64)
        if chances is not None:
            order = order[random.random(examples) < chances[order]]
        rate = schedule.rate * min(1, 2 * (1 - epoch / schedule.epochs))
        for first in range(0, len(order), _EXAMPLES_A_CALL):
            check_interrupt()
            learn(learner, order[first : first + _EXAMPLES_A_CALL], rate)
        progress(Progress(epoch + 1, schedule.epochs))
    step = max(float(abs(values).max()), 1e-3) / _LARGEST
    return Weights(np.rint(values / step).astype(np.int8), step)
