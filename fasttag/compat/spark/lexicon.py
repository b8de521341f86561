"""The lexicons of a corpus that lies in parts: the same as one process learns from the whole."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Vocabulary
from fasttag.features.extractor import FOLDS
from fasttag.features.lexicon import Lexicon, LexiconLearner
from fasttag.features.template import Source
from fasttag.helpers.arrays import Array, summed
from fasttag.taggers.crf.problem import labels_in


def folds_of(batch: Batch, before: int, tokens: int) -> Iterator[tuple[int, Batch]]:
    """A part that has `before` of all `tokens` before it, cut where the whole corpus's folds end."""
    folds = (batch.offsets[:-1] + before) // -(-tokens // FOLDS)
    for first, last in pairwise([*np.flatnonzero(np.diff(folds, prepend=-1)), len(folds)]):
        # A slice numbers its labels anew, but all parts must number them alike.
        yield int(folds[first]), labels_in(batch[first:last], batch.gold().vocabulary, None)


class Tally(NamedTuple):
    """Distinct tokens, sorted. A key's digits: the word; the fold, 0 if it opens its sentence, the label."""

    words: Vocabulary
    labels: int
    keys: Array
    counts: Array

    @classmethod
    def of(cls, fold: int, batch: Batch) -> Tally:
        (ids, words), (gold, labels) = batch.words, batch.gold()
        inside = np.ones(len(ids), np.int64)
        inside[batch.offsets[:-1]] = 0
        keys = ((ids.astype(np.int64) * FOLDS + fold) * 2 + inside) * len(labels) + gold
        return cls(words, len(labels), *np.unique(keys, return_counts=True))

    @classmethod
    def merged(cls, parts: list[Tally]) -> Tally:
        words, width = Vocabulary(), 2 * FOLDS * parts[0].labels
        keys = [
            words.add_all(x.words).astype(np.int64)[x.keys // width] * width + x.keys % width
            for x in parts
        ]
        return cls(words, parts[0].labels, *summed(keys, [x.counts for x in parts]))

    def lexicons(
        self, sources: list[Source], labels: Vocabulary
    ) -> tuple[Lexicon, dict[int, Lexicon]]:
        """That of all tokens, and for each fold that of the others."""
        digits = np.unravel_index(self.keys, (len(self.words), FOLDS, 2, self.labels))
        order = np.lexsort((digits[2], digits[1]))
        word, fold, inside, label = (x[order].astype(np.int32) for x in digits)
        offsets = np.append(np.flatnonzero(inside == 0), len(word))
        batch = Batch((Column(word, self.words),), offsets, Column(label, labels))
        learner = LexiconLearner(sources, batch, self.counts[order])
        used = np.unique(fold).tolist()
        own = {k: slice(*np.searchsorted(fold, [k, k + 1])) if used[1:] else slice(0) for k in used}
        return learner.lexicon(), {k: learner.lexicon(tokens) for k, tokens in own.items()}
