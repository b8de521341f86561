"""A trained CRF: features and their weights."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fasttag._sparse import Sparse
from fasttag.corpus.corpus import Corpus
from fasttag.features.extractor import Extractor
from fasttag.features.given import GivenExtractor
from fasttag.files.model_file import ModelFile
from fasttag.lattice._dense import DenseLattice
from fasttag.optim.problem import Weights


class Model(NamedTuple):
    extractor: Extractor
    weights: Weights

    def lattices(self, corpus: Corpus) -> Iterator[DenseLattice]:
        for offsets, scores, pairs in self.extractor.scores(corpus, self.weights.states):
            yield self.weights.lattice(scores, offsets, pairs)

    def without_unused(self, features: Sparse, weakest: float = 0) -> Model:
        extractor, kept = self.extractor.with_used_states(features, self.weights.states, weakest)
        return Model(extractor, self.weights._replace(states=self.weights.states[kept]))

    def scaled(self, factor: float) -> Model:
        states, pairs, transitions = self.weights
        return Model(
            self.extractor,
            Weights(states * np.float32(factor), pairs * np.float32(factor), transitions * factor),
        )

    def pruned(self, features: int) -> Model:
        """With the state features that part the labels most, rounded to 16 bits."""
        states = self.weights.states
        strongest = np.argsort(-np.ptp(states, axis=1), kind="stable")[:features]
        kept = np.sort(strongest).astype(np.int32)
        rounded = states[kept].clip(-6e4, 6e4).astype(np.float16).astype(np.float32)
        return Model(self.extractor.with_states(kept), self.weights._replace(states=rounded))

    def put(self, file: ModelFile) -> None:
        self.extractor.put(file)
        file.header["given_features"] = isinstance(self.extractor, GivenExtractor)
        file.put_floats("state_weights", self.weights.states)
        file.put_floats("pair_weights", self.weights.pairs)
        file.arrays["transitions"] = self.weights.transitions

    @classmethod
    def get(cls, file: ModelFile, n: int) -> Model:
        extractor = (GivenExtractor if file.header.get("given_features") else Extractor).get(file)
        weights = Weights(
            file.array("state_weights", np.float32, len(extractor.states), n),
            file.array("pair_weights", np.float32, len(extractor.pairs), n, n),
            file.array("transitions", np.float64, n, n),
        )
        return cls(extractor, weights)
