"""What a trainer is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple, TypeAlias

import numpy as np

from fasttag._arrays import Doubles, Floats, Ids, Offsets
from fasttag._sparse import Sparse
from fasttag.lattice._dense import DenseLattice


class TrainingSet(NamedTuple):
    offsets: Offsets
    gold: Ids
    features: Sparse
    pair_features: Sparse | None = None


class Weights(NamedTuple):
    states: Floats  # [features, N]
    pairs: Floats  # [pair features, N, N]
    transitions: Doubles  # [N, N]

    @classmethod
    def zeros(cls, features: int, pair_features: int, labels: int) -> Weights:
        return cls(
            np.zeros((features, labels), np.float32),
            np.zeros((pair_features, labels, labels), np.float32),
            np.zeros((labels, labels)),
        )

    def copy(self) -> Weights:
        return Weights(self.states.copy(), self.pairs.copy(), self.transitions.copy())

    def lattice(self, emissions: Floats, offsets: Offsets, pairs: Sparse | None) -> DenseLattice:
        return DenseLattice(emissions, offsets, self.transitions, None, None, pairs, self.pairs)


class Step(NamedTuple):
    """A trainer's state. `loss` is None in the middle of an epoch."""

    epoch: float
    epochs: int
    weights: Weights
    loss: float | None = None


# A trainer yields often enough for Ctrl-C to work, and returns the reason why it stopped.
Trainer: TypeAlias = Generator[Step, None, str]
