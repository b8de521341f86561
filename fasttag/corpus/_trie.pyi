from fasttag._arrays import Ids, Offsets

class Trie:
    def __init__(self, symbols: Ids, offsets: Offsets) -> None:
        """The entries lie between the offsets. Of two that are equal, the first counts."""

    def matches(
        self, symbols: Ids, offsets: Offsets, longest: bool
    ) -> tuple[Offsets, Offsets, Offsets]:
        """Starts, ends and entries, within the sentences between `offsets`, in order.

        With `longest`, only the longest match at a place counts, and the search goes on after it.
        """
