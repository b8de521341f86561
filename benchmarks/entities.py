"""Entity tagging beside python-crfsuite, and span scoring beside seqeval."""

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from seqeval.metrics import classification_report
from seqeval.scheme import IOBES

import fasttag
from benchmarks import crfsuite
from benchmarks.measure import Row, rate_row, score_row, time_row, timed
from benchmarks.tagging import fresh_words, read, tag_many
from fasttag.corpus.corpus import batch_of

PEERS = [crfsuite.NAME, "seqeval"]


def _tagging(name: str, ours: Path, theirs: Path) -> Iterator[Row]:
    train, test = read(name, "train"), read(name, "test")
    fasttag.CRF().fit(train).save(ours)
    crfsuite.train(train, theirs)
    found = fasttag.load(ours).tag_many(test), crfsuite.tag(theirs, test.words())[0]
    yield score_row(
        f"{name}, F1", *(fasttag.score_spans(test.labels(), x).f1 for x in found), crfsuite.NAME
    )
    words = fresh_words(whole := train + read(name, "dev") + test)
    times = tag_many(ours, words)[1], crfsuite.tag(theirs, words)[1]
    yield rate_row("Its tagging, tokens", whole.token_count, *times, crfsuite.NAME)


def _scoring() -> Iterator[Row]:
    rng, labels = (
        random.Random(0),
        ["O"] * 12 + [f"{x}-{y}" for x in "BIES" for y in ("PER", "LOC", "ORG")],
    )
    pair = [[rng.choices(labels, k=20) for _ in range(10_000)] for _ in range(2)]
    for mode, options in {"conlleval": {}, "strict": {"mode": "strict", "scheme": IOBES}}.items():
        ours, seconds = timed(partial(fasttag.score_spans, *pair, strict=bool(options)), 5)
        theirs, peer_seconds = timed(
            partial(classification_report, *pair, output_dict=True, **options), 2
        )
        yield score_row(
            f"Span scores, {mode} mode, F1", ours.f1, theirs["micro avg"]["f1-score"], "seqeval"
        )
        yield time_row("Their time", seconds, peer_seconds, "seqeval")


def _gazetteer() -> Row:
    """The names are chance runs of the text's own capitalised words."""
    text, rng = read("uner-ewt", "train"), random.Random(0)
    words = [word for word in batch_of(text).words.vocabulary if word.istitle()]
    names = [" ".join(rng.choices(words, k=1 if k < 1000 else 3)) for k in range(1_000_000)]
    short, long = (fasttag.Recognizer.from_rules(lists={"NAME": x}) for x in (names[:1000], names))
    times = (timed(partial(x.tag_corpus, text, threads=1), 5)[1] for x in (long, short))
    return rate_row("A list of a million names, tokens", text.token_count, *times, "of 1,000")


def rows(folder: Path) -> Iterator[Row]:
    yield from _scoring()
    yield _gazetteer()
    for name in ("uner-ewt", "conll2002-es"):
        yield from _tagging(name, folder / "ours", folder / "theirs")
