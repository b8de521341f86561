from typing import Any, TypeAlias

from fasttag.corpus import Strings, Vocabulary
from fasttag.helpers import Array, Floats, Ids, Mask, Offsets, Sparse

# If the labels are edits: their editor, and the words as they are spelled and in lower case.
_Fits: TypeAlias = tuple[Editor, Strings, Strings] | None

class WordTable:
    """A row is a distinct word, with whatever earlier steps have said about it."""

    vocabulary: Vocabulary
    ids: Ids  # each token's row
    words: Ids  # each row's word
    attributes: Array  # [rows + 1, attributes]; the last row stands for the outside of a sentence

    def __init__(self, ids: Ids, vocabulary: Vocabulary, earlier: WordTable | None = None) -> None:
        """`earlier` has the plain rows of the vocabulary's first words."""
    def split_by(self, values: Ids) -> tuple[WordTable, Ids]:
        """A copy with a row for each pair of a row and a token's value, and each new row's value."""
    def with_attributes(self, values: Ids, attributes: dict[str, Ids | None]) -> WordTable:
        """Split likewise. Each attribute is looked up by the value or, for None, is the value."""

class LineHasher:
    def __init__(self, cells: Ids, seeds: Array) -> None: ...
    def keys(self, table: WordTable) -> Array:
        """[rows, lines] keys of 64 bits. Every cell reads the row itself."""
    def places(self, table: WordTable, offsets: Offsets, tokens: Offsets, bits: int) -> Ids:
        """[tokens, lines] top bits of the keys. `tokens` ascend."""
    def answers(self, table: WordTable, offsets: Offsets, priors: Floats, weights: Any) -> Mask:
        """Whether each token's prior and the weights of its features add up to more than 0."""

class NodeTable:
    def __init__(self, backoff: Any) -> None: ...

def beyond_latin(words: Strings) -> Ids: ...

class Editor:
    """An edit that does not fit leaves its word as it is."""

    def __init__(self, lowers: Array, *parts: Strings) -> None: ...
    def apply(self, spelled: Strings, lower: Strings, word: int, edit: int) -> str: ...
    def likeliest(
        self,
        spelled: Strings,
        lower: Strings,
        table: WordTable,
        nodes: NodeTable,
        word_levels: int,
        known: Vocabulary,
        known_factor: float,
        support: int,
        lower_known: Vocabulary,
        endings: Vocabulary,
    ) -> Strings:
        """Each row's word after its likeliest edit. For a new word, a known result counts more.

        An edit that changes a new word's letters also needs `support` from the known lemmas.
        """

def described_shortlists(
    nodes: NodeTable, table: WordTable, first_row: int, rows: int, heads: Ids, fits: _Fits
) -> tuple[Offsets, Ids, Floats]:
    """With each label's probability divided by the top one. It writes their attributes to the rows."""

class PathFinder:
    def __init__(self, ranker: Any, heads: Ids, trust: float, kernels: int) -> None: ...
    def best(self, table: WordTable, offsets: Offsets, fits: _Fits) -> Ids: ...

class Learner:
    """Each call changes the weights in place, takes the examples in `order`, and returns the loss."""

    def __init__(self, weights: Floats, squares: Floats, dropout: float) -> None: ...
    def learn_answers(
        self, places: Ids, priors: Floats, answers: Array, order: Offsets, rate: float
    ) -> float: ...
    def learn_labels(
        self,
        data: Any,
        lanes_by_label: Sparse,
        units_by_label: Sparse,
        moves: Floats,
        order: Offsets,
        rate: float,
    ) -> float: ...
