from collections.abc import Sequence
from typing import Any

from fasttag.corpus.column import Column
from fasttag.corpus.strings import Vocabulary
from fasttag.features.index import FeatureIndex
from fasttag.features.lexicon import Lexicon
from fasttag.features.plan import Plan
from fasttag.features.scorer import WordScorer
from fasttag.helpers import Array, Floats, Ids, Offsets, Sparse

class NetworkRunner:
    """`arrays` has the fields of IntegerNetwork in csrc/network.hpp. Threads may share it."""

    record_size: int

    def __init__(self, arrays: Any, kernels: int) -> None: ...
    def records(self, words: Sparse) -> Array:
        """A record of zeros, then one for each word, which lists its rows of the embeddings."""
    def scores(self, records: Array, ids: Ids, offsets: Offsets) -> Floats:
        """[tokens, labels], for the sentences between `offsets`."""

class NetworkScorer(WordScorer):
    def __init__(
        self,
        runner: NetworkRunner,
        plan: Plan,
        lexicon: Lexicon,
        index: FeatureIndex,
        vector_words: Vocabulary,
        most_words: int,
    ) -> None: ...
    def cache_words(self, columns: Sequence[Column]) -> list[Ids]: ...
    def scores(self, cached_ids: list[Ids], offsets: Offsets) -> Floats: ...
