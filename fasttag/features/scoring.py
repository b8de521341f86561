"""A template's summed weights for each token of a corpus."""

from collections.abc import Iterator

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.features._expand import OUTSIDE_CELLS
from fasttag.features.index import FeatureIndex
from fasttag.features.lexicon import Lexicon
from fasttag.features.plan import Plan
from fasttag.features.scorer import Scorer
from fasttag.helpers import Floats, Offsets, runs
from fasttag.helpers.simd import kernels

# Scores are made and decoded in runs: short enough for the processor's last cache, and long enough
# that threads seldom wait for the GIL.
_SCORES_PER_RUN = 1 << 20
_BYTES_PER_CACHE = 56 << 20


class Scorers:
    """Gives each thread a scorer of its own. The weights must not change afterwards."""

    def __init__(self, plan: Plan, lexicon: Lexicon, index: FeatureIndex, weights: Floats) -> None:
        self._parts, self._width = (plan, lexicon, index, weights), weights.shape[1]
        word_bytes = 4 * self._width * len(plan.places) + 16 * len(plan.sources) + 64
        self._most_words = max(16, _BYTES_PER_CACHE // word_bytes)
        self._idle: list[Scorer] = []

    def new(self) -> Scorer:
        return Scorer(*self._parts, self._most_words, kernels().address)

    def __call__(self, batch: Batch) -> Iterator[tuple[Offsets, Floats]]:
        """For runs of sentences: their offsets in the corpus, and their scores."""
        try:
            scorer = self._idle.pop()
        except IndexError:
            scorer = self.new()
        for part, before in self._split(batch, 0):
            cached_ids = scorer.cache_words(part.columns)
            offsets = part.offsets
            for first, last in runs(offsets, max(_SCORES_PER_RUN // max(self._width, 16), 1024)):
                run = offsets[first : last + 1]
                yield run + before, scorer.scores(cached_ids, run)
        self._idle.append(scorer)

    def word_tables(self, vocabularies: list[Strings]) -> list[Floats]:
        """For each of the plan's folds, the scores of the cells outside and of every word."""
        scorer = Scorer(*self._parts, max(map(len, vocabularies)), kernels().address)
        columns = [Column.from_strings(x, np.arange(len(x))) for x in vocabularies]
        channels = sorted({column for column, _ in self._parts[0].places})
        cached_ids = dict(zip(channels, scorer.cache_words(columns), strict=True))
        tables = []
        for fold in self._parts[0].folds:
            cells = np.r_[:OUTSIDE_CELLS, OUTSIDE_CELLS + cached_ids[fold.column]]
            tables.append(scorer.cached_rows(fold.column)[cells].reshape(-1, self._width))
        return tables

    def _split(self, batch: Batch, before: int) -> Iterator[tuple[Batch, int]]:
        """In parts that leave room in the cache for each other's words."""
        words = max(len(column.vocabulary) for column in batch.columns)
        if 2 * words <= self._most_words or len(batch) < 2:
            yield batch, before
            return
        half = len(batch) // 2
        yield from self._split(batch[:half], before)
        yield from self._split(batch[half:], before + int(batch.offsets[half]))
