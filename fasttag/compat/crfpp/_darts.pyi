from fasttag._arrays import Ids
from fasttag.corpus._strings import Strings

def keys_and_values(units: Ids) -> tuple[Strings, Ids]:
    """`units` is [count, 2]: base and check. Raises ValueError if they are no trie."""
