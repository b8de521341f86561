from typing import Any

from fasttag.helpers import Offsets

def align_words(gold_words: Any, found_words: Any) -> tuple[Offsets, Offsets]:
    """The numbers of the words that match. Each side is a `_Words` of treebank.py."""
