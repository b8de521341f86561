"""What a tagger is given to learn from, and how it is scored on dev data."""

import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fasttag.corpus import Batch, Column, Corpus, Vocabulary, batch_of
from fasttag.corpus.batch import counted
from fasttag.corpus.partial import resolved
from fasttag.corpus.spans import complete_labels, decode, recoded, scheme_of
from fasttag.errors import FasttagError
from fasttag.files.saved import Saved, kind_of, stored_options
from fasttag.helpers import Floats, Mask, limits, thread_count
from fasttag.optim.supervise import Listener
from fasttag.taggers.model import Model, Schema


class Training(NamedTuple):
    """The arguments of `fit`. Labels are numbered as in the schema, and no sentence is empty."""

    schema: Schema
    batch: Batch
    progress: Listener
    dev: Batch | None = None
    threads: int = 1
    label_sets: Mask | None = None  # as in TrainingSet
    weights: Floats | None = None

    def score(self, model: Model) -> float:
        assert self.dev
        return dev_score(self.dev, model.tagged(model.inputs(self.dev)).gold(), model.schema.scheme)


def schema_for(tagger: Saved, labels: Vocabulary, words: Vocabulary, **more: Any) -> Schema:
    return Schema(kind_of(tagger), stored_options(tagger), labels, words, **more)


def check_label_count(count: int) -> None:
    remedy = "Check that the right column is the label."
    limits.check_limit(count, limits.LABELS, "the corpus has {} labels", remedy)


def _report_rewritten(batch: Batch, is_rewritten: Mask, scheme: str) -> None:
    if count := int(np.count_nonzero(is_rewritten)):
        place = batch.place(int(is_rewritten.argmax()))
        note = f"rewrote {counted(count, 'label')} that did not fit the scheme {scheme}"
        warnings.warn(f"{note}, keeping the same spans; the first is in {place}", stacklevel=4)


def prepared(
    tagger: Saved,
    corpus: Corpus,
    dev: Corpus | None = None,
    threads: int | None = 1,
    progress: Listener | None = None,
    weights: ArrayLike | None = None,
    more_labels: Iterable[str] = (),
    spans: bool = True,
) -> Training:
    """The labels are sorted. With `spans`, ill-formed spans are read as conlleval reads them."""
    batch = batch_of(corpus).check_lengths()
    held_out = None if dev is None else batch_of(dev)
    if not batch.token_count:
        raise FasttagError("no training tokens")
    if held_out is not None and not held_out.token_count:
        raise FasttagError("the dev corpus has no tokens")
    shares = None if weights is None else np.asarray(weights, np.float32)
    if shares is not None:
        if shares.shape != (len(batch),) or not ((shares >= 0) & (shares < np.inf)).all():
            raise FasttagError(f"weights must be {len(batch):,} numbers from 0 up, one a sentence")
        shares = shares[np.diff(batch.offsets) > 0]
    check_label_count(len(batch.gold().vocabulary))
    labels, sets = resolved(batch.gold(), more_labels)
    scheme = scheme_of(labels, batch.offsets if sets is None else None) if spans else None
    if scheme and sets is None:
        names = Vocabulary(sorted(complete_labels(labels.vocabulary, scheme)))
        given = labels.ids_in(names)
        labels = Column(recoded(labels, batch.offsets, scheme).ids_in(names), names)
        _report_rewritten(batch, given != labels.ids, scheme)
    batch = batch.with_labels(labels, batch.label_name).without_empty_sentences()
    schema = schema_for(tagger, labels.vocabulary, batch.words.vocabulary, scheme=scheme)
    schema = schema._replace(label_name=batch.label_name, known_unit=schema.unit)
    schema = schema.reporting(sentences=len(batch), tokens=batch.token_count)
    listener = progress or (lambda _: None)
    return Training(schema, batch, listener, held_out, thread_count(threads), sets, shares)


def dev_score(dev: Batch, predicted: Column, scheme: str | None) -> float:
    """F1 if the labels mark spans, else accuracy."""
    gold = dev.gold()
    if scheme is None:
        return float(np.mean(predicted.ids_in(gold.vocabulary) == gold.ids))
    truth, guess = (decode(labels, dev.offsets) for labels in (gold, predicted))
    types = truth.types.vocabulary
    keys = [zip(x.starts, x.ends, x.types.ids_in(types), strict=True) for x in (truth, guess)]
    return 2 * len(set(keys[0]) & set(keys[1])) / max(1, len(truth.starts) + len(guess.starts))
