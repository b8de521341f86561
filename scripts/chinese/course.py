"""What the Chinese teacher learns, and from what. All of it is openly licensed."""

import random
from collections.abc import Iterator

from fasttag.teaching.course import Course
from fasttag.teaching.sentences import Sentence
from scripts.chinese import gold
from scripts.english import gold as english

_ROUNDS = 3
# The encoder is multilingual, so English adds to the few Chinese sentences that have parts of
# speech or organisations. Each round has this many sentences of each corpus.
_ENGLISH_SENTENCES = {"ewt": 600, "fewnerd": 300, "crossner": 200}


def _entities() -> list[Sentence]:
    return list(map(gold.by_unit, gold.gsd_entities("train")))


def _labels() -> dict[str, list[str]]:
    return {**english.label_sets(), "word": ["first", "later"]}


def _lessons(shuffler: random.Random) -> Iterator[list[Sentence]]:
    tagged = [gold.by_unit(x) for x in gold.gsd_upos("train")]
    # These sentences are dev data for the other tasks.
    tagged = [x._replace(labels={"upos": x.labels["upos"]}) for x in tagged]
    corpora = {"ewt": english.ewt("train"), **english.training_entities()}
    for _ in range(_ROUNDS):
        lesson = _entities() + 2 * tagged
        for name, count in _ENGLISH_SENTENCES.items():
            lesson += shuffler.sample(corpora[name], count)
        shuffler.shuffle(lesson)
        yield lesson


COURSE = Course(
    encoder="google-bert/bert-base-multilingual-cased",
    layers=9,
    frozen_layers=2,
    weights={"word": 1, "upos": 1, "ner": 2},
    labels=_labels,
    epochs=_lessons,
)
