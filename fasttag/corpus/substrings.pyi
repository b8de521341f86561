from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.helpers.arrays import Array, Ids, Offsets

def intern_spans(codes: Ids, starts: Offsets, ends: Offsets) -> tuple[Ids, Vocabulary]: ...
def spelled(words: Strings) -> tuple[Ids, Offsets]:
    """The code points of all the words, and each word's offset among them."""

def look_up(table: Ids, codes: Ids, out: Array) -> bool:
    """out = table[codes] - 1, and whether none of those entries was 0."""

def substrings(text: str, starts: Offsets, ends: Offsets, offsets: Offsets) -> list[list[str]]:
    """text[start:end] for each span, in the groups between `offsets`."""
