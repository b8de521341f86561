from fasttag.helpers import Array, Floats, Ids, Offsets, Sparse

def add_scores(
    weights: Array,
    step: float,
    lanes_by_label: Sparse,
    places: Ids,
    owners: Offsets,
    shortlists: Sparse,
) -> None:
    """Adds the features in row r of `places` to the values of the list owners[r]."""

def take_lists(shortlists: Sparse, rows: Ids) -> tuple[Offsets, Ids, Floats]: ...
def best_path(shortlists: Sparse, offsets: Offsets, lanes_by_label: Sparse, moves: Floats) -> Ids:
    """It overwrites the lists' values. `moves` has a row of lanes for each previous label."""

def totals(weights: Array, places: Ids) -> Ids: ...
