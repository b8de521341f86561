from fasttag.helpers import Array, Floats, Ids, Offsets, Sparse

class NodeTable:
    def __init__(self, keys: Array, rests: Floats, entries: Sparse, label_count: int) -> None: ...
    def shortlists(
        self, keys: Array, branches: Floats, most: int, least: float
    ) -> tuple[Offsets, Ids, Floats, Ids]:
        """For each row of keys: its labels' starts, ids and shares, and the first level found.

        A level with a positive value in `branches` starts anew, with that fraction of what the
        levels before the first branch left over.
        """
