"""The HMM beside NLTK's TnT and hmmlearn, and the MEMM."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from nltk.tag.tnt import TnT

import fasttag
from benchmarks.measure import Row, limited, rate_row, score_row, time_row, timed
from benchmarks.tagging import as_pairs, fresh_words, read, score, tag_many
from fasttag.corpus.corpus import batch_of
from tests.support.peers import as_hmmlearn

PEERS = ["nltk", "hmmlearn"]


def _beside_tnt(title: str, name: str, label: str | None, model: Path) -> Iterator[Row]:
    train, test = read(name, "train", label), read(name, "test", label)
    words, labels, unseen = fresh_words(train), train.labels(), fresh_words(test)

    def peer() -> tuple[float, list[list[str]], float]:
        tnt, pairs = TnT(), as_pairs(words, labels)
        _, seconds = timed(lambda: tnt.train(pairs))
        return seconds, *timed(lambda: [[tag for _, tag in tnt.tag(each)] for each in unseen])

    peer_training, peer_labels, peer_tagging = limited(peer)
    hmm, training = timed(
        lambda: fasttag.HMM().fit(fasttag.Corpus.from_sentences(words, labels)), 3
    )
    hmm.save(model)
    found, tagging = tag_many(model, unseen)
    accuracies = score(test, found).accuracy, score(test, peer_labels).accuracy
    yield score_row(f"Trigram HMM, {title}, accuracy", *accuracies, "TnT")
    yield time_row("Its training", training, peer_training, "TnT")
    yield rate_row("Its tagging, tokens", test.token_count, tagging, peer_tagging, "TnT")


def _baum_welch() -> Iterator[Row]:
    text = read("ewt", "train")
    start = fasttag.HMM.random(17, batch_of(text).words.vocabulary)
    ours, seconds = timed(lambda: start.baum_welch(text, iterations=5, tolerance=0, threads=1), 3)
    peer, ids, lengths = (
        as_hmmlearn(start, iterations=5),
        batch_of(text).words.ids,
        np.diff(batch_of(text).offsets),
    )
    history, peer_seconds = limited(
        lambda: timed(lambda: list(peer.fit(ids[:, None], lengths).monitor_.history))
    )
    last = ours.info()["training"]["log_likelihoods"][-1]
    yield Row("Baum-Welch, log-likelihood", f"{last:,.1f}", f"hmmlearn {history[-1]:,.1f}")
    yield time_row("Its five iterations", seconds, peer_seconds, "hmmlearn")


def rows(folder: Path) -> Iterator[Row]:
    yield from _beside_tnt("EWT XPOS", "ewt", "xpos", folder / "hmm")
    yield from _beside_tnt("Brown", "brown", None, folder / "hmm")
    yield from _beside_tnt("People's Daily", "pd98", None, folder / "hmm")
    yield from _baum_welch()
    memm = fasttag.MEMM().fit(read("ewt", "train", "xpos"))
    accuracy = fasttag.evaluate(memm, read("ewt", "test", "xpos")).accuracy
    yield Row("MEMM, EWT XPOS, accuracy", f"{100 * accuracy:.2f}")
