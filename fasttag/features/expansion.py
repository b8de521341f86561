"""A template's features on one corpus."""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from fasttag._arrays import Floats, Ids, Offsets
from fasttag._sparse import Sparse
from fasttag.corpus._strings import Strings
from fasttag.corpus.corpus import Corpus
from fasttag.features._expand import OUTSIDE_CELLS, Cells, Lines, windows
from fasttag.features._index import FeatureIndex
from fasttag.features.attributes import Attributes
from fasttag.features.lexicon import Lexicon
from fasttag.features.plan import Plan


class Expansion:
    """Made for the columns' vocabularies; `on` then gives it the tokens."""

    _columns: list[Ids]
    _offsets: Offsets

    def __init__(self, plan: Plan, lexicon: Lexicon, vocabularies: Sequence[Strings]) -> None:
        self._plan, self._sizes = plan, list(map(len, vocabularies))
        attributes = list(map(Attributes, vocabularies))
        self._cells = [
            Cells(
                lexicon[source].look_up(source, attributes[source.column])
                if source in lexicon
                else attributes[source.column].get(source.attribute, source.size)
            )
            for source in plan.sources
        ]

    def on(self, columns: list[Ids], offsets: Offsets) -> Expansion:
        bound = copy.copy(self)
        bound._columns, bound._offsets = columns, offsets
        return bound

    @classmethod
    def of(cls, plan: Plan, lexicon: Lexicon, corpus: Corpus) -> Expansion:
        ids, vocabularies = zip(*corpus._columns, strict=True)
        return cls(plan, lexicon, vocabularies).on(list(ids), corpus._offsets)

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

    def folded(self, index: FeatureIndex, weights: Floats) -> list[Floats]:
        """The lines that read one cell, summed once for each distinct word and row."""
        tables = []
        for fold in self._plan.folds:
            every_cell = np.arange(OUTSIDE_CELLS + self._sizes[fold.column], dtype=np.int32)[None]
            tables.append(
                Sparse(*fold.lines.look_up(self._cells, every_cell, index, False)).times(weights)
            )
        return tables

    def _window(self, offsets: Offsets) -> Ids:
        return windows(self._columns, offsets, self._plan.places)
