"""The part of a pipeline that finds entities."""

import fasttag
from fasttag.teaching.sentences import Sentence, corpus_of
from scripts.finishing import finished
from scripts.languages import entities
from scripts.languages.descriptions import LANGUAGES, Language
from scripts.languages.name_copies import has_names, with_copies
from scripts.languages.taught import taught
from scripts.name_swapping import names_in

MOST_FEATURES = 120_000  # the package keeps as many of them as it has room for


def _only_entities(sentences: list[Sentence], head: str = "common ner") -> list[Sentence]:
    return [Sentence(x.words, {"ner": x.labels[head]}) for x in sentences]


def trained(language: Language) -> fasttag.CRF:
    """It learns from the text, and then from the entity corpus, or else the treebank's sentences."""
    head = "ner" if language.favours_entity_corpus else "common ner"
    text = _only_entities(taught(language).text, head)
    treebank = _only_entities([sentence for _, sentence in taught(language).treebanks])
    if last := entities.in_words(language, "train"):
        text += treebank
    else:
        last = treebank
    if language.favours_entity_corpus:
        text += last
    text = list(with_copies(language, text, names_in(text + last)))
    for code in language.relatives:
        text += [x for x in _only_entities(taught(LANGUAGES[code]).text) if has_names(x)]
    pretrain = corpus_of(text, "ner")
    epochs, rate = (8, 0.2) if language.favours_entity_corpus else (3, 0.1)
    tagger = fasttag.CRF(hidden=128, epochs=epochs, rate=rate, dropout=0.3)
    tagger.fit(corpus_of(list(with_copies(language, last)), "ner"), pretrain=pretrain, threads=1)
    return finished(tagger, MOST_FEATURES, 0, last)
