"""Explains each sentence of a text."""

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.formats.base import split_on_spaces
from fasttag.corpus.spans import decode
from fasttag.corpus.strings import Strings
from fasttag.explaining.explanation import Explanation
from fasttag.explaining.reasons import explain
from fasttag.files.saved import Saved
from fasttag.loading import as_pipeline, as_tagger
from fasttag.taggers import Tagger
from fasttag.taggers.entities import Entity, entity_lists
from fasttag.text import Pipeline
from fasttag.text.raw import Tokens


def explain_text(model: Saved, text: str, is_tokenised: bool) -> list[Explanation]:
    """With a pipeline's first tagger, and its entities."""
    tagger, pipeline = as_tagger(model), as_pipeline(model)
    if is_tokenised:
        sentences = [words for line in text.split("\n") if (words := split_on_spaces(line))]
    else:
        sentences = Pipeline(tokenizer=pipeline.tokenizer)._annotate([text]).corpus.words()
    found = []
    for words in sentences:
        seen = list(pipeline.tokenizer._for_taggers(Strings(words)))
        own = explain(tagger, seen)
        choices = [x._replace(word=word) for x, word in zip(own.choices, words, strict=True)]
        found.append(Explanation(choices=choices, entities=_entities(pipeline, words, seen)))
    return found


def _entities(pipeline: Pipeline, words: list[str], seen: list[str]) -> list[Entity]:
    if isinstance(pipeline.entities, Tagger):
        return pipeline.entities.entities(seen)
    corpus, ends = Corpus.from_sentences([words]), np.cumsum(list(map(len, words)))
    _, labels = pipeline._labels(corpus, Tokens(np.append(0, ends[:-1]), ends))
    if labels is None:
        return []
    spans = decode(labels, corpus._offsets)
    return entity_lists(corpus, spans, [None] * len(spans.starts))[0]
