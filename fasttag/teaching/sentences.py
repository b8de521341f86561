"""Sentences with labels for several tasks."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from fasttag.corpus import Corpus


class Sentence(NamedTuple):
    """`labels` has a list for each task that is known. A label may be unknown too."""

    words: list[str]
    labels: Mapping[str, list[Any]]

    def lower_cased(self) -> "Sentence":
        return self._replace(words=[word.lower() for word in self.words])


def corpus_of(sentences: list[Sentence], task: str) -> Corpus:
    known = [x for x in sentences if task in x.labels]
    return Corpus.from_sentences([x.words for x in known], [x.labels[task] for x in known])


def up_to(tokens: int, sentences: Iterable[list[str]]) -> Iterator[list[str]]:
    """The first sentences, until they have this many tokens."""
    for words in sentences:
        yield words
        tokens -= len(words)
        if tokens <= 0:
            return
