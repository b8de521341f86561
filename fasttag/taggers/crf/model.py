"""A trained CRF: features and their weights."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fasttag._arrays import Ids
from fasttag.corpus.corpus import Corpus
from fasttag.features.extractor import Extractor
from fasttag.files.model_file import ModelFile
from fasttag.lattice._dense import DenseLattice
from fasttag.optim.problem import Weights


class Model(NamedTuple):
    extractor: Extractor
    weights: Weights

    def lattices(self, corpus: Corpus) -> Iterator[DenseLattice]:
        for expansion in self.extractor.expansions(corpus, self.weights.states.shape[1]):
            for run, scores in expansion.scores(self.extractor.states, self.weights.states):
                pairs = expansion.pair_features(self.extractor.pairs, run)
                yield self.weights.lattice(scores, run - run[0], pairs)

    def with_states(self, kept: Ids) -> Model:
        """With only these state features, in this order."""
        extractor = replace(self.extractor, states=self.extractor.states.subset(kept))
        return Model(extractor, self.weights._replace(states=self.weights.states[kept]))

    def pruned(self, features: int) -> Model:
        """With the state features that part the labels most, rounded to 16 bits."""
        states = self.weights.states
        strongest = np.argsort(-np.ptp(states, axis=1), kind="stable")[:features]
        model = self.with_states(np.sort(strongest).astype(np.int32))
        rounded = model.weights.states.clip(-6e4, 6e4).astype(np.float16).astype(np.float32)
        return model._replace(weights=model.weights._replace(states=rounded))

    def put(self, file: ModelFile) -> None:
        self.extractor.put(file)
        file.put_floats("state_weights", self.weights.states)
        file.put_floats("pair_weights", self.weights.pairs)
        file.arrays["transitions"] = self.weights.transitions

    @classmethod
    def get(cls, file: ModelFile, n: int) -> Model:
        extractor = Extractor.get(file)
        weights = Weights(
            file.array("state_weights", np.float32, len(extractor.states), n),
            file.array("pair_weights", np.float32, len(extractor.pairs), n, n),
            file.array("transitions", np.float64, n, n),
        )
        return cls(extractor, weights)
