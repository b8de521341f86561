"""What the suites on taggers share."""

from pathlib import Path

import fasttag
from benchmarks.measure import timed
from scripts.corpora import corpus_file


def read(name: str, part: str, label: str | None = None) -> fasttag.Corpus:
    return fasttag.read(corpus_file(name, part), label=label)


def score(gold: fasttag.Corpus, labels: list[list[str]]) -> fasttag.Evaluation:
    return fasttag.compare(gold, fasttag.Corpus.from_sentences(gold.words(), labels))


def fresh_words(corpus: fasttag.Corpus) -> list[list[str]]:
    """Each token its own str, as after splitting the lines of a file."""
    return [("\n".join(words)).split("\n") for words in corpus.words()]


def tag_many(
    model: Path, sentences: list[list[str]], threads: int = 1
) -> tuple[list[list[str]], float]:
    """The best of three runs, each on a freshly loaded model."""

    def run() -> tuple[list[list[str]], float]:
        tagger = fasttag.load(model)
        return timed(lambda: tagger.tag_many(sentences, threads=threads))

    return min((run() for _ in range(3)), key=lambda result: result[1])
