from fasttag.helpers.arrays import Array, Doubles, Floats, Ids, Mask, Offsets

def word_starts(
    folds: list[tuple[Ids, list[int], Floats]],
    offsets: Offsets,
    joint: Floats | None,
    transitions: Doubles,
    forced: Array,
) -> Mask:
    """A fold is a column, its rows and their folded scores; `joint` has any other scores.

    `forced` (int8) is 1 where a word must start and -1 where none may. No run may be empty.
    """
