"""The CRF with a hidden layer, word vectors and pretraining."""

import gzip
import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import fasttag
from benchmarks.measure import FASTTAG, command, fresh_times_of, unpacked
from benchmarks.rows import Row, growth_row, percent, rate_row, score_row
from benchmarks.tagging import read, tag_many, whole_brown
from scripts.corpora import CORPORA

PAGE = "docs/hidden-layer.md"
PEERS: list[str] = []


def _scores(folder: Path, vectors: str) -> Iterator[Row]:
    train, dev, test = (read("ewt", part) for part in ("train", "dev", "test"))
    for name, hidden in [("linear", None), ("hidden layer", 64)]:
        model = fasttag.CRF(hidden=hidden, vectors=vectors).fit(train)
        model.save(folder / name)
        yield Row(f"EWT UPOS, {name} with vectors", percent(fasttag.evaluate(model, test).accuracy))
    # Training scores the dev set in floats, and the finished model runs in integers.
    model = fasttag.CRF(hidden=64).fit(train, dev=dev)
    floats = model.info()["training"]["dev_score"]
    yield score_row(
        "EWT dev, hidden layer in integers", fasttag.evaluate(model, dev).accuracy, floats, "floats"
    )

    train, test = read("uner-ewt", "train"), read("uner-ewt", "test")
    for name, hidden in [("linear", None), ("hidden layer", 64)]:
        f1 = fasttag.evaluate(fasttag.CRF(hidden=hidden, vectors=vectors).fit(train), test).f1
        yield Row(f"Entity F1 on uner-ewt, {name} with vectors", percent(f1))


def _tagging(folder: Path) -> Iterator[Row]:
    brown = whole_brown()
    words, tokens = brown.words(), brown.token_count
    hidden, linear, two_threads = fresh_times_of(
        tag_many(folder / "hidden layer", words),
        tag_many(folder / "linear", words),
        tag_many(folder / "linear", words, 2),
    )
    yield rate_row("Tagging, hidden layer with vectors, tokens", tokens, hidden, linear, "linear")
    yield rate_row(
        "Tagging, linear with vectors, two threads", tokens, two_threads, linear, "one thread"
    )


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
    teacher, gold = fasttag.load(folder / "linear"), unpacked("ewt", "train", folder)
    for millions in (1, 10):
        _write_model_labelled(teacher, folder / f"{millions}.conll", millions * 1_000_000)
    for name, options in [("hidden layer", ["--hidden", 64]), ("linear", [])]:
        train = [*FASTTAG, "train", gold, *options, "-qj1", "-o", folder / "model", "--pretrain"]
        small, large = (command(*train, folder / name) for name in ("1.conll", "10.conll"))
        model = fasttag.load(folder / "model")
        what = f"Pretraining on {model.info()['training']['pretraining_tokens'] / 1e6:.0f} M tokens, {name}"
        yield growth_row(f"{what}: time", [large.seconds], [small.seconds], "1 M tokens", "s")
        yield growth_row(
            "Its peak memory", [large.megabytes], [small.megabytes], "1 M tokens", "MB"
        )
        yield Row("Its EWT UPOS", percent(fasttag.evaluate(model, read("ewt", "test")).accuracy))


def rows(folder: Path) -> Iterator[Row]:
    if not (vectors := os.environ.get("FASTTAG_VECTORS")):
        raise SystemExit("set FASTTAG_VECTORS to a file of English vectors: see docs/benchmarks.md")
    yield from _scores(folder, vectors)
    yield from _tagging(folder)
    yield from _pretraining(folder)
