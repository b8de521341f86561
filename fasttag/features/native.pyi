from collections.abc import Sequence
from typing import Any, TypeAlias

from fasttag.features.lexicon import Lexicon
from fasttag.features.plan import Plan
from fasttag.helpers import Array, Floats, Ids, Mask, Offsets, Sparse
from fasttag.strings.column import Column
from fasttag.strings.native import Strings, Vocabulary

class FeatureIndex(Strings):
    def find_all(self, names: Strings) -> Ids: ...
    def subset(self, ids: Ids) -> FeatureIndex:
        """These features, numbered in this order."""

class Describer:
    """Computes word attributes, for training and tagging alike. For one thread at a time."""

    def __init__(
        self, attributes: Sequence[tuple[str, int, tuple[Vocabulary, Strings] | None]]
    ) -> None:
        """Each is a macro's name, an affix's length, and any table to look the result up in."""
    def describe_all(self, words: Strings) -> list[Strings]: ...

def attribute(words: Strings, name: str, size: int = 0) -> Strings: ...
def lower(words: Strings) -> Strings:
    """Unlike the attribute "lower", it does not normalise the words first."""

def affixes(words: Strings, length: int, at_end: bool) -> Strings: ...
def capitalised(words: Strings) -> Mask: ...

OUTSIDE_CELLS: int

# The literals, and between each two of them a cell: (which table, which row of the window).
CompiledLine: TypeAlias = tuple[tuple[str, ...], list[tuple[int, int]]]

class Cells:
    """What a macro expands to: the OUTSIDE_CELLS (_B-1, ...), then these strings."""

    def __init__(self, strings: Strings) -> None: ...

def windows(channels: list[Ids], offsets: Offsets, places: list[tuple[int, int]]) -> Ids:
    """[places, tokens]: for each (channel, row), the cell that lies `row` from each token."""

class Lines:
    def __init__(self, groups: list[list[CompiledLine]]) -> None: ...
    def look_up(
        self,
        cells: list[Cells],
        window: Ids,
        index: FeatureIndex,
        grow: bool,
        skip: Mask | None = None,
    ) -> tuple[Offsets, Ids]:
        """A sparse matrix with an item for each position of the window and each group."""

class WordScorer:
    """For one thread at a time. Past `most_words` in a column, it forgets the later half."""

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

class NetworkRunner:
    """`arrays` has the fields of IntegerNetwork in csrc/network.hpp. Threads may share it."""

    record_size: int

    def __init__(self, arrays: Any, kernels: int) -> None: ...
    def empty_records(self, words: int) -> Array: ...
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
