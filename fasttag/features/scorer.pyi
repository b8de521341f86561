from collections.abc import Sequence

from fasttag.corpus.strings import Strings
from fasttag.features.index import FeatureIndex
from fasttag.features.lexicon import Lexicon
from fasttag.features.plan import Plan
from fasttag.helpers.arrays import Array, Floats, Ids, Offsets

class WordScorer:
    """For one thread at a time. Past `most_words` in a column, it forgets them and starts anew."""

    width: int
    most_words: int

class Scorer(WordScorer):
    def __init__(
        self,
        plan: Plan,
        lexicon: Lexicon,
        index: FeatureIndex,
        weights: Floats,
        most_words: int,
        kernels: int,
    ) -> None: ...
    def cache_words(self, columns: Sequence[tuple[Array, Strings]]) -> list[Ids]:
        """A batch's columns in the scorer's own ids, which hold until the next call."""
    def cached_rows(self, column: int) -> Floats:
        """[cells, places · width]: the scores of the OUTSIDE_CELLS, then of the cached words."""
    def scores(self, cached_ids: list[Ids], offsets: Offsets) -> Floats:
        """[tokens, width], for the sentences between `offsets`."""

class RowScorer(WordScorer):
    def __init__(self, scorer: Scorer) -> None: ...
