from collections.abc import Callable
from typing import Any

from fasttag.corpus import Strings, Vocabulary
from fasttag.helpers import Array, Floats, Ids, Mask, Offsets

def read_characters(
    texts: Strings, facts_of: Callable[[str], int]
) -> tuple[Offsets, Ids, Array, Mask]:
    """The `offsets`, `codes`, `kinds` and `glued` of a Raw."""

def slices_of(raw: Any, starts: Offsets, ends: Offsets, single_spaced: bool = False) -> Strings: ...
def addresses_in(raw: Any) -> Offsets:
    """[addresses, 2]: the start and end of each URL and email address."""

class EnglishTokenizer:
    """It gives the tokens' starts and ends, and the sentences' offsets among them."""

    def __init__(
        self, words: Vocabulary, facts: Ids, split_outlines: Ids, facts_of: Callable[[str], int]
    ) -> None: ...
    def split(self, raw: Any, every_line: bool) -> tuple[Offsets, Offsets, Offsets]: ...
    def split_short(
        self, text: str, every_line: bool
    ) -> tuple[list[str], list[int], list[int], list[int]]: ...

def edges_of(text: str, words: list[str]) -> tuple[list[int], list[int]]:
    """The words' starts and ends. They must come in this order, with only white space between them."""

class Pieces:
    """Class 0 is white space, and joins[a, b] keeps two classes of character together."""

    def __init__(self, raw: Any, classes: Array, joins: Mask, breaking_newlines: int) -> None: ...
    def edges(self) -> tuple[Offsets, Offsets]: ...
    def gaps(self) -> tuple[Ids, Ids]:
        """After each piece: its kind, such as TOUCHING, and the pair of classes on its sides."""
    def choices(self, priors: Floats) -> tuple[Ids, Offsets, Floats]:
        """Whether a space follows each; the paragraphs; and priors[ends in a stop, gap, pair]."""
    def joined(self, is_last: Mask) -> Pieces: ...

def split_words(
    tokens: Any, edits: Ids, words_of: Callable[[str, int], Any]
) -> tuple[Offsets, Offsets, Ids, Offsets, Offsets]:
    """The words' starts, ends and ids; each token's first word; and the multiword tokens."""
