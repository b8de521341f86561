"""What the suites on taggers share."""

import random
from pathlib import Path

import fasttag
from benchmarks.measure import timed
from scripts.corpora import corpus_file

Sentences = list[list[str]]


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


def fresh_words(corpus: fasttag.Corpus) -> Sentences:
    """Each token its own str, as after splitting the lines of a file."""
    return [("\n".join(words)).split("\n") for words in corpus.words()]


def as_pairs(words: Sentences, labels: Sentences) -> list[list[tuple[str, str]]]:
    """As NLTK's taggers take them."""
    return [list(zip(*each, strict=True)) for each in zip(words, labels, strict=True)]


def tag_many(model: Path, sentences: Sentences, threads: int = 1) -> tuple[Sentences, float]:
    """The best of three runs, each on a freshly loaded model."""

    def run() -> tuple[Sentences, float]:
        tagger = fasttag.load(model)
        return timed(lambda: tagger.tag_many(sentences, threads=threads))

    return min((run() for _ in range(3)), key=lambda result: result[1])
