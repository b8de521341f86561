"""The HMM compared with NLTK's TnT and with hmmlearn."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from nltk.tag.tnt import TnT

import fasttag
from benchmarks.measure import SLOW_RUNS, fresh_times_of
from benchmarks.rows import Row, rate_row, score_row, time_row
from benchmarks.tagging import as_pairs, fresh_words, read, score, tag_each, tag_many
from fasttag.corpus.corpus import batch_of
from tests.support.peers import as_hmmlearn

PAGE = "docs/markov.md"
PEERS = ["nltk", "hmmlearn"]


def _against_tnt(title: str, name: str, label: str | None, model: Path) -> Iterator[Row]:
    train, test = read(name, "train", label), read(name, "test", label)

    def our_training() -> Callable[[], object]:
        words, labels = fresh_words(train.words()), train.labels()
        return lambda: fasttag.HMM().fit(fasttag.Corpus.from_sentences(words, labels), threads=1)

    def their_training() -> Callable[[], object]:
        return partial(TnT().train, as_pairs(fresh_words(train.words()), train.labels()))

    def their_tagging() -> Callable[[], object]:
        tnt = TnT()
        tnt.train(as_pairs(train.words(), train.labels()))
        return tag_each(tnt.tag, test.words())()

    fasttag.HMM().fit(train).save(model)
    peer_labels = [[label for _, label in pairs] for pairs in their_tagging()()]
    accuracies = (
        fasttag.evaluate(fasttag.load(model), test).accuracy,
        score(test, peer_labels).accuracy,
    )
    yield score_row(f"{title}: accuracy", *accuracies, "TnT")
    yield time_row(
        f"{title}: training", *fresh_times_of(our_training, their_training, runs=SLOW_RUNS), "TnT"
    )
    times = fresh_times_of(tag_many(model, test.words()), their_tagging, runs=SLOW_RUNS)
    yield rate_row(f"{title}: tagging, tokens", test.token_count, *times, "TnT")


def _baum_welch() -> Iterator[Row]:
    text = read("ewt", "train")
    batch = batch_of(text)
    start = fasttag.HMM.random(17, batch.words.vocabulary)

    def ours() -> Callable[[], fasttag.HMM]:
        return partial(start.baum_welch, text, iterations=5, tolerance=0, threads=1)

    def theirs() -> Callable[[], Any]:
        return partial(
            as_hmmlearn(start, iterations=5).fit, batch.words.ids[:, None], np.diff(batch.offsets)
        )

    own = ours()().info()["training"]["log_likelihoods"][-1]
    other = theirs()().monitor_.history[-1]
    yield Row("Baum-Welch: log-likelihood", f"{own:,.1f}", f"hmmlearn {other:,.1f}")
    yield time_row("Baum-Welch: five iterations", *fresh_times_of(ours, theirs), "hmmlearn")


def rows(folder: Path) -> Iterator[Row]:
    yield from _against_tnt("EWT XPOS", "ewt", "xpos", folder / "hmm")
    yield from _against_tnt("Brown", "brown", None, folder / "hmm")
    yield from _against_tnt("People's Daily", "pd98", None, folder / "hmm")
    yield from _baum_welch()
