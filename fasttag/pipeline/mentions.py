"""Lets the mentions of a name in one document inform each other's types."""

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.corpus.spans import Spans, letter_first
from fasttag.helpers import Array, Doubles, Mask, Offsets, ranges
from fasttag.pipeline._objects import find_disputes
from fasttag.taggers.scoring_model import ScoringModel

# A mention votes on its own name. A full name also votes on its surname and its first name, and
# any other name on its acronym. These are the weights of those votes.
VOTE_WEIGHTS = np.array([1, 2, 1, 2], np.int64)
IS_IT = 0
# score[type] = log(FLOOR + own probability) + STRENGTH * log(PRIOR_VOTES + the others' votes)
FLOOR, STRENGTH, PRIOR_VOTES = 1e-4, 2.5, 0.2
CONTEXT = 3  # tokens to either side, in which a mention's probabilities are worked out
_PERSON_TYPES = {"per", "pers", "person"}


class Revision(NamedTuple):
    """A document's spans afterwards."""

    spans: Spans
    origins: Array  # each one's number among the tagger's spans, or -1 if it has a new type
    probabilities: Doubles  # of those with a new type
    dropped: Spans
    dropped_probabilities: Doubles  # that they are no names


def are_persons(types: Strings) -> Mask:
    return np.array([name.lower() in _PERSON_TYPES for name in types], bool)


def document_borders(batch: Batch) -> Offsets:
    """In sentences. Sentences that are in no known document stand alone."""
    if batch.documents is None:
        return np.arange(len(batch) + 1, dtype=np.int64)
    return np.flatnonzero(np.diff(batch.documents, prepend=-1, append=-1)).astype(np.int64)


def type_probabilities(model: ScoringModel, batch: Batch, mentions: Spans) -> Doubles:
    """[mentions, types + 1], with the last for no type: the mean over each one's tokens."""
    sentences = np.searchsorted(batch.offsets, mentions.starts, "right") - 1
    firsts = np.maximum(mentions.starts - CONTEXT, batch.offsets[sentences])
    lasts = np.minimum(mentions.ends + CONTEXT, batch.offsets[sentences + 1])
    offsets, tokens = ranges(firsts, lasts)
    windows = Batch(tuple(column.take(tokens) for column in batch.columns), offsets)
    shifts = offsets[:-1] - firsts
    borders, inside = ranges(mentions.starts + shifts, mentions.ends + shifts)
    marginals = model.decode(windows).marginals()[inside]
    by_label = np.add.reduceat(marginals, borders[:-1]) / np.diff(borders)[:, None]

    types = mentions.types.vocabulary
    by_type = np.zeros((len(by_label), len(types) + 1))
    for column, label in enumerate(letter_first(model.schema.labels)):
        by_type[:, -1 if label == "O" else types.id_of(label[2:])] += by_label[:, column]
    return by_type


def revised(model: ScoringModel, batch: Batch, spans: Spans) -> Revision | None:
    """None if no mention changes. The time is linear in the number of tokens."""
    types = spans.types.vocabulary
    mentions, links = find_disputes(
        *batch.words,
        batch.offsets,
        document_borders(batch),
        spans.starts,
        spans.ends,
        spans.types.ids,
        are_persons(types).view(np.uint8),
    )
    if not len(mentions):
        return None
    starts, ends, numbers = mentions.T
    old_types = np.where(numbers >= 0, spans.types.ids[numbers], len(types)).astype(np.int32)
    own = type_probabilities(model, batch, Spans(starts, ends, Column(old_types, types)))
    judged, new_types, probabilities = _verdicts(own, links)
    has_changed = new_types != old_types[judged]
    if not has_changed.any():
        return None
    changed = mentions[judged[has_changed]]
    return _revision(spans, changed, new_types[has_changed], probabilities[has_changed], types)


def _verdicts(own: Doubles, links: Array) -> tuple[Array, Array, Doubles]:
    """The mentions whose own name is disputed, with their types and the probabilities of those."""
    voters, names, ways = links.T
    votes = np.zeros((names.max() + 1, own.shape[1]))
    np.add.at(votes, names, VOTE_WEIGHTS[ways, None] * own[voters])
    judged = voters[ways == IS_IT]
    others = np.maximum(votes[names[ways == IS_IT]] - own[judged], 0)
    weights = (FLOOR + own[judged]) * (PRIOR_VOTES + others) ** STRENGTH
    return judged, weights.argmax(1).astype(np.int32), weights.max(1) / weights.sum(1)


def _revision(
    spans: Spans, changed: Array, new_types: Array, probabilities: Doubles, types: Vocabulary
) -> Revision:
    starts, ends, numbers = changed.T
    # A span keeps its borders, although it was compared without "the" or "'s".
    starts = np.where(numbers >= 0, spans.starts[numbers], starts)
    ends = np.where(numbers >= 0, spans.ends[numbers], ends)
    news = Spans(starts, ends, Column(new_types, types))
    is_name = new_types < len(types)
    named = news.where(is_name)
    kept = np.delete(np.arange(len(spans.starts)), numbers[numbers >= 0])
    every = Spans(
        np.append(spans.starts[kept], named.starts),
        np.append(spans.ends[kept], named.ends),
        Column(np.append(spans.types.ids[kept], named.types.ids), types),
    )
    order = np.argsort(every.starts, kind="stable")
    origins = np.append(kept, np.full(is_name.sum(), -1))[order]
    known = np.append(np.full(len(kept), np.nan), probabilities[is_name])[order]
    return Revision(
        every.where(order), origins, known, news.where(~is_name), probabilities[~is_name]
    )
