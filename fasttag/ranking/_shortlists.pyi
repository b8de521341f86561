from fasttag.helpers import Array, Floats, Ids, Offsets, Sparse

class NodeTable:
    def __init__(
        self,
        keys: Array,
        rests: Floats,
        entries: Sparse,
        label_count: int,
        branches: Floats,
        most: int,
        least: float,
    ) -> None:
        """A level with a positive value in `branches` starts anew, with that fraction of what the
        levels before the first branch left over.
        """
    def shortlists(self, keys: Array) -> tuple[Offsets, Ids, Floats, Ids]:
        """For keys [rows, levels]: the lists' starts, labels and shares, and each first known level."""
