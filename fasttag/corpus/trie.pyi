from fasttag.helpers.arrays import Array, Ids, Mask, Offsets

class Trie:
    def __init__(self, symbols: Ids, offsets: Offsets) -> None:
        """The entries lie between the offsets. Of two that are equal, the first counts."""

    def matches(
        self, symbols: Ids, offsets: Offsets, longest: bool
    ) -> tuple[Offsets, Offsets, Offsets]:
        """Starts, ends and entries, within the sentences between `offsets`, in order.

        With `longest`, only the longest match at a place counts, and the search goes on after it.
        """

    def reaches(self, symbols: Ids, offsets: Offsets, counts: Mask, most: int) -> tuple[Ids, Array]:
        """The entry of the two symbols from each place on, or -1; and lengths [3, T], up to `most`.

        They are of the longest entry that starts at the place, ends at it, or has it inside. Only
        entries of two symbols or more count, and only if counts[entry + 1]; counts[0] is false.
        """
