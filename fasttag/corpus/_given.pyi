from collections.abc import Sequence
from typing import Any

from fasttag._arrays import Floats, Ids, Offsets
from fasttag.corpus._strings import Vocabulary

def read_features(
    sentences: list[Sequence[Any]], first_number: int, keep_zeros: bool
) -> tuple[tuple[Offsets, Ids, Floats], Vocabulary, Offsets]:
    """A sparse matrix of tokens by features, the features' names, and the sentences' offsets."""
