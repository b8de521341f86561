"""The bundled English models: CRFs that learn from the teacher's labels, and then from people's."""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import fasttag
from fasttag.corpus import Corpus, batch_of
from fasttag.teaching.sentences import Sentence, corpus_of
from scripts.english import copies, gold
from scripts.finishing import finished
from scripts.name_swapping import names_in

_PARTS_FOR_NAMES = 20


class Recipe(NamedTuple):
    hidden: int
    epochs: int
    rate: float
    dropout: float
    features: int
    vectors: int


RECIPES = {
    "upos": Recipe(hidden=64, epochs=4, rate=0.2, dropout=0.2, features=40_000, vectors=50_000),
    "xpos": Recipe(hidden=64, epochs=4, rate=0.2, dropout=0.2, features=30_000, vectors=40_000),
    "ner": Recipe(hidden=64, epochs=2, rate=0.1, dropout=0.3, features=40_000, vectors=120_000),
}


def model_labelled(parts: Iterator[list[Sentence]], task: str) -> Iterator[Corpus]:
    chance = random.Random(0)
    first_parts = list(islice(parts, _PARTS_FOR_NAMES))
    names = names_in(chain.from_iterable(first_parts))
    for part in chain(first_parts, parts):
        yield corpus_of(list(copies.with_copies(part, chance, names)), task)


def labelled_by_people(task: str) -> list[Sentence]:
    """Without the sentences that have an unknown label, or one that EWT lacks."""
    if task == "ner":
        others = gold.training_entities()
        sentences = gold.uner("train") + others["crossner"] + others["btc"] + others["wnut17"]
    else:
        sentences = gold.ewt("train") + gold.gum("train")
    known = set(gold.label_sets()[task])
    return [x for x in sentences if known.issuperset(x.labels[task])]


def _with_copies(sentences: list[Sentence], task: str) -> Corpus:
    corpus = corpus_of(list(copies.with_copies(sentences, random.Random(0))), task)
    # The name tells `tag` and `eval` which column of a treebank the labels belong in.
    return Corpus(replace(batch_of(corpus), label_name=None if task == "ner" else task))


def train(task: str, parts: Iterator[list[Sentence]], vectors: Path) -> fasttag.CRF:
    recipe = RECIPES[task]
    tagger = fasttag.CRF(
        hidden=recipe.hidden,
        vectors=vectors,
        epochs=recipe.epochs,
        rate=recipe.rate,
        dropout=recipe.dropout,
    )
    sentences = labelled_by_people(task)
    tagger.fit(_with_copies(sentences, task), pretrain=model_labelled(parts, task))
    return finished(tagger, recipe.features, recipe.vectors, sentences)
