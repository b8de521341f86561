"""Copies of labelled sentences as people also write them. They keep the original's labels."""

import random
from collections.abc import Iterable, Iterator
from itertools import compress

from scripts.english.gold import Sentence

# The chance that a sentence gets each kind of copy.
_LOWER_CASED = 0.12
_UPPER_CASED = 0.02
_UNPUNCTUATED = 0.05
_OTHER_NAMES = 0.5

Names = dict[str, list[Sentence]]


def names_in(sentences: Iterable[Sentence]) -> Names:
    """By type. Each is listed once, so that rare names are drawn as often as common ones."""
    found: dict[str, dict[tuple[str, ...], Sentence]] = {}
    for sentence in sentences:
        for kind, part in _parts(sentence):
            if kind:
                found.setdefault(kind, {})[tuple(part.words)] = part
    return {kind: list(names.values()) for kind, names in found.items()}


def with_copies(
    sentences: Iterable[Sentence], chance: random.Random, names: Names | None = None
) -> Iterator[Sentence]:
    for sentence in sentences:
        yield sentence
        if chance.random() < _LOWER_CASED:
            yield sentence.lower_cased()
        if chance.random() < _UPPER_CASED:
            yield sentence._replace(words=[word.upper() for word in sentence.words])
        if chance.random() < _UNPUNCTUATED and (bare := _unpunctuated(sentence)).words:
            yield bare.lower_cased() if chance.random() < 0.5 else bare
        if names and set(sentence.labels["ner"]) != {"O"} and chance.random() < _OTHER_NAMES:
            yield _with_other_names(sentence, names, chance)


def _unpunctuated(sentence: Sentence) -> Sentence:
    """Punctuation inside a name stays, so that the name stays whole."""
    spans = sentence.labels.get("ner", ["O"] * len(sentence.words))
    kept = [
        label != "O" or any(map(str.isalnum, word))
        for word, label in zip(sentence.words, spans, strict=True)
    ]
    labels = {task: list(compress(each, kept)) for task, each in sentence.labels.items()}
    return Sentence(list(compress(sentence.words, kept)), labels)


def _with_other_names(sentence: Sentence, names: Names, chance: random.Random) -> Sentence:
    parts = [chance.choice(names[kind]) if kind else part for kind, part in _parts(sentence)]
    labels = {task: [y for part in parts for y in part.labels[task]] for task in sentence.labels}
    return Sentence([word for part in parts for word in part.words], labels)


def _parts(sentence: Sentence) -> Iterator[tuple[str, Sentence]]:
    """The names with their types, and the stretches between them with an empty type."""
    spans = sentence.labels["ner"]
    start = 0
    for end in range(1, len(spans) + 1):
        goes_on = end < len(spans) and (spans[end][0] == "I" or spans[end] == spans[start] == "O")
        if not goes_on:
            labels = {task: each[start:end] for task, each in sentence.labels.items()}
            yield spans[start][2:], Sentence(sentence.words[start:end], labels)
            start = end
