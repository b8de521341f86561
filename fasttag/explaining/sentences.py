"""Explains each sentence of a text."""

import numpy as np

from fasttag.corpus import Column, from_sentences
from fasttag.corpus.formats.base import split_on_spaces
from fasttag.corpus.spans import decode
from fasttag.explaining.explanation import Explanation
from fasttag.explaining.reasons import choices_in
from fasttag.files.saved import Saved, model_of
from fasttag.helpers import offsets_of
from fasttag.loading import as_pipeline, as_tagger
from fasttag.taggers.entities import Entity, entity_lists
from fasttag.text.pipeline import frozen
from fasttag.text.raw import Tokens


def explain_text(model: Saved, text: str, is_tokenised: bool) -> list[Explanation]:
    """With a pipeline's first tagger, and its entities."""
    main, pipeline = model_of(as_tagger(model)), frozen(as_pipeline(model))
    if is_tokenised:
        batch = from_sentences(filter(None, map(split_on_spaces, text.split("\n"))))
        borders = offsets_of(np.array(list(map(len, batch.words.vocabulary)), int)[batch.words.ids])
        tokens = Tokens(borders[:-1], borders[1:])
    else:
        _, tokens, batch = pipeline.split([text])
    respelled = main.with_findings(pipeline.respelled(batch))
    entities: list[list[Entity]] = [[]] * len(batch)
    labels: Column | None
    if pipeline.entities:
        labels, probabilities = pipeline.labels(pipeline.entities, respelled, True)
    else:
        labels, probabilities = pipeline.layers(respelled, tokens).entity_labels, None
    if labels:
        entities = entity_lists(batch, decode(labels, batch.offsets), probabilities)
    found = []
    for s, words in enumerate(batch.word_lists()):
        pairs = zip(choices_in(main, respelled[s : s + 1]), words, strict=True)
        choices = [choice._replace(word=word) for choice, word in pairs]
        found.append(Explanation(choices=choices, entities=entities[s]))
    return found
