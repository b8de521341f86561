from fasttag.corpus.strings import Strings
from fasttag.helpers.arrays import Ids

def keys_and_values(units: Ids) -> tuple[Strings, Ids]:
    """`units` is [count, 2]: base and check. Raises ValueError if they are no trie."""
