"""en-ner and en-ner18. Both learn from the text that the arbiter and spaCy's transformer labelled."""

import random
from collections.abc import Callable, Iterator
from functools import cache
from itertools import compress
from pathlib import Path

import numpy as np

import fasttag
from fasttag.corpus import Batch, Column, Corpus
from fasttag.files.saved import model_of
from fasttag.teaching.sentences import Sentence, corpus_of
from scripts.corpora import WORK
from scripts.english import build, copies, gold, students, vectors
from scripts.english.arbiter import Labelled, labelled_pool
from scripts.english.conventions import in_three_types
from scripts.english.news_copies import Types, news_copies
from scripts.english.scores import scored_sets, three_types_by
from scripts.english.swaying import Opinion, swayed
from scripts.finishing import finished
from scripts.name_swapping import names_in, with_other_names

_FEATURES, _VECTORS = 40_000, 120_000
_SENTENCES_PER_PART = 20_000
# What a label adds to the first en-ner's score.
_BY_PEOPLE, _BY_TRANSFORMER, _BY_ARBITER = 4, 2, 0.8
_NAME_TYPES = ["PERSON", "ORG", "GPE", "LOC", "FAC", "NORP"]
_SEEDS = 4

Copier = Callable[[list[Sentence]], list[Sentence]]


@cache
def _first() -> fasttag.CRF:
    """The student of the teacher that all English models share."""
    if not (path := WORK / "en-ner-first.ftag").exists():
        build.build(path, "ner")
    return fasttag.load(path)


@cache
def _pool() -> Labelled:
    return labelled_pool(_first())


def _sentences(batch: Batch) -> list[Sentence]:
    pairs = zip(batch.word_lists(), batch.label_lists(), strict=True)
    return [Sentence(words, {"ner": labels}) for words, labels in pairs]


def _passes(
    count: int, sentences: list[Sentence], with_copies: Copier, chance: random.Random
) -> Iterator[Corpus]:
    """Each pass has other copies."""
    for _ in range(count):
        mixed = chance.sample(sentences, len(sentences))
        for first in range(0, len(mixed), _SENTENCES_PER_PART):
            yield corpus_of(with_copies(mixed[first : first + _SENTENCES_PER_PART]), "ner")


def _scores(tagger: fasttag.CRF, part: str) -> dict[str, float]:
    sets = (each for each in scored_sets(part) if each.task == "ner")
    return {each.name: each.score(three_types_by(tagger)) for each in sets}


def _report(path: Path) -> str:
    return ", ".join(f"{name} {x:.2%}" for name, x in _scores(fasttag.load(path), "test").items())


def build_eighteen_types(path: Path) -> str:
    chance = random.Random(0)
    sentences = _sentences(_pool().batch)
    best = list(compress(sentences, _pool().is_by_transformer))
    others = list(compress(sentences, ~_pool().is_by_transformer))
    names = {kind: found for kind, found in names_in(best).items() if kind in _NAME_TYPES}

    def with_recased(part: list[Sentence]) -> list[Sentence]:
        lower_cased = [x.lower_cased() for x in part if chance.random() < 0.05]
        return [*part, *lower_cased, *news_copies(part, names, Types("GPE", "DATE"), chance)]

    def with_copies(part: list[Sentence]) -> list[Sentence]:
        chosen = [x for x in part if chance.random() < 0.3 and set(x.labels["ner"]) != {"O"}]
        return with_recased(part) + [with_other_names(x, names, chance) for x in chosen]

    # With 64 units it would be a tenth slower, and hardly better.
    tagger = fasttag.CRF(hidden=48, vectors=vectors.ranked_file(), epochs=2, rate=0.2, dropout=0.2)
    last = with_recased(best + chance.sample(others, len(others) // 10))
    tagger.fit(corpus_of(last, "ner"), pretrain=_passes(3, sentences, with_copies, chance))
    finished(tagger, _FEATURES, _VECTORS, students.labelled_by_people("ner")).save(path)
    return _report(path)


def _in_three_types() -> list[Sentence]:
    """The first en-ner knows the conventions, and the other labels correct its mistakes."""
    batch, is_by_transformer, _ = _pool()
    weights = np.where(is_by_transformer, _BY_TRANSFORMER, _BY_ARBITER)
    by_spacy = Opinion(in_three_types(batch).gold(), np.repeat(weights, np.diff(batch.offsets)))
    corpora = [gold.uner("train"), *gold.training_entities().values()]
    known = {tuple(x.words): x.labels["ner"] for sentences in corpora for x in sentences}
    labels = [y for x in batch.word_lists() for y in known.get(tuple(x)) or [None] * len(x)]
    is_known = np.array([label is not None for label in labels])
    by_people = Opinion(Column.from_list([y or "O" for y in labels]), _BY_PEOPLE * is_known)
    return _sentences(swayed(model_of(_first()), batch, [by_spacy, by_people]))


def _three_types(sentences: list[Sentence], seed: int) -> fasttag.CRF:
    chance, names = random.Random(seed), names_in(sentences[::3])
    _, is_by_transformer, sources = _pool()
    best = list(compress(sentences, is_by_transformer))
    is_edited = np.array([name.startswith("wiki") for name in sources.vocabulary])[sources.ids]
    edited = list(compress(sentences, is_by_transformer & is_edited))

    def with_copies(part: list[Sentence], swaps_names: bool = True) -> list[Sentence]:
        usual = copies.with_copies(part, chance, names if swaps_names else None)
        return [*usual, *news_copies(part, names, Types("LOC", None), chance)]

    by_people = students.labelled_by_people("ner")
    last = with_copies(by_people + chance.sample(edited, len(edited) // 8), swaps_names=False)
    options = {"hidden": 64, "epochs": 1, "rate": 0.2, "dropout": 0.3, "seed": seed}
    tagger = fasttag.CRF(vectors=vectors.ranked_file(), **options)
    tagger.fit(corpus_of(last, "ner"), pretrain=_passes(2, sentences + best, with_copies, chance))
    return finished(tagger, _FEATURES, _VECTORS, by_people)


def _dev_score(tagger: fasttag.CRF) -> float:
    scores = _scores(tagger, "dev")
    print({name: round(100 * score, 2) for name, score in scores.items()}, flush=True)
    return 2 * scores["EWT"] + scores["politics (CrossNER)"]


def build_three_types(path: Path) -> str:
    """Runs differ by about a point, so the best of several on the dev sets is kept."""
    sentences = _in_three_types()
    max((_three_types(sentences, seed) for seed in range(_SEEDS)), key=_dev_score).save(path)
    return _report(path)
