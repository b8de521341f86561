from fasttag.helpers.arrays import Doubles, Ids, Mask, Offsets

class Trie:
    def __init__(self, symbols: Ids, offsets: Offsets) -> None:
        """The entries lie between the offsets. Of two that are equal, the first counts."""

    def matches_in(self, sequence: str | list[int]) -> list[tuple[int, int, int]]:
        """Each start, end and entry, if the symbols are code points. They come in order."""
    def matches(
        self, symbols: Ids, offsets: Offsets, longest: bool
    ) -> tuple[Offsets, Offsets, Offsets]:
        """Starts, ends and entries, within the sentences between `offsets`, in order.

        With `longest`, only the longest match at a place counts, and the search goes on after it.
        """

def best_path(starts: Offsets, ends: Offsets, scores: Doubles, size: int) -> Mask:
    """The edges from 0 to `size` whose scores have the highest sum. Of equals, the earlier wins.

    The edges are in the order of their starts, and one must start at every place.
    """
