"""A template's features on one corpus."""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from fasttag.corpus import Batch, Strings
from fasttag.features.lexicon import Lexicon
from fasttag.features.native import Cells, FeatureIndex, Lines, windows
from fasttag.features.plan import Plan
from fasttag.helpers import Ids, Offsets, Sparse


class Expansion:
    """Made for the columns' vocabularies; `on` then gives it the tokens."""

    _columns: list[Ids]
    _offsets: Offsets

    def __init__(self, plan: Plan, lexicon: Lexicon, vocabularies: Sequence[Strings]) -> None:
        self._plan = plan
        self._cells = [
            Cells(values)
            for column in sorted({source.column for source in plan.sources})
            for values in plan.describer(column, lexicon).describe_all(vocabularies[column])
        ]

    def on(self, columns: list[Ids], offsets: Offsets) -> Expansion:
        bound = copy.copy(self)
        bound._columns, bound._offsets = columns, offsets
        return bound

    @classmethod
    def of(cls, plan: Plan, lexicon: Lexicon, batch: Batch) -> Expansion:
        ids, vocabularies = zip(*batch.columns, strict=True)
        return cls(plan, lexicon, vocabularies).on(list(ids), batch.offsets)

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

    def _window(self, offsets: Offsets) -> Ids:
        return windows(self._columns, offsets, self._plan.places)
