"""Sentences with labels for several tasks, and the files in which a teacher leaves them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import fasttag
from fasttag.files.writing import text_output


class Sentence(NamedTuple):
    """`labels` has a list for each task that is known. A label may be unknown too."""

    words: list[str]
    labels: Mapping[str, list]

    def lower_cased(self) -> "Sentence":
        return self._replace(words=[word.lower() for word in self.words])


def corpus_of(sentences: list[Sentence], task: str) -> fasttag.Corpus:
    known = [x for x in sentences if task in x.labels]
    return fasttag.Corpus.from_sentences([x.words for x in known], [x.labels[task] for x in known])


def up_to(tokens: int, sentences: Iterable[list[str]]) -> Iterator[list[str]]:
    """The first sentences, until they have this many tokens."""
    for words in sentences:
        yield words
        tokens -= len(words)
        if tokens <= 0:
            return


def write_shard(path: Path, labelled: list[Sentence]) -> None:
    """A token a line, with its label for each task."""
    with text_output(path) as file:
        for words, labels in labelled:
            rows = zip(words, *labels.values(), strict=True)
            file.write("".join("\t".join(row) + "\n" for row in rows).encode() + b"\n")


def read_shard(path: Path, tasks: Sequence[str]) -> list[Sentence]:
    found = []
    for block in path.read_bytes().decode().split("\n\n")[:-1]:
        rows = (line.split("\t") for line in block.split("\n"))
        words, *labels = map(list, zip(*rows, strict=True))
        found.append(Sentence(words, dict(zip(tasks, labels, strict=True))))
    return found
