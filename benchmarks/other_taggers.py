"""NLTK's most frequent tag and perceptron, and Rustling's perceptron, on EWT UPOS."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import nltk
from rustling.perceptron_pos_tagger import AveragedPerceptron

import fasttag
from benchmarks.measure import Row, limited, rate_row, score_row, time_row, timed
from benchmarks.tagging import Sentences, as_pairs, fresh_words, read, score, tag_many

PEERS = ["nltk", "rustling"]
Labeller = Callable[[Sentences], Sentences]
Trainer = Callable[[Sentences, Sentences], Labeller]


def _labeller(tagger: Any) -> Labeller:
    return lambda sentences: [[tag for _, tag in tagger.tag(words)] for words in sentences]


def _most_frequent(words: Sentences, labels: Sentences) -> Labeller:
    ((commonest, _),) = Counter(label for each in labels for label in each).most_common(1)
    backoff = nltk.DefaultTagger(commonest)
    return _labeller(nltk.UnigramTagger(as_pairs(words, labels), backoff=backoff))


def _perceptron(words: Sentences, labels: Sentences) -> Labeller:
    tagger = nltk.PerceptronTagger(load=False)
    tagger.train(as_pairs(words, labels))
    return _labeller(tagger)


def _rustling(words: Sentences, labels: Sentences) -> Labeller:
    os.environ["RAYON_NUM_THREADS"] = "1"
    tagger = AveragedPerceptron(random_seed=0)
    tagger.fit(words, labels)
    return tagger.predict


def _beside(ours: fasttag.Tagger, peer: str, trainer: Trainer, model: Path) -> Iterator[Row]:
    train, test, brown = read("ewt", "train"), read("ewt", "test"), read("brown", "test")
    words, labels, text = fresh_words(train), train.labels(), fresh_words(brown)

    def theirs() -> tuple[float, float, float]:
        label, seconds = timed(lambda: trainer(words, labels))
        return score(test, label(test.words())).accuracy, seconds, timed(lambda: label(text), 2)[1]

    accuracy, training, tagging = limited(theirs)
    _, seconds = timed(lambda: ours.fit(fasttag.Corpus.from_sentences(words, labels), threads=1), 2)
    ours.save(model)
    found = fasttag.evaluate(ours, test).accuracy
    yield score_row(f"`{type(ours).__name__}`, accuracy", found, accuracy, peer)
    yield time_row("Its training", seconds, training, peer)
    yield rate_row(
        "Its tagging, tokens", brown.token_count, tag_many(model, text)[1], tagging, peer
    )


def rows(folder: Path) -> Iterator[Row]:
    yield from _beside(fasttag.Baseline(), "`UnigramTagger`", _most_frequent, folder / "model")
    yield from _beside(fasttag.CRF(), "`PerceptronTagger`", _perceptron, folder / "model")
    yield from _beside(fasttag.CRF(), "Rustling", _rustling, folder / "model")
