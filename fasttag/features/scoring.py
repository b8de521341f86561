"""A template's summed weights for each token of a corpus."""

from collections.abc import Iterator

from fasttag._arrays import Floats, Offsets, runs
from fasttag._simd import kernels
from fasttag.corpus.corpus import Corpus
from fasttag.features._index import FeatureIndex
from fasttag.features._scorer import Scorer
from fasttag.features.lexicon import Lexicon
from fasttag.features.plan import Plan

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

    def __call__(self, corpus: Corpus) -> Iterator[tuple[Offsets, Floats]]:
        """For runs of sentences: their offsets in the corpus, and their scores."""
        try:
            scorer = self._idle.pop()
        except IndexError:
            scorer = self.new()
        for part, before in self._split(corpus, 0):
            met, offsets = scorer.meet(part._columns), part._offsets
            for first, last in runs(offsets, max(_SCORES_PER_RUN // max(self._width, 16), 1024)):
                run = offsets[first : last + 1]
                yield run + before, scorer.scores(met, run)
        self._idle.append(scorer)

    def _split(self, corpus: Corpus, before: int) -> Iterator[tuple[Corpus, int]]:
        """In parts that leave room in the cache for each other's words."""
        words = max(len(column.vocabulary) for column in corpus._columns)
        if 2 * words <= self._most_words or len(corpus) < 2:
            yield corpus, before
            return
        half = len(corpus) // 2
        yield from self._split(corpus[:half], before)
        yield from self._split(corpus[half:], before + int(corpus._offsets[half]))
