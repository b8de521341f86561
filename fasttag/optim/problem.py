"""What a trainer is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from fasttag.helpers import Array, Doubles, Floats, Ids, Mask, Offsets, Sparse
from fasttag.lattice.dense import DenseLattice


class TrainingSet(NamedTuple):
    """A negative gold label k means any label of label_sets[~k]."""

    offsets: Offsets
    gold: Ids
    features: Sparse
    pair_features: Sparse | None = None
    label_sets: Mask | None = None  # [sets, N]
    weights: Floats | None = None  # of the sentences
    vector_ids: Ids | None = None  # for a hidden layer; negative if a word has no vector


class Weights(NamedTuple):
    """The shapes are a dense CRF's. The sparse one and the network give their own."""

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

    def arrays(self) -> list[Array]:
        return [self.states, self.pairs, self.transitions]

    def copy(self) -> Weights:
        return Weights(self.states.copy(), self.pairs.copy(), self.transitions.copy())

    def scaled(self, factor: float) -> Weights:
        narrow = np.float32(factor)
        return Weights(self.states * narrow, self.pairs * narrow, self.transitions * factor)

    def flat(self) -> Floats:
        return np.concatenate([array.ravel() for array in self], dtype=np.float32)

    def parts_of(self, vector: Array) -> list[Array]:
        """Views of a flat vector, shaped like these weights."""
        parts = np.split(vector, [self.states.size, self.states.size + self.pairs.size])
        return [part.reshape(like.shape) for part, like in zip(parts, self.arrays(), strict=True)]

    def from_flat(self, vector: Floats) -> Weights:
        states, pairs, transitions = self.parts_of(vector)
        return Weights(states, pairs, transitions.astype(np.float64))

    def lattice(self, emissions: Floats, offsets: Offsets, pairs: Sparse | None) -> DenseLattice:
        return DenseLattice(emissions, offsets, self.transitions, None, None, pairs, self.pairs)


@dataclass
class Problem:
    """A trainer keeps in `memory` all that it needs to go on after `epochs_done`."""

    data: TrainingSet
    start: Weights
    learn_transitions: bool = True
    active: Mask | None = None  # of the flat weights; the others stay as they are
    threads: int = 1
    epochs_done: int = 0
    memory: dict[str, Array] = field(default_factory=dict)


class Step(NamedTuple):
    """A trainer's state. `loss` is None in the middle of an epoch."""

    epoch: float
    epochs: int
    weights: Weights
    loss: float | None = None


# A trainer yields often enough for Ctrl-C to work, and returns the reason why it stopped.
Trainer: TypeAlias = Generator[Step, None, str]
