"""The teacher's scores. It is given the treebank's words, or the pipeline's for entities."""

import numpy as np

from fasttag.corpus import batch_of
from fasttag.teaching.sentences import Sentence, corpus_of
from fasttag.teaching.students import score
from scripts.languages import treebanks
from scripts.languages.descriptions import Language
from scripts.languages.taught import scored_entities, taught


def _answer(language: Language, words: list[str]) -> Sentence:
    return taught(language).held_out[tuple(words)]


def on_field(language: Language, field: str, part: str) -> float:
    entries = treebanks.entries(language, part)
    truth = [value for x in entries for value in x.values(field)]
    found = [value for x in entries for value in _answer(language, x.values("form")).labels[field]]
    return float(np.mean(np.array(truth) == np.array(found)))


def on_entities(language: Language, part: str) -> float:
    truth = scored_entities(language, part)
    found = corpus_of([_answer(language, x.words) for x in truth], "common ner")
    return score(batch_of(found).gold(), batch_of(corpus_of(truth, "ner")))
