from collections.abc import Sequence
from typing import Any

from fasttag.helpers.arrays import Array, Floats, Ids, Mask, Offsets
from fasttag.strings.native import Vocabulary

def read_features(
    sentences: list[Sequence[Any]], first_number: int, keep_zeros: bool
) -> tuple[tuple[Offsets, Ids, Floats], Vocabulary, Offsets]:
    """A sparse matrix of tokens by features, the features' names, and the sentences' offsets."""

def find_spans(
    labels: Ids, offsets: Offsets, roles: Array, kinds: Ids
) -> tuple[Offsets, Offsets, Mask]:
    """Their starts, their ends, and whether the token before each is of its type."""

def overlapped(starts: Offsets, ends: Offsets, other_starts: Offsets, other_ends: Offsets) -> Mask:
    """Whether each span shares a token with one of the others. Each set is in order and apart."""

def spans_in(
    labels: list[str], meanings: dict[str, tuple[int, str]]
) -> list[tuple[str, int, int, float | None]]:
    """One sentence's spans, with no probabilities. `meanings` has each label's role and type."""
