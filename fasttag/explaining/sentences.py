"""Explains each sentence of a text."""

from fasttag.corpus import from_sentences
from fasttag.explaining.explanation import Explanation
from fasttag.explaining.reasons import choices_in
from fasttag.files.saved import Saved
from fasttag.formats.base import split_on_spaces
from fasttag.loading import as_pipeline
from fasttag.pipeline.annotations import ENTITIES
from fasttag.pipeline.arguments import frozen
from fasttag.taggers.entities import Entity, entity_lists


def explain_text(model: Saved, text: str, is_tokenised: bool) -> list[Explanation]:
    """With a pipeline's first tagger, and its entities."""
    parts = as_pipeline(model)
    parts.probabilities = True
    pipeline = frozen(parts)
    if is_tokenised:
        sentences = filter(None, map(split_on_spaces, text.split("\n")))
        annotations = pipeline.annotate_tokens(from_sentences(sentences))
    else:
        annotations = pipeline.annotate([text])
    batch, main = annotations.batch, pipeline.main
    respelled = main.with_findings(pipeline.main_stage.inputs(annotations))
    entities: list[list[Entity]] = [[]] * len(batch)
    if ENTITIES in pipeline.layers:
        probabilities = annotations[ENTITIES].span_probabilities
        entities = entity_lists(batch, annotations.spans(ENTITIES), probabilities)
    found = []
    for s, words in enumerate(batch.word_lists()):
        pairs = zip(choices_in(main, respelled[s : s + 1]), words, strict=True)
        choices = [choice._replace(word=word) for choice, word in pairs]
        found.append(Explanation(choices=choices, entities=entities[s]))
    return found
