"""The extractor for tokens that come with their features."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.features.extractor import Extractor, Features
from fasttag.features.index import FeatureIndex
from fasttag.features.template import Template
from fasttag.helpers.arrays import Floats, Ids, Offsets, runs
from fasttag.helpers.sparse import Sparse

_TOKENS_PER_RUN = 1 << 13


class GivenExtractor(Extractor):
    @classmethod
    def with_names(cls, names: FeatureIndex) -> GivenExtractor:
        return cls(Template.parse("B"), states=names)

    def features(self, corpus: Corpus) -> Features:
        return self._renumbered(corpus, self.states.find_all(corpus._given_features().names))

    def learn(self, corpus: Corpus) -> Features:
        names = corpus._given_features().names
        self.states.extend(
            names.take(np.flatnonzero(self.states.find_all(names) < 0).astype(np.int32))
        )
        return self.features(corpus)

    def scorer(self, weights: Floats) -> Callable[[Corpus], Iterator[tuple[Offsets, Floats]]]:
        return partial(self._scores, weights)

    def _scores(self, weights: Floats, corpus: Corpus) -> Iterator[tuple[Offsets, Floats]]:
        features, offsets = self.features(corpus).states, corpus._offsets
        for first, last in runs(offsets, _TOKENS_PER_RUN):
            run = offsets[first : last + 1]
            yield run, features.between(run[0], run[-1]).times(weights)

    def _renumbered(self, corpus: Corpus, ids: Ids) -> Features:
        nothing = Sparse(np.zeros(corpus.token_count + 1, np.int64), np.zeros(0, np.int32))
        return Features(corpus._given_features().matrix.renumbered(ids), None, nothing)
