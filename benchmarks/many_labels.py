"""The sparse CRF on Hungarian, compared with python-crfsuite's averaged perceptron, and on Brown."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import fasttag
from benchmarks import crfsuite
from benchmarks.measure import FASTTAG, SLOW_RUNS, command, fresh_times_of, unpacked
from benchmarks.rows import Row, percent, rate_row, score_row, time_row
from benchmarks.tagging import read, score, tag_each, tag_many

PAGE = "docs/choosing.md"
PEERS = [crfsuite.NAME]
LABEL = "upos+feats"


def _accuracy(tagger: fasttag.Tagger, test: fasttag.Corpus) -> float:
    return fasttag.evaluate(tagger, test).accuracy


def _exact_row(tagger: fasttag.CRF, test: fasttag.Corpus) -> Row:
    return Row("The same with `exact`", percent(_accuracy(tagger.exact(), test)))


def _hungarian(ours: Path, theirs: Path) -> Iterator[Row]:
    train, dev, test = (read("hu-szeged", part, LABEL) for part in ("train", "dev", "test"))
    words, labels = train.words(), train.labels()

    def our_training() -> None:
        fasttag.CRF().fit(fasttag.Corpus.from_sentences(words, labels), threads=1).save(ours)

    training = fresh_times_of(
        lambda: our_training,
        lambda: partial(crfsuite.train, words, labels, theirs, "ap"),
        runs=SLOW_RUNS,
    )
    tagger, peer = fasttag.load(ours), crfsuite.opened(theirs)
    both = _accuracy(tagger, test), score(test, list(map(peer, test.words()))).accuracy
    yield score_row("Hungarian, 444 labels: accuracy", *both, crfsuite.NAME)
    yield _exact_row(tagger, test)
    yield time_row("Hungarian: training", *training, crfsuite.NAME)
    text = dev + test
    times = fresh_times_of(
        tag_many(ours, text.words()), tag_each(peer, text.words()), runs=SLOW_RUNS
    )
    yield rate_row("Hungarian: tagging, tokens", text.token_count, *times, crfsuite.NAME)


def _brown(ours: Path) -> Iterator[Row]:
    test, path = read("brown", "test"), unpacked("brown", "train", ours.parent)
    seconds, memory = command(*FASTTAG, "train", path, "-qj1", "-o", ours)
    tagger = fasttag.load(ours)
    yield Row("Brown, 461 labels: accuracy", percent(_accuracy(tagger, test)))
    yield _exact_row(tagger, test)
    yield Row("Brown: one run of `fasttag train`", f"{seconds:.0f} s, {memory:.0f} MB")


def rows(folder: Path) -> Iterator[Row]:
    yield from _hungarian(folder / "ours", folder / "theirs")
    yield from _brown(folder / "ours")
