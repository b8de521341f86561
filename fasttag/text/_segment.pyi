from fasttag.helpers.arrays import Array, Doubles, Floats, Ids, Mask, Offsets
from fasttag.text._columns import ColumnMaker

class RunCutter: ...

class Decoder(RunCutter):
    def __init__(
        self, maker: ColumnMaker, folds: list[tuple[int, list[int], Floats]], transitions: Doubles
    ) -> None:
        """A fold is a column, the rows that the template reads of it, and their scores by id."""

    def word_starts(
        self, characters: Ids, offsets: Offsets, joint: Floats | None, forced: Array
    ) -> Mask:
        """`joint` holds more scores. `forced` is 1 where a word must start, and -1 where none may."""
