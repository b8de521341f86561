from fasttag.corpus.strings import Vocabulary
from fasttag.helpers.arrays import Ids, Offsets

def intern_spans(codes: Ids, starts: Offsets, ends: Offsets) -> tuple[Ids, Vocabulary]: ...
def substrings(text: str, starts: Offsets, ends: Offsets, offsets: Offsets) -> list[list[str]]:
    """text[start:end] for each span, in the groups between `offsets`."""
