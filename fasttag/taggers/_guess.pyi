from typing import Any

from fasttag.corpus.strings import Strings
from fasttag.helpers.arrays import Floats, Ids, Offsets

def openings(words: Strings) -> Strings:
    """For an East Asian word, a string whose endings are its length, then its first characters.

    Those say as much about it as its own ending. Other words give the empty string.
    """

class WordGuesser:
    """For one thread at a time. `guesser` is a `Guesser` of guesser.py."""

    def __init__(self, guesser: tuple[Any, ...], strength: float, rarest: float) -> None: ...
    def guess_all(self, words: Strings) -> tuple[Offsets, Ids, Floats]:
        """Each word's labels and their probabilities, without those under `rarest` of the best."""
