from fasttag.corpus.strings import Vocabulary
from fasttag.helpers import Array, Ids, Mask, Offsets

class Scanner:
    """It cuts the text at once. That must end in a blank line, which stops every look ahead."""

    def __init__(
        self,
        codes: Ids,
        kinds: Array,
        glued: Mask,
        words: Vocabulary,
        facts: Ids,
        split_outlines: Ids,
    ) -> None: ...
    def spans(self) -> tuple[Offsets, Offsets]: ...
