from collections.abc import Sequence

from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.helpers.arrays import Mask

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
