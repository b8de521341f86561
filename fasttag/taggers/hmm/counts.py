"""All that a generative tagger learns from. The counts of a corpus's parts add up to the whole's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Vocabulary
from fasttag.helpers import Sparse
from fasttag.helpers.arrays import Array, offsets_of, summed, trigrams_of


class TagCounts(NamedTuple):
    words: Vocabulary
    labels: int
    pairs: Array  # word · labels + label, ascending
    pair_counts: Array
    codes: Array  # of the trigrams of labels, ascending
    trigrams: Array

    @classmethod
    def of(cls, batch: Batch) -> TagCounts:
        (ids, words), (gold, labels) = batch.words, batch.gold()
        pairs = np.unique(ids.astype(np.int64) * len(labels) + gold, return_counts=True)
        trigrams = np.unique(trigrams_of(gold, batch.offsets, len(labels)), return_counts=True)
        return cls(words, len(labels), *pairs, *trigrams)

    @classmethod
    def merged(cls, parts: list[TagCounts]) -> TagCounts:
        """The parts must number their labels alike."""
        words, n = Vocabulary(), parts[0].labels
        pairs = [
            words.add_all(x.words).astype(np.int64)[x.pairs // n] * n + x.pairs % n for x in parts
        ]
        emitted = summed(pairs, [part.pair_counts for part in parts])
        trigrams = summed([part.codes for part in parts], [part.trigrams for part in parts])
        return cls(words, n, *emitted, *trigrams)

    @property
    def emitted(self) -> Sparse:
        """Each word's labels, with their counts."""
        words, labels = np.divmod(self.pairs, self.labels)
        starts = offsets_of(np.bincount(words, minlength=len(self.words)))
        return Sparse(starts, labels.astype(np.int32), self.pair_counts)
