"""Copies of labelled sentences as people also write them. They keep the original's labels."""

import random
from collections.abc import Iterable, Iterator
from itertools import compress

from fasttag.teaching.sentences import Sentence
from scripts.name_swapping import Names, with_other_names

# The chance that a sentence gets each kind of copy.
_LOWER_CASED = 0.12
_UPPER_CASED = 0.02
_UNPUNCTUATED = 0.05
_OTHER_NAMES = 0.5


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
            yield with_other_names(sentence, names, chance)


def _unpunctuated(sentence: Sentence) -> Sentence:
    """Punctuation inside a span stays, so that the span stays whole."""
    spans = (
        sentence.labels.get("ner") or sentence.labels.get("chunks") or ["O"] * len(sentence.words)
    )
    kept = [
        label != "O" or any(map(str.isalnum, word))
        for word, label in zip(sentence.words, spans, strict=True)
    ]
    labels = {task: list(compress(each, kept)) for task, each in sentence.labels.items()}
    return Sentence(list(compress(sentence.words, kept)), labels)
