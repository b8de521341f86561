"""The sparse CRF on Hungarian, beside python-crfsuite's averaged perceptron, and on Brown."""

from collections.abc import Iterator
from pathlib import Path

import fasttag
from benchmarks import crfsuite
from benchmarks.measure import FASTTAG, Row, command, rate_row, score_row, time_row, unpacked
from benchmarks.tagging import fresh_words, read, score, tag_many

PEERS = [crfsuite.NAME]
LABEL = "upos+feats"


def _accuracy(tagger: fasttag.Tagger, test: fasttag.Corpus) -> float:
    return fasttag.evaluate(tagger, test).accuracy


def _pruning_row(tagger: fasttag.CRF, test: fasttag.Corpus) -> Row:
    both = _accuracy(tagger, test), _accuracy(tagger.exact(), test)
    return score_row("With pruning", *both, "exact")


def _hungarian(ours: Path, theirs: Path) -> Iterator[Row]:
    train, dev, test = (read("hu-szeged", part, LABEL) for part in ("train", "dev", "test"))
    path = unpacked("hu-szeged", "train", ours.parent)
    seconds, _ = command(*FASTTAG, "train", path, "--label", LABEL, "-qj1", "-o", ours)
    peer_seconds, tagger = crfsuite.train(train, theirs, algorithm="ap"), fasttag.load(ours)
    words = fresh_words(dev + test)
    peer_labels, peer_tagging = crfsuite.tag(theirs, words)
    both = _accuracy(tagger, test), score(test, peer_labels[len(dev) :]).accuracy
    yield score_row("Hungarian, 444 labels, accuracy", *both, crfsuite.NAME)
    yield time_row("Its training", seconds, peer_seconds, crfsuite.NAME)
    times = tag_many(ours, words)[1], peer_tagging
    yield rate_row("Its tagging, tokens", (dev + test).token_count, *times, crfsuite.NAME)
    yield _pruning_row(tagger, test)


def _brown(ours: Path) -> Iterator[Row]:
    test, path = read("brown", "test"), unpacked("brown", "train", ours.parent)
    seconds, memory = command(*FASTTAG, "train", path, "-qj1", "-o", ours)
    tagger, hmm = fasttag.load(ours), fasttag.HMM().fit(read("brown", "train"))
    both = _accuracy(tagger, test), _accuracy(hmm, test)
    yield score_row("Brown, 461 labels, accuracy", *both, "trigram HMM")
    yield Row("Its training", f"{seconds:.0f} s, {memory:.0f} MB")
    yield _pruning_row(tagger, test)


def rows(folder: Path) -> Iterator[Row]:
    yield from _hungarian(folder / "ours", folder / "theirs")
    yield from _brown(folder / "ours")
