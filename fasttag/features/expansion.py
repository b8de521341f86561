"""A template's features on one corpus."""

from collections.abc import Iterator

import numpy as np

from fasttag._arrays import Floats, Ids, Offsets, runs
from fasttag._sparse import Sparse
from fasttag.corpus.corpus import Corpus
from fasttag.features._expand import OUTSIDE_CELLS, Cells, Lines, folded_rows, windows
from fasttag.features._index import FeatureIndex
from fasttag.features.attributes import Attributes
from fasttag.features.lexicon import Lexicon
from fasttag.features.plan import Plan

# Scores are made and decoded in runs that stay in the processor's cache.
_SCORES_PER_RUN = 1 << 17


class Expansion:
    def __init__(self, plan: Plan, lexicon: Lexicon, corpus: Corpus) -> None:
        self._plan, self._corpus = plan, corpus
        attributes = [Attributes(column.vocabulary) for column in corpus._columns]
        self._cells = [
            Cells(
                lexicon[source].look_up(source, attributes[source.column])
                if source in lexicon
                else attributes[source.column].get(source.attribute, source.size)
            )
            for source in plan.sources
        ]

    def features(
        self, lines: Lines, index: FeatureIndex, offsets: Offsets, *, grow: bool = False
    ) -> Sparse:
        """Each token's features, in the sentences between `offsets`. `grow` adds new ones."""
        return Sparse(*lines.look_up(self._cells, self._window(offsets), index, grow))

    def pair_features(
        self, index: FeatureIndex, offsets: Offsets, *, grow: bool = False
    ) -> Sparse | None:
        """The same for the B lines, if there are any. They skip each sentence's first token."""
        if (lines := self._plan.pair_lines) is None:
            return None
        firsts = np.zeros(offsets[-1] - offsets[0] + 1, bool)
        firsts[offsets - offsets[0]] = True
        return Sparse(*lines.look_up(self._cells, self._window(offsets), index, grow, firsts))

    def scores(self, index: FeatureIndex, weights: Floats) -> Iterator[tuple[Offsets, Floats]]:
        """For runs of sentences: their offsets, and the summed weights of each token's features.

        Lines that read one cell are summed once a distinct word, not once a token.
        """
        plan, offsets = self._plan, self._corpus._offsets
        folded = []
        for fold in plan.folds:
            count = OUTSIDE_CELLS + len(self._corpus._columns[fold.column].vocabulary)
            every_cell = np.arange(count, dtype=np.int32)[None]
            features = Sparse(*fold.lines.look_up(self._cells, every_cell, index, False))
            folded.append(features.times(weights))
        for first, last in runs(offsets, max(_SCORES_PER_RUN // weights.shape[1], 1024)):
            run = offsets[first : last + 1]
            window = self._window(run)
            joint = Sparse(*plan.joint_lines.look_up(self._cells, window, index, False))
            scores = joint.times(weights)
            for fold, table in zip(plan.folds, folded, strict=True):
                Sparse(*folded_rows(window, fold.places)).add_times(table, scores)
            yield run, scores

    def _window(self, offsets: Offsets) -> Ids:
        channels = [column.ids for column in self._corpus._columns]
        return windows(channels, offsets, self._plan.places)
