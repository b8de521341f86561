"""The CRF with default options, beside python-crfsuite."""

from collections.abc import Iterator
from pathlib import Path

import fasttag
from benchmarks import crfsuite
from benchmarks.measure import FASTTAG, Row, command, rate_row, score_row, time_row, timed, unpacked
from benchmarks.tagging import Sentences, fresh_words, read, score, tag_many, whole_brown

PEERS = [crfsuite.NAME]


def training(label: str, ours: Path, theirs: Path) -> Iterator[Row]:
    name, test, train = (
        f"EWT {label.upper()}",
        read("ewt", "test", label),
        unpacked("ewt", "train", ours.parent),
    )
    seconds, _ = command(*FASTTAG, "train", train, "--label", label, "-qj1", "-o", ours, repeat=3)
    peer_seconds = crfsuite.train(read("ewt", "train", label), theirs)
    accuracy = fasttag.evaluate(fasttag.load(ours), test).accuracy
    peer_accuracy = score(test, crfsuite.tag(theirs, test.words())[0]).accuracy
    yield score_row(f"{name}, accuracy", accuracy, peer_accuracy, crfsuite.NAME)
    yield time_row(f"{name}, training", seconds, peer_seconds, crfsuite.NAME)


def _call_by_call(tagger: fasttag.Tagger, sentences: Sentences) -> float:
    return timed(lambda: list(map(tagger.tag, sentences)))[1]


def rows(folder: Path) -> Iterator[Row]:
    ours, theirs = folder / "ours", folder / "theirs"
    yield from training("upos", ours, theirs)
    brown = whole_brown()
    words = fresh_words(brown)
    # In turns, so that a slow spell of the machine does not pass for a gain from threads.
    turns = [[tag_many(ours, words, threads)[1] for threads in (1, 2)] for _ in range(4)]
    one, two = map(min, zip(*turns, strict=True))
    peer = min(crfsuite.tag(theirs, words)[1] for _ in range(3))
    yield rate_row(
        "UPOS, `tag_many` on Brown's tokens", brown.token_count, one, peer, crfsuite.NAME
    )
    yield rate_row("The same on two threads", brown.token_count, two, one, "one thread")
    short = [each for each in words if len(each) <= 10]
    times = (
        min(_call_by_call(fasttag.load(ours), short) for _ in range(5)),
        min(crfsuite.tag(theirs, short)[1] for _ in range(5)),
    )
    yield rate_row("UPOS, `tag` on sentences of up to 10 tokens", len(short), *times, crfsuite.NAME)
