"""Labels words with a model that was trained on characters."""

import re

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.spans import Spans, decode, encode, has_letter_last, without_overlaps
from fasttag.helpers import offsets_of, ranges
from fasttag.taggers.model import Model

_PIECES = {"character": r"\S|\s+$", "ideograph": r"[0-9A-Za-z]+|\S|\s+$"}


def labels_by_character(model: Model, batch: Batch) -> Column:
    """A span grows to the words that it touches. Any other label is that of a word's first piece."""
    ids, words = batch.words
    pieces = [re.findall(_PIECES[model.schema.unit], word) for word in words]
    starts = offsets_of(np.array(list(map(len, pieces)), np.int64))
    firsts, places = ranges(starts[ids], starts[ids + 1])
    column = Column.from_strings(Strings(piece for own in pieces for piece in own), places)
    cut = Batch((column,), firsts[batch.offsets], documents=batch.documents)
    labels = model.tagged(cut).gold()
    if model.schema.scheme is None:
        return labels._replace(ids=labels.ids[firsts[:-1]])
    found = decode(labels, cut.offsets)
    first_words = np.searchsorted(firsts, found.starts, "right") - 1
    grown = Spans(first_words, np.searchsorted(firsts, found.ends), found.types)
    spans = without_overlaps([grown], found.types.vocabulary)
    return encode(spans, batch.offsets, model.schema.scheme, has_letter_last(labels.vocabulary))
