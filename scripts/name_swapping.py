"""Swaps the names in labelled sentences, so that a student learns from their context too."""

import random
from collections.abc import Iterable, Iterator

from fasttag.teaching.sentences import Sentence

Names = dict[str, list[Sentence]]


def names_in(sentences: Iterable[Sentence]) -> Names:
    """By type. Each is listed once, so that rare names are drawn as often as common ones."""
    found: dict[str, dict[tuple[str, ...], Sentence]] = {}
    for sentence in sentences:
        for kind, part in parts_of(sentence):
            if kind:
                found.setdefault(kind, {})[tuple(part.words)] = part
    return {kind: list(names.values()) for kind, names in found.items()}


def with_other_names(sentence: Sentence, names: Names, chance: random.Random) -> Sentence:
    """A span of a type that `names` lacks stays."""
    parts = [chance.choice(names[kind]) if kind in names else x for kind, x in parts_of(sentence)]
    labels = {task: [y for part in parts for y in part.labels[task]] for task in sentence.labels}
    return Sentence([word for part in parts for word in part.words], labels)


def parts_of(sentence: Sentence) -> Iterator[tuple[str, Sentence]]:
    """The names with their types, and the stretches between them with an empty type."""
    spans = sentence.labels["ner"]
    start = 0
    for end in range(1, len(spans) + 1):
        goes_on = end < len(spans) and (spans[end][0] == "I" or spans[end] == spans[start] == "O")
        if not goes_on:
            labels = {task: each[start:end] for task, each in sentence.labels.items()}
            yield spans[start][2:], Sentence(sentence.words[start:end], labels)
            start = end
