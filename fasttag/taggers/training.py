"""What a tagger is given to learn from, and what every tagger keeps of it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.io import LabelPlace
from fasttag.corpus.partial import resolved
from fasttag.corpus.spans import complete_labels, decode, recoded, scheme_of
from fasttag.corpus.strings import Vocabulary
from fasttag.errors import FasttagError
from fasttag.helpers import limits
from fasttag.helpers.arrays import Floats, Mask
from fasttag.helpers.limits import check_limit
from fasttag.helpers.threads import thread_count
from fasttag.optim.supervise import Listener


class Schema(NamedTuple):
    """What every trained tagger knows about its data."""

    labels: Vocabulary
    words: Vocabulary  # those seen in training
    columns: int  # how many it reads
    label_name: str | None
    scheme: str | None = None  # if the labels mark spans

    def with_words(self, more: Vocabulary) -> Schema:
        words = Vocabulary.of(self.words)
        words.add_all(more)
        return self._replace(words=words)

    @property
    def label_place(self) -> LabelPlace:
        return LabelPlace(self.label_name, self.labels)


class Training(NamedTuple):
    """The arguments of `fit`. Labels are numbered in sorted order, and no sentence is empty."""

    corpus: Corpus
    dev: Corpus | None
    threads: int
    progress: Listener
    label_sets: Mask | None  # as in TrainingSet
    weights: Floats | None
    scheme: str | None

    def schema(self) -> Schema:
        corpus = self.corpus
        return Schema(
            corpus._gold().vocabulary,
            corpus._columns[0].vocabulary,
            1,
            corpus._label_name,
            self.scheme,
        )


def prepared(
    corpus: Corpus,
    dev: Corpus | None,
    threads: int | None,
    progress: Listener | None,
    weights: ArrayLike | None = None,
    more_labels: Iterable[str] = (),
    spans: bool = True,
) -> Training:
    """With `spans`, span labels are made well formed, read as conlleval reads them."""
    if not isinstance(corpus, Corpus) or not isinstance(dev, Corpus | None):
        raise TypeError("fit takes a Corpus: see fasttag.read and Corpus.from_sentences")
    if not corpus.token_count:
        raise FasttagError("no training tokens")
    if dev is not None and not dev.token_count:
        raise FasttagError("the dev corpus has no tokens")
    shares = None if weights is None else np.asarray(weights, np.float32)
    if shares is not None:
        if shares.shape != (len(corpus),) or not ((shares >= 0) & (shares < np.inf)).all():
            raise FasttagError(f"weights must be {len(corpus):,} numbers from 0 up, one a sentence")
        shares = shares[np.diff(corpus._offsets) > 0]
    check_limit(
        len(corpus._gold().vocabulary),
        limits.LABELS,
        "the corpus has {} labels",
        "Check that the right column is the label.",
    )
    corpus._check_lengths()
    labels, sets = resolved(corpus._gold(), more_labels)
    scheme = scheme_of(labels, corpus._offsets if sets is None else None) if spans else None
    if scheme and sets is None:
        names = Vocabulary(sorted(complete_labels(labels.vocabulary, scheme)))
        labels = Column(recoded(labels, corpus._offsets, scheme).ids_in(names), names)
    corpus = corpus._with_labels(labels, corpus._label_name)._without_empty_sentences()
    return Training(
        corpus, dev, thread_count(threads), progress or (lambda _: None), sets, shares, scheme
    )


def dev_score(dev: Corpus, predicted: Column, scheme: str | None) -> float:
    """F1 if the labels mark spans, else accuracy."""
    gold = dev._gold()
    if scheme is None:
        return float(np.mean(predicted.ids_in(gold.vocabulary) == gold.ids))
    truth, guess = (decode(labels, dev._offsets) for labels in (gold, predicted))
    keys = [
        zip(*x[:2], x.types.ids_in(truth.types.vocabulary), strict=True) for x in (truth, guess)
    ]
    return 2 * len(set(keys[0]) & set(keys[1])) / max(1, len(truth.starts) + len(guess.starts))
