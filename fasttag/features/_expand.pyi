from typing import TypeAlias

from fasttag.corpus.strings import Strings
from fasttag.features.index import FeatureIndex
from fasttag.helpers.arrays import Ids, Mask, Offsets

OUTSIDE_CELLS: int

# The literals, and between each two of them a cell: (which table, which row of the window).
CompiledLine: TypeAlias = tuple[tuple[str, ...], list[tuple[int, int]]]

class Cells:
    """What a macro expands to: the OUTSIDE_CELLS (_B-1, ...), then these strings."""

    def __init__(self, strings: Strings) -> None: ...

def windows(channels: list[Ids], offsets: Offsets, places: list[tuple[int, int]]) -> Ids:
    """[places, tokens]: for each (channel, row), the cell that lies `row` from each token."""

class Lines:
    def __init__(self, groups: list[list[CompiledLine]]) -> None: ...
    def look_up(
        self,
        cells: list[Cells],
        window: Ids,
        index: FeatureIndex,
        grow: bool,
        skip: Mask | None = None,
    ) -> tuple[Offsets, Ids]:
        """A sparse matrix with an item for each position of the window and each group."""
