"""Entities from span labels, and the probability of each as a whole."""

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.spans import Spans, letter_first
from fasttag.helpers import Array, Doubles, Ids, Mask, Offsets, ranges

# A token this far away has no effect worth the time on an entity's probability.
CONTEXT = 100


class Entity(NamedTuple):
    """A span of text with a type.

    Attributes:
        type: Such as "PER".
        start: Where it starts. A tagger counts tokens, and a pipeline counts characters.
        end: The first place after it.
        text: Its text.
        probability: That of the whole span, or None if the model gives none.

    Example:
        >>> import fasttag
        >>> fasttag.load("en")("We flew to Oslo.").entities
        [Entity(type='LOC', start=11, end=15, text='Oslo', probability=None)]
    """

    type: str
    start: int
    end: int
    text: str
    probability: float | None


def entity_lists(
    batch: Batch, spans: Spans, probabilities: Doubles | None = None
) -> list[list[Entity]]:
    sentences = np.searchsorted(batch.offsets, spans.starts, "right") - 1
    words, types = batch.words, list(spans.types.vocabulary)
    texts = words.vocabulary.joined(*_tokens_of(words.ids, spans), b" ")
    starts, ends = ((x - batch.offsets[sentences]).tolist() for x in spans[:2])
    kinds = map(types.__getitem__, spans.types.ids.tolist())
    known = [None] * len(starts)
    if probabilities is not None:
        known = np.where(np.isnan(probabilities), np.array(None), probabilities).tolist()
    found: list[list[Entity]] = [[] for _ in range(len(batch))]
    for s, *entity in zip(sentences.tolist(), kinds, starts, ends, texts, known, strict=True):
        found[s].append(Entity(*entity))
    return found


def _tokens_of(ids: Ids, spans: Spans) -> tuple[Ids, Offsets]:
    offsets, tokens = ranges(spans.starts, spans.ends)
    return ids[tokens], offsets


def span_windows(
    best: Column, sentence_offsets: Offsets, spans: Spans, cuts: Array
) -> tuple[Array, Offsets, Mask]:
    """The tokens around each span, their offsets, and the labels under which just it is there.

    A window starts and ends at one of `cuts`, which include the borders of the sentences.
    """
    sentences = np.searchsorted(sentence_offsets, spans.starts, "right") - 1
    firsts = np.maximum(sentence_offsets[sentences], spans.starts - CONTEXT)
    lasts = np.minimum(sentence_offsets[sentences + 1], spans.ends + CONTEXT)
    firsts = cuts[np.searchsorted(cuts, firsts, "right") - 1]
    offsets, tokens = ranges(firsts, cuts[np.searchsorted(cuts, lasts)])
    starts, ends = (x - firsts + offsets[:-1] for x in spans[:2])
    labels, path, inside = best.vocabulary, best.ids[tokens], ranges(starts, ends)[1]
    allowed = np.ones((len(tokens), len(labels)), bool)
    allowed[inside] = np.arange(len(labels)) == path[inside, None]
    # The neighbours must not lengthen it.
    kinds = spans.types.vocabulary.find_all(Strings(label[2:] for label in letter_first(labels)))
    prefixes = np.array([label[0] for label in letter_first(labels)])
    same_type = (kinds == spans.types.ids[:, None]) & (prefixes != "O")
    after = (ends < offsets[1:]) & np.isin(prefixes[path[ends - 1]], ["B", "I"])
    allowed[ends[after]] &= ~(same_type[after] & (prefixes == "I"))
    before = (starts > offsets[:-1]) & (prefixes[path[starts]] == "I")
    allowed[starts[before] - 1] &= ~same_type[before]
    return tokens, offsets, allowed
