from fasttag.helpers.arrays import Array, Ids, Offsets

class ColumnMaker:
    def __init__(
        self,
        alphabet_size: int,
        symbols: Ids,
        offsets: Offsets,
        pairs: int,
        costs: Array,
        sources: Array,
        has_lists: bool,
    ) -> None:
        """The entries lie between the offsets. The first `pairs` of them make the column of pairs."""

    def columns(self, characters: Ids) -> Ids:
        """[columns, characters]. A 0 is a gap, and one must come first and last."""
