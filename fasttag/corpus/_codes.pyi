from fasttag._arrays import Ids, Offsets
from fasttag.corpus._strings import Vocabulary

def intern_spans(codes: Ids, starts: Offsets, ends: Offsets) -> tuple[Ids, Vocabulary]: ...
def substrings(text: str, starts: Offsets, ends: Offsets, offsets: Offsets) -> list[list[str]]:
    """text[start:end] for each span, in the groups between `offsets`."""
