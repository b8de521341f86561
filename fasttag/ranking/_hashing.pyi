from fasttag.corpus.strings import Strings
from fasttag.features.attributes import Describer
from fasttag.helpers.arrays import Array, Ids, Offsets

def describe(describer: Describer, words: Strings, table: Array) -> None:
    """Writes a row for each word: the describer's attributes, its first class and its length.

    The describer's first attribute must be "class".
    """

def word_keys(cells: Ids, seeds: Array, table: Array, rows: Offsets) -> Array:
    """[rows, lines] keys of 64 bits. Every cell reads the row itself."""

def token_places(
    cells: Ids, seeds: Array, table: Array, ids: Ids, offsets: Offsets, tokens: Offsets, bits: int
) -> Ids:
    """[tokens, lines] top bits of the keys. `tokens` ascend; the table's last row is the outside."""

def distinct_pairs(lefts: Ids, rights: Ids, left_count: int) -> tuple[Ids, Ids, Ids]:
    """Each token's pair, and each pair's left and right value."""
