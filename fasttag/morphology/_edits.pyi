from fasttag.corpus.strings import Strings
from fasttag.helpers import Array, Ids, Mask

class Editor:
    """Its calls take words as they are spelled and in lower case, and pairs of a word and an edit."""

    def __init__(self, lowers: Array, *parts: Strings) -> None: ...
    def fits(self, spelled: Strings, lower: Strings, words: Ids, edits: Ids) -> Mask: ...
    def apply(self, spelled: Strings, lower: Strings, words: Ids, edits: Ids) -> Strings:
        """An edit that does not fit leaves its word as it is."""
