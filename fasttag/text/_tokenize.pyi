from fasttag._arrays import Array, Ids, Mask, Offsets
from fasttag.corpus._strings import Vocabulary

def tokenize(
    codes: Ids, kinds: Array, glued: Mask, words: Vocabulary, facts: Ids, breaking_newlines: int
) -> tuple[Offsets, Offsets, Offsets]:
    """Tokens' starts and ends, and sentences' offsets. facts[k + 1] belongs to words[k]."""
