from fasttag.corpus.strings import Vocabulary
from fasttag.helpers.arrays import Array, Ids, Mask, Offsets

def tokenize(
    codes: Ids,
    kinds: Array,
    glued: Mask,
    words: Vocabulary,
    facts: Ids,
    split_outlines: Ids,
    breaking_newlines: int,
) -> tuple[Offsets, Offsets, Offsets]:
    """Tokens' starts and ends, and sentences' offsets. facts[k + 1] belongs to words[k]."""
