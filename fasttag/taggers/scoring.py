"""Taggers that fill a lattice with scores. All decoding is written here, once."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fasttag._arrays import Floats, Ids
from fasttag.corpus.corpus import Corpus, Sentence
from fasttag.lattice._dense import DenseLattice
from fasttag.taggers.base import Tagger, one_sentence


@dataclass(kw_only=True, eq=False)
class ScoringTagger(Tagger):
    @abstractmethod
    def _lattices(self, corpus: Corpus) -> Iterator[DenseLattice]:
        """The scores of all sentences, a run of them at a time."""

    def marginals(self, words: Sentence) -> Floats:
        """[tokens, labels]: the probability of each of `labels` at each token."""
        (corpus,) = self._batches([one_sentence(words)])
        return np.concatenate([each.forward_backward()[1] for each in self._lattices(corpus)])

    def tag_with_confidence(self, words: Sentence) -> list[tuple[str, float]]:
        """What `tag` gives, each label with its probability."""
        (corpus,) = self._batches([one_sentence(words)])
        ids, confidence = self._label_with_confidence(corpus)
        return list(zip(map(self.labels.__getitem__, ids), confidence.tolist(), strict=True))

    def _label(self, corpus: Corpus) -> Ids:
        return np.concatenate([lattice.viterbi()[0] for lattice in self._lattices(corpus)])

    def _label_with_confidence(self, corpus: Corpus) -> tuple[Ids, Floats]:
        paths, confidences = [], []
        for lattice in self._lattices(corpus):
            paths.append(path := lattice.viterbi()[0])
            confidences.append(lattice.forward_backward()[1][np.arange(len(path)), path])
        return np.concatenate(paths), np.concatenate(confidences)
