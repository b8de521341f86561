"""The bundled English models: CRFs that learn from the teacher's labels, and then from people's."""

import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import fasttag
from fasttag.corpus import Corpus, batch_of
from scripts.english import copies, gold
from scripts.teaching.names import names_in
from scripts.teaching.sentences import Sentence, corpus_of, read_shard
from scripts.teaching.students import finished

_SHARDS_FOR_NAMES = 20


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


def model_labelled(shards: list[Path], task: str) -> Iterator[Corpus]:
    chance = random.Random(0)
    names = names_in(x for path in shards[:_SHARDS_FOR_NAMES] for x in read_shard(path, gold.TASKS))
    for path in shards:
        yield corpus_of(list(copies.with_copies(read_shard(path, gold.TASKS), chance, names)), task)


def _labelled_by_people(task: str) -> list[Sentence]:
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


def train(task: str, shards: list[Path], vectors: Path) -> fasttag.CRF:
    recipe = RECIPES[task]
    tagger = fasttag.CRF(
        hidden=recipe.hidden,
        vectors=vectors,
        epochs=recipe.epochs,
        rate=recipe.rate,
        dropout=recipe.dropout,
    )
    sentences = _labelled_by_people(task)
    tagger.fit(_with_copies(sentences, task), pretrain=model_labelled(shards, task))
    return finished(tagger, recipe.features, recipe.vectors, sentences)
