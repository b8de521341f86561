"""A template's summed weights for each token of a corpus."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from fasttag.corpus import Batch, Strings, Vocabulary
from fasttag.features.lexicon import Lexicon
from fasttag.features.native import (
    OUTSIDE_CELLS,
    FeatureIndex,
    NetworkRunner,
    NetworkScorer,
    RowScorer,
    Scorer,
    WordScorer,
)
from fasttag.features.plan import Plan
from fasttag.helpers import Floats, Offsets, runs
from fasttag.helpers.simd import kernels

# Scores are made and decoded in runs: short enough for the processor's last cache, and long enough
# that threads seldom wait for the GIL.
_SCORES_PER_RUN = 1 << 20
_BYTES_PER_CACHE = 84 << 20  # on each thread
_BYTES_PER_KNOWN_WORD = 64
_SHARING_TAGGERS = ContextVar("sharing_taggers", default=1)


@contextmanager
def sharing_caches(taggers: int) -> Iterator[None]:
    """Within it, a tagger's word cache gets only its share of the memory."""
    earlier = _SHARING_TAGGERS.set(max(1, taggers))
    try:
        yield
    finally:
        _SHARING_TAGGERS.reset(earlier)


class ScorerPool(ABC):
    """Gives each thread a scorer of its own. The weights must not change afterwards."""

    def __init__(self, width: int, bytes_per_word: int) -> None:
        self._width = width
        self.most_words = max(16, _BYTES_PER_CACHE // bytes_per_word)
        self._idle: list[Scorer | NetworkScorer] = []

    @property
    def _share_of_words(self) -> int:
        return max(16, self.most_words // _SHARING_TAGGERS.get())

    @abstractmethod
    def new(self) -> Scorer | NetworkScorer: ...

    def new_for_tokens(self) -> WordScorer:
        """One whose words are whole tokens, if those have several columns."""
        return self.new()

    @contextmanager
    def borrowed(self) -> Iterator[Scorer | NetworkScorer]:
        """After an exception the scorer is dropped, since its cache may be half written."""
        try:
            scorer = self._idle.pop()
        except IndexError:
            scorer = self.new()
        scorer.most_words = self._share_of_words
        yield scorer
        self._idle.append(scorer)

    def __call__(self, batch: Batch) -> Iterator[tuple[Offsets, Floats]]:
        """For runs of sentences: their offsets in the corpus, and their scores."""
        with self.borrowed() as scorer:
            for part, before in self.fitting_parts(batch):
                cached_ids = scorer.cache_words(part.columns)
                for run in score_runs(part.offsets, self._width):
                    yield run + before, scorer.scores(cached_ids, run)

    def fitting_parts(self, batch: Batch, before: int = 0) -> Iterator[tuple[Batch, int]]:
        """In parts that leave room in the cache for each other's words, each with its first token."""
        words = max(len(column.vocabulary) for column in batch.columns)
        if 2 * words <= self._share_of_words or len(batch) < 2:
            yield batch, before
            return
        half = len(batch) // 2
        yield from self.fitting_parts(batch[:half], before)
        yield from self.fitting_parts(batch[half:], before + int(batch.offsets[half]))


def score_runs(offsets: Offsets, width: int) -> Iterator[Offsets]:
    for first, last in runs(offsets, max(_SCORES_PER_RUN // max(width, 16), 1024)):
        yield offsets[first : last + 1]


class NetworkScorers(ScorerPool):
    def __init__(
        self,
        runner: NetworkRunner,
        labels: int,
        plan: Plan,
        lexicon: Lexicon,
        index: FeatureIndex,
        vector_words: Vocabulary,
    ) -> None:
        super().__init__(labels, runner.record_size + _BYTES_PER_KNOWN_WORD)
        self._parts = runner, plan, lexicon, index, vector_words

    def new(self) -> NetworkScorer:
        return NetworkScorer(*self._parts, self.most_words)


class Scorers(ScorerPool):
    """For a linear model."""

    def __init__(self, plan: Plan, lexicon: Lexicon, index: FeatureIndex, weights: Floats) -> None:
        width = weights.shape[1]
        row_bytes = 4 * width * len(plan.places) + 16 * len(plan.sources)
        super().__init__(width, row_bytes + _BYTES_PER_KNOWN_WORD)
        self._parts = plan, lexicon, index, weights

    def new(self) -> Scorer:
        return Scorer(*self._parts, self.most_words, kernels().address)

    def new_for_tokens(self) -> WordScorer:
        return self.new() if self._parts[0].reads_only_words else RowScorer(self.new())

    def word_tables(self, vocabularies: list[Strings]) -> list[Floats]:
        """For each of the plan's folds, the scores of the cells outside and of every word."""
        scorer = Scorer(*self._parts, max(map(len, vocabularies)), kernels().address)
        columns = [(np.arange(len(x)), x) for x in vocabularies]
        channels = sorted({column for column, _ in self._parts[0].places})
        cached_ids = dict(zip(channels, scorer.cache_words(columns), strict=True))
        tables = []
        for fold in self._parts[0].folds:
            cells = np.r_[:OUTSIDE_CELLS, OUTSIDE_CELLS + cached_ids[fold.column]]
            tables.append(scorer.cached_rows(fold.column)[cells].reshape(-1, self._width))
        return tables
