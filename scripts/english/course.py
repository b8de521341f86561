"""What the English teacher learns, and from what."""

import random
from collections.abc import Iterator

from fasttag.teaching.course import Course
from fasttag.teaching.sentences import Sentence
from scripts.english import gold

_LOWER_CASED = 0.05
# How many tokens of each entity corpus it reads, beside the treebanks.
_ENTITY_TOKENS = {"fewnerd": 70_000, "crossner": 50_000, "btc": 35_000, "wnut17": 35_000}


def _treebanks() -> list[Sentence]:
    return gold.ewt("train") + gold.gum("train")


def _lessons(shuffler: random.Random) -> Iterator[list[Sentence]]:
    """Two rounds. The second repeats half of the treebanks."""
    treebanks = _treebanks()
    others = []
    for name, sentences in gold.training_entities().items():
        fraction = _ENTITY_TOKENS[name] / sum(len(x.words) for x in sentences)
        others += shuffler.sample(sentences, round(fraction * len(sentences)))
    shuffler.shuffle(others)
    border = len(others) * 2 // 3
    repeated = shuffler.sample(treebanks, len(treebanks) // 2)
    for lesson in (treebanks + others[:border], repeated + others[border:]):
        shuffler.shuffle(lesson)
        yield [x.lower_cased() if shuffler.random() < _LOWER_CASED else x for x in lesson]


COURSE = Course(
    encoder="FacebookAI/roberta-base",
    layers=6,
    frozen_layers=2,
    weights={"upos": 1, "xpos": 1, "ner": 2},
    labels=gold.label_sets,
    epochs=_lessons,
)
