"""Builds zh-ner: a CRF over characters that learns from the teacher's labels, and then from people's."""

import random
from collections.abc import Iterator
from pathlib import Path

import fasttag
from fasttag.teaching.sentences import Sentence, corpus_of
from scripts.chinese import gazetteer, gold, scores
from scripts.chinese.spelling import traditional
from scripts.finishing import finished
from scripts.name_swapping import Names, names_in, with_other_names

TEMPLATE = """\
Ubias
Uunit:%lower[0,0]
Ushape:%shape[0,0]
Usuffix:%suffix[0,0,3]
Ufound:%found[0]
Ufound&unit:%found[0] %lower[0,0]
B
"""
# The chance that a sentence gets each kind of copy.
_TRADITIONAL = 0.2
_OTHER_NAMES = 0.5
_FEATURES = 45_000


def with_copies(sentences: list[Sentence], names: Names | None = None) -> Iterator[Sentence]:
    chance = random.Random(0)
    for sentence in sentences:
        yield sentence
        if chance.random() < _TRADITIONAL:
            yield sentence._replace(words=list(map(traditional, sentence.words)))
        if names and set(sentence.labels["ner"]) != {"O"} and chance.random() < _OTHER_NAMES:
            yield with_other_names(sentence, names, chance)


def build(path: Path) -> str:
    from scripts.chinese import taught  # only this needs PyTorch

    text = taught.sentences()
    tagger = fasttag.CRF(
        template=TEMPLATE,
        recognizer=gazetteer.recognizer(text),
        vectors=taught.character_vectors(),
        hidden=256,
        epochs=3,
        rate=0.1,
        dropout=0.2,
    )
    people = list(map(gold.by_unit, gold.gsd_entities("train")))
    pretrain = corpus_of(list(with_copies(text, names_in(text))), "ner")
    tagger.fit(corpus_of(list(with_copies(people)), "ner"), pretrain=pretrain, threads=1)
    finished(tagger, _FEATURES, _FEATURES, people).save(path)
    test = scores.with_entities(gold.gsd_entities("test"))
    pipeline = fasttag.Pipeline(entities=fasttag.load(path))
    return f"F1 {scores.entity_f1(pipeline, test):.2%} on zh-gsd's test set"
