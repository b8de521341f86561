"""The extractor for tokens that come with their features."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from fasttag.corpus import Batch
from fasttag.features.extractor import Extractor, Features, Scoring
from fasttag.features.native import FeatureIndex
from fasttag.features.template import Template
from fasttag.helpers import Floats, Ids, Offsets, Sparse, runs

_TOKENS_PER_RUN = 1 << 13


class GivenExtractor(Extractor):
    reads_words = False

    @classmethod
    def with_names(cls, names: FeatureIndex) -> GivenExtractor:
        return cls(Template.parse("B"), states=names)

    def features(self, batch: Batch) -> Features:
        return self._renumbered(batch, self.states.find_all(batch.given_features().names))

    def learn(self, batch: Batch) -> Features:
        names = batch.given_features().names
        new = np.flatnonzero(self.states.find_all(names) < 0).astype(np.int32)
        self.states.extend(names.take(new))
        return self.features(batch)

    def scorer(self, weights: Floats) -> Scoring:
        return partial(self._scores, weights)

    def _scores(self, weights: Floats, batch: Batch) -> Iterator[tuple[Offsets, Floats]]:
        features, offsets = self.features(batch).states, batch.offsets
        for first, last in runs(offsets, _TOKENS_PER_RUN):
            run = offsets[first : last + 1]
            yield run, features.between(run[0], run[-1]).times(weights)

    def _renumbered(self, batch: Batch, ids: Ids) -> Features:
        nothing = Sparse(np.zeros(batch.token_count + 1, np.int64), np.zeros(0, np.int32))
        return Features(batch.given_features().matrix.renumbered(ids), None, nothing)
