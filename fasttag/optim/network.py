"""A CRF's hidden layer in floats, and its training. csrc/network.hpp defines the network.

Its `Weights` are: states, the embeddings [features, C + N]; pairs, the `Layers` end to end; and
the transitions.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fasttag.helpers import Array, Floats, Offsets
from fasttag.helpers.matrices import product
from fasttag.helpers.simd import kernels
from fasttag.optim.adagrad import FIRST_SQUARE, Pass
from fasttag.optim.problem import Problem, TrainingSet, Weights

REACH = 2
WINDOW = 2 * REACH + 1
LARGEST_CODE = 48
_FIRST_SPREAD = 0.02  # of the embeddings


class Layers(NamedTuple):
    window: Floats  # [5, C, H]
    bias: Floats  # [H]
    outputs: Floats  # [H, N]
    projection: Floats  # [D, C + N]

    def flat(self) -> Floats:
        return np.concatenate([part.ravel() for part in self], dtype=np.float32)


class Network(NamedTuple):
    weights: Weights
    hidden: int
    vectors: Floats  # [words, D], which training leaves as they are

    @classmethod
    def random(cls, features: int, hidden: int, labels: int, vectors: Floats, seed: int) -> Network:
        code = min(hidden, LARGEST_CODE)
        random = np.random.RandomState(seed)

        def noise(spread: float, *shape: int) -> Floats:
            return random.normal(0, spread, shape).astype(np.float32)

        embeddings = np.zeros((features, code + labels), np.float32)
        embeddings[:, :code] = noise(_FIRST_SPREAD, features, code)
        layers = Layers(
            noise((WINDOW * code) ** -0.5, WINDOW, code, hidden),
            np.zeros(hidden, np.float32),
            noise(hidden**-0.5, hidden, labels),
            np.zeros((vectors.shape[1], code + labels), np.float32),
        )
        return cls(Weights(embeddings, layers.flat(), np.zeros((labels, labels))), hidden, vectors)

    @property
    def code(self) -> int:
        return self.weights.states.shape[1] - len(self.weights.transitions)

    @property
    def layers(self) -> Layers:
        """Views of the weights."""
        code, hidden, n = self.code, self.hidden, len(self.weights.transitions)
        borders = np.cumsum([WINDOW * code * hidden, hidden, hidden * n])
        window, bias, outputs, projection = np.split(self.weights.pairs, borders)
        return Layers(
            window.reshape(WINDOW, code, hidden),
            bias,
            outputs.reshape(hidden, n),
            projection.reshape(-1, code + n),
        )

    def sums(self, data: TrainingSet) -> Floats:
        """[tokens, C + N]"""
        sums = data.features.times(self.weights.states)
        if data.vector_ids is not None:
            has_vector = data.vector_ids >= 0
            vectors = self.vectors[data.vector_ids[has_vector]]
            sums[has_vector] += product(vectors, self.layers.projection)
        return sums

    def scores(self, data: TrainingSet) -> Floats:
        """[tokens, N]"""
        sums, layers = self.sums(data), self.layers
        hidden = hidden_units(sums[:, : self.code], data.offsets, layers.window, layers.bias)
        return product(hidden, layers.outputs) + sums[:, self.code :]


def neighbours(offsets: Offsets, shift: int) -> tuple[Array, Array]:
    """The tokens that have another of their sentence `shift` places on, and those others."""
    tokens = np.arange(offsets[-1])
    lengths = np.diff(offsets)
    others = tokens + shift
    inside = (others >= np.repeat(offsets[:-1], lengths)) & (
        others < np.repeat(offsets[1:], lengths)
    )
    return tokens[inside], others[inside]


def hidden_units(code_sums: Floats, offsets: Offsets, window: Floats, bias: Floats) -> Floats:
    codes = np.maximum(code_sums, 0)
    hidden = np.tile(bias, (len(codes), 1))
    for shift, weights in enumerate(window, -REACH):
        tokens, others = neighbours(offsets, shift)
        hidden[tokens] += product(codes[others], weights)
    return np.maximum(hidden, 0)


class Rates(NamedTuple):
    """The fields are those of `NetworkRates` in csrc/network.hpp."""

    embeddings: float = 1.0
    direct: float = 0.5
    layers: float = 0.02
    transitions: float = 0.005
    code_dropout: float = 0.2
    vector_dropout: float = 0.3
    tokens_per_step: int = 200


class Memory(NamedTuple):
    """The fields are those of `NetworkMemory` in csrc/network.hpp."""

    embedding_squares: Floats
    means: Floats
    squares: Floats
    steps: Offsets


def in_memory(problem: Problem) -> tuple[Weights, Memory]:
    """As the problem remembers them, or else new."""
    start = problem.start
    dense = start.pairs.size + start.transitions.size
    fresh = Memory(
        np.full((len(start.states), 2), FIRST_SQUARE, np.float32),
        np.zeros(dense, np.float32),
        np.zeros(dense, np.float32),
        np.zeros(1, np.int64),
    )
    remembered = problem.memory.setdefault
    weights = Weights(*(remembered(name, x) for name, x in start._asdict().items()))
    return weights, Memory(*(remembered(name, x) for name, x in fresh._asdict().items()))


def network_passes(
    network: Network, memory: Memory, rarities: Floats, rates: Rates
) -> Callable[[TrainingSet, Pass], float]:
    """The result trains the network in place, and gives the loss."""
    return lambda data, one: kernels().network_pass(data, network, memory, rarities, one, rates)
