"""The CRF with a hidden layer, word vectors and pretraining."""

import gzip
import os
import statistics
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

import fasttag
from benchmarks import crfsuite
from benchmarks.measure import FASTTAG, Row, command, rate_row, ratio, score_row, unpacked
from benchmarks.tagging import fresh_words, read, tag_many, whole_brown
from scripts.corpora import CORPORA

PEERS = [crfsuite.NAME]


def _trained(corpus: fasttag.Corpus, **options: Any) -> tuple[fasttag.CRF, float]:
    """With the median time of its epochs."""
    ends = []

    def note(progress: fasttag.Progress) -> None:
        if progress.loss is not None:
            ends.append(time.perf_counter())

    model = fasttag.CRF(**options).fit(corpus, threads=1, progress=note)
    return model, statistics.median(np.diff(ends))


def _accuracy_and_epochs(folder: Path, vectors: str) -> Iterator[Row]:
    train, dev, test = (read("ewt", part) for part in ("train", "dev", "test"))
    linear, linear_epoch = _trained(train)
    linear.save(folder / "linear")
    baseline = fasttag.evaluate(linear, test).accuracy
    for name, options in [
        ("hidden 64", {"hidden": 64}),
        ("hidden 64 with vectors", {"hidden": 64, "vectors": vectors}),
        ("linear with vectors", {"vectors": vectors}),
    ]:
        model, epoch = _trained(train, **options)
        model.save(folder / name)
        yield score_row(
            f"EWT UPOS, {name}", fasttag.evaluate(model, test).accuracy, baseline, "linear"
        )
        times = f"{epoch:.2f} s", f"linear {linear_epoch:.2f} s", ratio(epoch / linear_epoch)
        yield Row("Its time for an epoch", *times)
    # Training scores the dev set in floats, and the finished model runs in integers.
    model = fasttag.CRF(hidden=64).fit(train, dev=dev)
    floats = model.info()["training"]["dev_score"]
    yield score_row("EWT dev, in integers", fasttag.evaluate(model, dev).accuracy, floats, "floats")

    train, test = read("uner-ewt", "train"), read("uner-ewt", "test")
    baseline = fasttag.evaluate(fasttag.CRF().fit(train), test).f1
    for name, hidden in [("linear", None), ("hidden 64", 64)]:
        f1 = fasttag.evaluate(fasttag.CRF(hidden=hidden, vectors=vectors).fit(train), test).f1
        yield score_row(f"uner-ewt F1, {name} with vectors", f1, baseline, "linear")


def _tagging(folder: Path) -> Iterator[Row]:
    crfsuite.train(read("ewt", "train"), folder / "peer")
    brown = whole_brown()
    words = fresh_words(brown)
    names = "hidden 64", "hidden 64 with vectors", "linear"
    turns = [[tag_many(folder / name, words)[1] for name in names] for _ in range(3)]
    hidden, with_vectors, linear = map(min, zip(*turns, strict=True))
    peer = min(crfsuite.tag(folder / "peer", words)[1] for _ in range(3))
    tokens = brown.token_count
    yield rate_row("`tag_many`, hidden 64, tokens", tokens, hidden, peer, crfsuite.NAME)
    yield rate_row("The same with vectors", tokens, with_vectors, linear, "linear")


def _write_model_labelled(teacher: fasttag.Tagger, path: Path, tokens: int) -> None:
    def parts() -> Iterator[fasttag.Corpus]:
        count = 0
        for name in ("wikipedia-short", "wikipedia-long"):
            lines = _lines(CORPORA / "en-text" / f"{name}.txt.gz")
            while count < tokens and (texts := list(islice(lines, 200))):
                sentences = [x for x in map(fasttag.Tokenizer().cut, texts) if x]
                part = teacher.tag_corpus(fasttag.Corpus.from_sentences(sentences))
                count += part.token_count
                yield part

    fasttag.write(parts(), path)


def _lines(path: Path) -> Iterator[str]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        yield from file


def _pretraining(folder: Path) -> Iterator[Row]:
    teacher, gold = fasttag.load(folder / "linear with vectors"), unpacked("ewt", "train", folder)
    for millions in (1, 10):
        _write_model_labelled(teacher, folder / f"{millions}.conll", millions * 1_000_000)
    for name, options in [("hidden 64", ["--hidden", 64]), ("linear", [])]:
        train = [*FASTTAG, "train", gold, *options, "-qj1", "-o", folder / "model", "--pretrain"]
        _, small = command(*train, folder / "1.conll")
        seconds, large = command(*train, folder / "10.conll")
        model = fasttag.load(folder / "model")
        tokens = model.info()["training"]["pretraining_tokens"]
        yield Row(
            f"Pretraining on {tokens / 1e6:.0f} M tokens, {name}",
            f"{seconds:.0f} s, {large:.0f} MB",
            f"on 1 M {small:.0f} MB",
            ratio(large / small),
        )
        scores = (fasttag.evaluate(x, read("ewt", "test")).accuracy for x in (model, teacher))
        yield score_row("Its EWT UPOS", *scores, "the teacher")


def rows(folder: Path) -> Iterator[Row]:
    if not (vectors := os.environ.get("FASTTAG_VECTORS")):
        raise SystemExit("set FASTTAG_VECTORS to a file of English vectors: see docs/benchmarks.md")
    yield from _accuracy_and_epochs(folder, vectors)
    yield from _tagging(folder)
    yield from _pretraining(folder)
