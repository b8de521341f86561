from fasttag.helpers.arrays import Ids
from fasttag.strings.native import Strings

def string_table(strings: Strings) -> bytes:
    """A CQDB chunk, in which each string's id is its position."""

def keys_and_values(units: Ids) -> tuple[Strings, Ids]:
    """`units` is [count, 2]: base and check. Raises ValueError if they are no trie."""

def double_array(keys: Strings, values: Ids) -> Ids:
    """[units, 2] bases and checks. The keys must be distinct, and in the order of their bytes."""
