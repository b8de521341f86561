"""What the suites on taggers share."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fasttag
from scripts.corpora import corpus_file

Sentences = list[list[str]]
Preparation = Callable[[], Callable[[], object]]  # as `fresh_times_of` takes it


def read(name: str, part: str, label: str | None = None) -> fasttag.Corpus:
    return fasttag.read(corpus_file(name, part), label=label)


def whole_brown() -> fasttag.Corpus:
    return read("brown", "train") + read("brown", "test")


def write_shuffled(path: Path, size: int) -> None:
    """The sentences of Brown and EWT, shuffled anew each time they run out."""
    corpora = [read(name, part) for name in ("brown", "ewt") for part in ("train", "test")]
    lines = [" ".join(words) + "\n" for corpus in corpora for words in corpus.words()]
    rng = random.Random(0)
    with path.open("wb") as file:
        while file.tell() < size:
            rng.shuffle(lines)
            file.write("".join(lines).encode())


def score(gold: fasttag.Corpus, labels: Sentences) -> fasttag.Evaluation:
    return fasttag.compare(gold, fasttag.Corpus.from_sentences(gold.words(), labels))


def fresh_words(sentences: Sentences) -> Sentences:
    """Each token its own str, as after splitting the lines of a file."""
    return ["\n".join(words).split("\n") for words in sentences]


def as_pairs(words: Sentences, labels: Sentences) -> list[list[tuple[str, str]]]:
    """As NLTK's taggers take them."""
    return [list(zip(*each, strict=True)) for each in zip(words, labels, strict=True)]


def tag_many(model: Path | str, sentences: Sentences, threads: int = 1) -> Preparation:
    """With a newly loaded model, so that its cache of words is empty."""
    return lambda: partial(fasttag.load(model).tag_many, fresh_words(sentences), threads=threads)


def tag_each(tag: Callable[[list[str]], object], sentences: Sentences) -> Preparation:
    """For a peer that takes a sentence a call."""
    return lambda: partial(list, map(tag, fresh_words(sentences)))
