"""Entity tagging compared with python-crfsuite, and span scoring with seqeval."""

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from seqeval.metrics import classification_report
from seqeval.scheme import IOBES

import fasttag
from benchmarks import crfsuite
from benchmarks.measure import SLOW_RUNS, fresh_times_of, limited, times_of
from benchmarks.rows import Row, rate_row, score_row, time_row
from benchmarks.tagging import read, tag_each, tag_many
from fasttag.corpus.corpus import batch_of

PAGE = "docs/entities.md"
PEERS = [crfsuite.NAME, "seqeval"]


def _tagging(name: str, ours: Path, theirs: Path) -> Iterator[Row]:
    train, test = read(name, "train"), read(name, "test")
    fasttag.CRF().fit(train).save(ours)
    limited(partial(crfsuite.train, train.words(), train.labels(), theirs))
    peer = crfsuite.opened(theirs)
    found = fasttag.load(ours).tag_many(test), list(map(peer, test.words()))
    scores = (fasttag.score_spans(test.labels(), labels).f1 for labels in found)
    yield score_row(f"{name}: F1", *scores, crfsuite.NAME)
    whole = train + read(name, "dev") + test
    times = fresh_times_of(
        tag_many(ours, whole.words()), tag_each(peer, whole.words()), runs=SLOW_RUNS
    )
    yield rate_row(f"{name}: tagging, tokens", whole.token_count, *times, crfsuite.NAME)


def _scoring() -> Iterator[Row]:
    rng, labels = (
        random.Random(0),
        ["O"] * 12 + [f"{x}-{y}" for x in "BIES" for y in ("PER", "LOC", "ORG")],
    )
    pair = [[rng.choices(labels, k=20) for _ in range(10_000)] for _ in range(2)]
    for mode, options in {"conlleval": {}, "strict": {"mode": "strict", "scheme": IOBES}}.items():
        ours = partial(fasttag.score_spans, *pair, strict=bool(options))
        theirs = partial(classification_report, *pair, output_dict=True, **options)
        yield score_row(
            f"`score_spans`, {mode} mode: F1",
            ours().f1,
            theirs()["micro avg"]["f1-score"],
            "seqeval",
        )
        yield time_row("Its time", *times_of(ours, theirs), "seqeval")


def _gazetteer() -> Row:
    """The names are chance runs of the text's own capitalised words."""
    text, rng = read("uner-ewt", "train"), random.Random(0)
    words = [word for word in batch_of(text).words.vocabulary if word.istitle()]
    names = [" ".join(rng.choices(words, k=1 if k < 1000 else 3)) for k in range(1_000_000)]
    short, long = (fasttag.Recognizer.from_rules(lists={"NAME": x}) for x in (names[:1000], names))
    times = times_of(*(partial(x.tag_corpus, text, threads=1) for x in (long, short)))
    return rate_row("A list of a million names, tokens", text.token_count, *times, "1,000 names")


def rows(folder: Path) -> Iterator[Row]:
    for name in ("uner-ewt", "conll2002-es"):
        yield from _tagging(name, folder / "ours", folder / "theirs")
    yield _gazetteer()
    yield from _scoring()
