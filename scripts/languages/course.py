"""What the multilingual teacher learns, and from what. All of it is openly licensed.

Each source has heads of its own, since conventions differ. In the first round, all sources of a
language also teach the heads that will label its text. In the second, only the treebank whose
conventions are kept does. One more head learns the entities of all sources.
"""

import random
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from fasttag.teaching.course import Course
from fasttag.teaching.sentences import Sentence
from scripts.english import gold as english
from scripts.languages import entities, treebanks
from scripts.languages.descriptions import LANGUAGES, Language
from scripts.languages.treebanks import EXTRA, OWN, Entry

ALL_ENTITIES = "ner"
# The words that it reads of each source in a round. A small treebank is read twice.
_OWN_WORDS, _OWN_WORDS_WITH_ENTITIES, _EXTRA_WORDS, _OTHER_WORDS = 16_000, 28_000, 18_000, 3_000
_ENTITY_WORDS, _ENGLISH_WORDS, _NORDIC_WORDS = 42_000, 14_000, 3_000
_KEPT_WITHOUT_NAMES = 0.25  # of an entity corpus's sentences that have none
_FEWEST_USES = 2  # of a set of features that becomes a label


class Source(NamedTuple):
    sentences: list[Sentence]
    words_a_round: int
    helps: dict[str, str] = {}  # noqa: RUF012  # in the first round: a head, and whose labels


def head(language: Language, field: str, source: str = OWN) -> str:
    return f"{language.code} {field} {source}"


def entity_head(language: Language) -> str:
    return f"ner {language.entities}" if language.entities else ALL_ENTITIES


def _features(entry: Entry) -> list[str]:
    """The converted sentences have UniMorph's features, which show case and number as well."""
    if entry.source != EXTRA:
        return entry.values("feats")
    return [";".join(sorted((cell or "_").split(";"))) for cell in entry.in_misc("UniMorph")]


def _with_entities(sentence: Sentence, own_head: str, labels: list[str]) -> Sentence:
    return Sentence(sentence.words, {**sentence.labels, own_head: labels, ALL_ENTITIES: labels})


def _entity_source(sentences: list[Sentence], own_head: str, words: int) -> Source:
    chance = random.Random(0)
    return Source(
        [
            _with_entities(Sentence(x.words, {}), own_head, x.labels["ner"])
            for x in sentences
            if set(x.labels["ner"]) != {"O"} or chance.random() < _KEPT_WITHOUT_NAMES
        ],
        words,
    )


def _treebank_sentences(language: Language, source: str, own: list[Entry]) -> Iterator[Sentence]:
    known = entities.in_treebank(language)
    is_entity_corpus = str(language.entities).endswith("-uner")
    names_head = entity_head(language) if is_entity_corpus else head(language, "ner")
    for entry in own:
        labels = {head(language, "upos", source): entry.values("upos")}
        labels[head(language, "feats", source)] = _features(entry)
        sentence = Sentence(entry.values("form"), labels)
        names = known.get(tuple(sentence.words))
        yield _with_entities(sentence, names_head, names) if names else sentence


def _sources_of(language: Language) -> Iterator[Source]:
    for source, own in treebanks.by_source(language).items():
        sentences = list(_treebank_sentences(language, source, own))
        if source == OWN:
            has_names = any(ALL_ENTITIES in x.labels for x in sentences)
            yield Source(sentences, _OWN_WORDS_WITH_ENTITIES if has_names else _OWN_WORDS)
        else:
            helps = {head(language, x): head(language, x, source) for x in ("upos", "feats")}
            if source == EXTRA:
                del helps[head(language, "feats")]
            words = _EXTRA_WORDS if source == EXTRA else _OTHER_WORDS
            yield Source(sentences, min(words, sum(len(x.words) for x in sentences)), helps)
    if language.entities:
        sentences = entities.in_words(language, "train")
        yield _entity_source(sentences, entity_head(language), _ENTITY_WORDS)


@cache
def _sources() -> list[Source]:
    found = [source for language in LANGUAGES.values() for source in _sources_of(language)]
    ewt = [Sentence(x.words, {"en upos": x.labels["upos"]}) for x in english.ewt("train")]
    found.append(Source(ewt, _OTHER_WORDS))
    wikipedia = english.training_entities()
    for name in ("fewnerd", "crossner"):
        found.append(_entity_source(wikipedia[name], f"ner {name}", _ENGLISH_WORDS))
    for name in ("uner-ewt", "entities/da-uner", "entities/sv-uner"):
        sentences = entities.as_given(name, "train")
        found.append(_entity_source(sentences, f"ner {name}", _NORDIC_WORDS))
    return found


@cache
def label_sets() -> dict[str, list[str]]:
    counts: dict[str, Counter[str]] = {}
    for source in _sources():
        for sentence in source.sentences:
            for task, labels in sentence.labels.items():
                counts.setdefault(task, Counter()).update(filter(None, labels))
        for task, teacher in source.helps.items():
            if " upos " in task:  # a small treebank may lack a tag
                counts.setdefault(task, Counter()).update(counts[teacher])
    return {
        task: sorted(label for label, count in own.items() if count >= _FEWEST_USES)
        for task, own in counts.items()
    }


def _endless(sentences: list[Sentence], shuffler: random.Random) -> Iterator[Sentence]:
    while True:
        yield from shuffler.sample(sentences, len(sentences))


def _lessons(shuffler: random.Random) -> Iterator[list[Sentence]]:
    streams = [_endless(source.sentences, shuffler) for source in _sources()]
    for is_first_round in (True, False):
        lesson = []
        for source, stream in zip(_sources(), streams, strict=True):
            helps = source.helps if is_first_round else {}
            words_left = source.words_a_round
            while words_left > 0:
                words, labels = next(stream)
                helped = {task: labels[teacher] for task, teacher in helps.items()}
                lesson.append(Sentence(words, {**labels, **helped}))
                words_left -= len(words)
        shuffler.shuffle(lesson)
        yield lesson


def course() -> Course:
    return Course(
        encoder="FacebookAI/xlm-roberta-base",
        layers=8,
        frozen_layers=3,
        weights={task: 0.5 if " feats " in task else 1 for task in label_sets()},
        labels=label_sets,
        epochs=_lessons,
        pieces_per_step=600,
        skips_lone_spaces=True,
    )
