"""Entities from span labels, and the probability of each as a whole."""

from typing import NamedTuple

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.spans import Spans
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.helpers.arrays import Ids, Mask, Offsets, ranges

# A token this far away has no effect worth the time on an entity's probability.
_CONTEXT = 100


class Entity(NamedTuple):
    """Tokens [start, end) of a sentence. A tagger without scores gives no probability."""

    type: str
    start: int
    end: int
    text: str
    probability: float | None


def entity_lists(
    corpus: Corpus, spans: Spans, probabilities: list[float] | list[None]
) -> list[list[Entity]]:
    sentences = np.searchsorted(corpus._offsets, spans.starts, "right") - 1
    words, types = corpus._columns[0], list(spans.types.vocabulary)
    texts = words.vocabulary.joined(*_tokens_of(words.ids, spans), b" ")
    starts, ends = ((x - corpus._offsets[sentences]).tolist() for x in spans[:2])
    kinds = map(types.__getitem__, spans.types.ids.tolist())
    found: list[list[Entity]] = [[] for _ in range(len(corpus))]
    for s, *entity in zip(
        sentences.tolist(), kinds, starts, ends, texts, probabilities, strict=True
    ):
        found[s].append(Entity(*entity))
    return found


def _tokens_of(ids: Ids, spans: Spans) -> tuple[Ids, Offsets]:
    offsets, tokens = ranges(spans.starts, spans.ends)
    return ids[tokens], offsets


def with_each_span_fixed(corpus: Corpus, spans: Spans, labels: Vocabulary) -> tuple[Corpus, Mask]:
    """A sentence for each span, and the labels [T, N] under which just that span is there."""
    sentences = np.searchsorted(corpus._offsets, spans.starts, "right") - 1
    firsts = np.maximum(corpus._offsets[sentences], spans.starts - _CONTEXT)
    lasts = np.minimum(corpus._offsets[sentences + 1], spans.ends + _CONTEXT)
    offsets, tokens = ranges(firsts, lasts)
    starts, ends = (x - firsts + offsets[:-1] for x in spans[:2])
    path, inside = corpus._gold().ids[tokens], ranges(starts, ends)[1]
    allowed = np.ones((len(tokens), len(labels)), bool)
    allowed[inside] = np.arange(len(labels)) == path[inside, None]
    # The neighbours must not lengthen it.
    kinds = spans.types.vocabulary.find_all(Strings(label[2:] for label in labels))
    prefixes = np.array([label[0] for label in labels])
    own = (kinds == spans.types.ids[:, None]) & (prefixes != "O")
    after = (ends < offsets[1:]) & np.isin(prefixes[path[ends - 1]], ["B", "I"])
    allowed[ends[after]] &= ~(own[after] & (prefixes == "I"))
    before = (starts > offsets[:-1]) & (prefixes[path[starts]] == "I")
    allowed[starts[before] - 1] &= ~own[before]
    return corpus._taken(tokens, offsets), allowed
