from collections.abc import Sequence
from typing import Any

from fasttag.corpus.strings import Vocabulary
from fasttag.helpers.arrays import Floats, Ids, Offsets

def read_features(
    sentences: list[Sequence[Any]], first_number: int, keep_zeros: bool
) -> tuple[tuple[Offsets, Ids, Floats], Vocabulary, Offsets]:
    """A sparse matrix of tokens by features, the features' names, and the sentences' offsets."""
