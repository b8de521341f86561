"""Language models and their uses, compared with KenLM, NLTK and charset-normalizer."""

import random
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import charset_normalizer
import kenlm
import numpy as np
from nltk.lm import KneserNeyInterpolated
from nltk.lm.preprocessing import padded_everygram_pipeline

import fasttag
from benchmarks.measure import (
    FASTTAG,
    SLOW_RUNS,
    fresh_times_of,
    megabytes_in,
    seconds_in,
    times_of,
    usages_of,
)
from benchmarks.rows import Row, growth_row, rate_row, score_row, time_row
from benchmarks.tagging import fresh_words, read
from fasttag import LanguageModel
from fasttag.lm.smoothing import METHODS
from scripts.chinese.gold import daily
from scripts.chinese.spelling import traditional

PAGE = "docs/language-models.md"
PEERS = ["kenlm", "nltk", "charset-normalizer"]
LMPLZ = {3: "415.87 / 301.76", 5: "412.31 / 299.23"}
FITTED = ("interpolation", "absolute", "linear", "add-k")


def _perplexity(model: LanguageModel, test: fasttag.Corpus) -> str:
    return "{:,.2f} / {:,.2f}".format(*model.evaluate(test))


def _smoothing(train: fasttag.Corpus, test: fasttag.Corpus) -> Iterator[Row]:
    for order, expected in LMPLZ.items():
        found = _perplexity(LanguageModel(order=order).fit(train), test)
        yield Row(
            f"Perplexity with / without unknown words: kneser-ney, order {order}",
            found,
            f"lmplz, quoted: {expected}",
        )
    sentences = train.words()
    held_out, rest = sentences[::20], [each for k, each in enumerate(sentences) if k % 20]
    for method in METHODS[1:]:
        model = LanguageModel(smoothing=method)
        found = _perplexity(model.fit(train), test)
        tuned = (
            f"fitted on a twentieth: {_perplexity(model.fit(rest, held_out=held_out), test)}"
            if method in FITTED
            else ""
        )
        yield Row(f"{method}, order 3", found, tuned)


def _speed(train: fasttag.Corpus, test: fasttag.Corpus, folder: Path) -> Iterator[Row]:
    words = fresh_words(train.words())
    times = fresh_times_of(
        lambda: partial(LanguageModel().fit, fresh_words(words)),
        lambda: partial(
            KneserNeyInterpolated(3).fit, *padded_everygram_pipeline(3, fresh_words(words))
        ),
        runs=SLOW_RUNS,
    )
    yield time_row("Training order 3", *times, "NLTK")
    model = LanguageModel().fit(words)
    model.save(folder / "model.arpa")
    lines, peer = list(map(" ".join, test.words())), kenlm.Model(str(folder / "model.arpa"))
    ours, theirs = partial(model.score_many, lines, threads=1), lambda: list(map(peer.score, lines))
    yield rate_row("Scoring, tokens", test.token_count, *times_of(ours, theirs), "kenlm")
    yield Row("Largest difference in a sentence's score", f"{np.abs(ours() - theirs()).max():.5f}")
    for copies in (1, 10):
        text = (
            " ".join(x if len(x) % 3 else f"{x}{k}" for x in each) + "\n"
            for k in range(copies)
            for each in words
        )
        (folder / str(copies)).write_text("".join(text))
    commands = ([*FASTTAG, "lm", "train", folder / x, "-qo", folder / "model"] for x in ("10", "1"))
    usages = usages_of(*commands, runs=SLOW_RUNS)
    yield growth_row(
        "`lm train` on ten times the text: time", *map(seconds_in, usages), "once", "s"
    )
    yield growth_row("Its peak memory", *map(megabytes_in, usages), "once", "MB")
    short = [each for each in test.words() if len(each) < 11]
    restored = np.mean([model.reorder(each) == each for each in short])
    yield Row(
        f"Test sentences of under 11 words ({len(short):,}) restored by `reorder`",
        f"{100 * restored:.2f}",
    )


def _encodings(count: int = 1000) -> Row:
    text, rng = (
        re.sub(r"[\x00-\x7f]", "", "".join(map("".join, daily("test").words()))),
        random.Random(0),
    )
    snippets = [text[at : at + 10] for at in rng.sample(range(len(text) - 10), count)]
    pairs = [(x, "gb18030") for x in snippets] + [(traditional(x), "cp950") for x in snippets]
    cases = [
        (x, x.encode(codec)) for x, codec in pairs if x.encode(codec, "ignore").decode(codec) == x
    ]
    ours = np.mean([data.decode(fasttag.detect_encoding(data).encoding) == x for x, data in cases])
    peer = partial(charset_normalizer.from_bytes, cp_isolation=["gb18030", "cp950"])
    theirs = np.mean([str(peer(data).best()) == x for x, data in cases])
    return score_row(
        f"GB against Big5, {len(cases):,} snippets of 10 characters",
        ours,
        theirs,
        "charset-normalizer, given those two,",
    )


def rows(folder: Path) -> Iterator[Row]:
    train, test = read("brown", "train"), read("brown", "test")
    yield from _smoothing(train, test)
    yield from _speed(train, test, folder)
    news, gold = daily("train"), read("pku2005", "test.gold")
    for order in (1, 2, 3):
        found = fasttag.evaluate(fasttag.WordGraphSegmenter(order=order).fit(news), gold).f1
        yield Row(f"Word graph of order {order}, F1 on PKU 2005", f"{100 * found:.2f}")
    yield _encodings()
