from typing import Any

from fasttag.corpus.trie import Trie
from fasttag.text._segment import RunCutter

class GraphCutter(RunCutter):
    def __init__(self, trie: Trie, machine: Any, first_word: int, unknown: int) -> None:
        """The trie's entry k is the word `first_word + k` of the n-gram machine."""
