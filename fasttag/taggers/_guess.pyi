from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.helpers.arrays import Floats, Ids, Mask, Offsets
from fasttag.helpers.sparse import Sparse

def openings(words: Strings) -> Strings:
    """For an East Asian word, a string whose endings are its length, then its first characters.

    Those say as much about it as its own ending. Other words give the empty string.
    """

def guess(
    words: Strings,
    capitals: Mask,
    last_rows: Ids,
    suffixes: Vocabulary,
    table: Sparse,
    prior: Floats,
    strength: float,
    rarest: float,
) -> tuple[Offsets, Ids, Floats]:
    """Each word's labels and their probabilities, without those under `rarest` of the best.

    Row 2 * suffix + capital of `table` counts labels; last_rows, where not -1, names one more row.
    """
