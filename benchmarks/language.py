"""Language models and their uses, beside KenLM, NLTK and charset-normalizer."""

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
    Row,
    command,
    limited,
    rate_row,
    ratio,
    score_row,
    time_row,
    timed,
)
from benchmarks.tagging import fresh_words, read
from fasttag import LanguageModel
from fasttag.lm.smoothing import METHODS
from scripts.chinese.gold import daily
from scripts.chinese.spelling import traditional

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
            f"lmplz {expected}",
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
    words = fresh_words(train)
    model, seconds = timed(lambda: LanguageModel().fit(words), 3)
    peer_seconds = limited(
        lambda: timed(lambda: KneserNeyInterpolated(3).fit(*padded_everygram_pipeline(3, words)))[1]
    )
    yield time_row("Training order 3", seconds, peer_seconds, "NLTK")
    model.save(folder / "model.arpa")
    lines, peer = list(map(" ".join, test.words())), kenlm.Model(str(folder / "model.arpa"))
    ours, seconds = timed(lambda: model.score_many(lines, threads=1), 9)
    theirs, peer_seconds = timed(lambda: [peer.score(line) for line in lines], 9)
    yield rate_row("Scoring, tokens", test.token_count, seconds, peer_seconds, "kenlm")
    yield Row("Largest difference in a sentence's score", f"{np.abs(ours - theirs).max():.5f}")
    costs = []
    for copies in (1, 10):
        text = (
            " ".join(x if len(x) % 3 else f"{x}{k}" for x in each) + "\n"
            for k in range(copies)
            for each in words
        )
        (folder / "text").write_text("".join(text))
        costs.append(command(*FASTTAG, "lm", "train", folder / "text", "-qo", folder / "model"))
    for k, unit in enumerate(["s", "MB"]):
        yield Row(
            "`lm train` on ten times the text",
            f"{costs[1][k]:.1f} {unit}",
            f"once {costs[0][k]:.1f} {unit}",
            ratio(costs[1][k] / costs[0][k]),
        )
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
