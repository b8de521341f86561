"""Chooses the sentences that are worth a slow teacher's time."""

import numpy as np

from fasttag.corpus import Batch, Vocabulary
from fasttag.corpus.spans import decode
from fasttag.helpers import Array

_MOST_DISPUTES = 6  # a sentence with more is often a list or a table
_OVERHEAD_TOKENS = 8  # so that fragments do not always come first


def disputes(one: Batch, other: Batch) -> Array:
    """For each sentence, the number of spans that only one of its two labellings has."""
    types = Vocabulary()
    rows = []
    for batch in (one, other):
        starts, ends, kinds = decode(batch.gold(), batch.offsets)
        rows.append(np.stack([starts, ends, types.add_all(kinds.vocabulary)[kinds.ids]], axis=1))
    spans, counts = np.unique(np.concatenate(rows), axis=0, return_counts=True)
    sentences = np.searchsorted(one.offsets, spans[counts == 1, 0], "right") - 1
    return np.bincount(sentences, minlength=len(one))


def drawn(counts: Array, worth: Array, lengths: Array, tokens: int, seed: int) -> Array:
    """Sentences with this many tokens in all. Each one's chance grows with its disputes a token."""
    candidates = np.flatnonzero(counts * worth > 0)
    weights = (worth * np.minimum(counts, _MOST_DISPUTES) / (lengths + _OVERHEAD_TOKENS))[
        candidates
    ]
    waits = np.random.RandomState(seed).exponential(size=len(candidates)) / weights
    ranked = candidates[np.argsort(waits)]
    return ranked[np.cumsum(lengths[ranked]) <= tokens]
