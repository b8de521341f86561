"""From spaCy's eighteen types of entity to Universal NER's three."""

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.corpus.spans import Spans, decode, encode

THREE_TYPES = {"PERSON": "PER", "GPE": "LOC", "LOC": "LOC", "FAC": "LOC", "ORG": "ORG"}


def _is_among(words: Column, wanted: set[str]) -> np.ndarray:
    return np.array([word.lower() in wanted for word in words.vocabulary])[words.ids]


def in_three_types(batch: Batch) -> Batch:
    """Without a leading "the" or a final "'s", which only spaCy takes for part of a name."""
    starts, ends, types = decode(batch.gold(), batch.offsets)
    starts = starts + _is_among(batch.words, {"the"})[starts]
    ends = ends - _is_among(batch.words, {"'s", "’s"})[ends - 1]
    names = Vocabulary(["PER", "LOC", "ORG"])
    kinds = names.find_all(Strings(THREE_TYPES.get(x, "") for x in types.vocabulary))[types.ids]
    spans = Spans(starts, ends, Column(kinds, names)).where((kinds >= 0) & (starts < ends))
    return batch.with_labels(encode(spans, batch.offsets, "BIO"), None)
