"""Compares predicted labels with gold ones."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus import Corpus, batch_of
from fasttag.corpus.batch import Batch, counted
from fasttag.corpus.formats.conllu import split_label
from fasttag.corpus.spans import are_span_labels
from fasttag.errors import FasttagError
from fasttag.evaluation.segmentation import as_characters, cut_anew
from fasttag.evaluation.spans import SpanScores, span_scores
from fasttag.files.saved import model_of
from fasttag.helpers import Mask
from fasttag.taggers import Tagger
from fasttag.text import Segmenter
from fasttag.text.by_character import labels_by_character, must_cut


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """Shares are from 0 to 1, or None if there is nothing to take them of.

    A word is known if training saw it. `confusions` counts each (gold, predicted) pair of labels
    that differ, the commonest first. `spans`, and so `f1`, exist if the labels mark spans.
    `parts` has the accuracy of each field of a label such as upos+feats.
    """

    tokens: int
    accuracy: float
    unknown_tokens: int | None
    known_accuracy: float | None
    unknown_accuracy: float | None
    confusions: dict[tuple[str, str], int]
    correct_by_label: dict[str, int]
    spans: SpanScores | None
    parts: dict[str, float]

    @property
    def precision(self) -> float | None:
        return self.spans.precision if self.spans else None

    @property
    def recall(self) -> float | None:
        return self.spans.recall if self.spans else None

    @property
    def f1(self) -> float | None:
        return self.spans.f1 if self.spans else None

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON values."""
        cells = self.confusions.items()
        confusions = [{"gold": a, "predicted": b, "count": count} for (a, b), count in cells]
        facts = {key: value for key, value in vars(self).items() if key != "spans"}
        return facts | {"confusions": confusions} | (self.spans.to_dict() if self.spans else {})


def evaluate(
    tagger: Any, corpus: Corpus, *, threads: int | None = None, strict: bool = False
) -> Evaluation:
    """Score a tagger on a labelled corpus, or a segmenter on its words.

    `strict` drops ill-formed spans.
    """
    gold = batch_of(corpus)
    if isinstance(tagger, Segmenter):
        return _score(as_characters(gold), cut_anew(tagger, gold, threads), None, False)
    if not isinstance(tagger, Tagger):
        raise FasttagError(
            f"only a tagger or a segmenter is evaluated so, not a {type(tagger).__name__}"
        )
    known = gold.words.ids_in(model_of(tagger).schema.words) >= 0
    return _score(gold, batch_of(predictions(tagger, corpus, threads)), known, strict)


def predictions(tagger: Tagger, corpus: Corpus, threads: int | None) -> Corpus:
    """A model that reads characters gets those of a corpus's words."""
    model, batch = model_of(tagger), batch_of(corpus)
    if not (batch.token_count and must_cut(model, batch.words.vocabulary)):
        return tagger.tag_corpus(corpus, threads=threads)
    labels, _ = labels_by_character(model, batch)
    return Corpus(batch.with_labels(labels, model.schema.label_name))


def compare(gold: Corpus, predicted: Corpus, *, strict: bool = False) -> Evaluation:
    """Score one labelling of a text against another."""
    check_same_words(batch_of(gold), batch_of(predicted))
    return _score(batch_of(gold), batch_of(predicted), None, strict)


def check_same_words(gold: Batch, predicted: Batch) -> None:
    ours, theirs = gold.words, predicted.words
    shared = min(gold.token_count, predicted.token_count)
    differences = np.flatnonzero(ours.ids[:shared] != theirs.ids_in(ours.vocabulary)[:shared])
    if len(differences):
        t = differences[0]
        raise FasttagError(
            f"{gold.place(t)}: the gold word is {ours.vocabulary[ours.ids[t]]!r}, "
            f"but the predicted one is {theirs.vocabulary[theirs.ids[t]]!r}"
        )
    if gold.token_count != predicted.token_count:
        raise FasttagError(
            f"the gold text has {counted(gold.token_count, 'token')}, "
            f"but the predicted one has {predicted.token_count:,}"
        )


def has_spans(*batches: Batch) -> bool:
    return are_span_labels(label for batch in batches for label in batch.gold().vocabulary)


def _share(hits: Mask) -> float | None:
    return float(hits.mean()) if len(hits) else None


def _part_accuracies(gold: Batch, predicted: Batch) -> dict[str, float]:
    names = (gold.label_name or predicted.label_name or "").split("+")
    if len(names) < 2:
        return {}
    truths, guesses = (split_label(x.gold(), len(names)) for x in (gold, predicted))
    return {
        name: float(np.mean(truth.ids == guess.ids_in(truth.vocabulary)))
        for name, truth, guess in zip(names, truths, guesses, strict=True)
    }


def _score(gold: Batch, predicted: Batch, known: Mask | None, strict: bool) -> Evaluation:
    if not gold.token_count:
        raise FasttagError("no tokens to score")
    truth, guess = gold.gold(), predicted.gold()
    right = truth.ids == guess.ids_in(truth.vocabulary)
    width = len(guess.vocabulary)
    errors = truth.ids[~right].astype(np.int64) * width + guess.ids[~right]
    pairs, counts = np.unique(errors, return_counts=True)
    confusions = {
        (truth.vocabulary[pairs[k] // width], guess.vocabulary[pairs[k] % width]): int(counts[k])
        for k in np.argsort(-counts, kind="stable")
    }
    hits = np.bincount(truth.ids, right, len(truth.vocabulary)).astype(int).tolist()
    spans = span_scores(truth, guess, gold.offsets, strict) if has_spans(gold, predicted) else None
    return Evaluation(
        tokens=gold.token_count,
        accuracy=float(right.mean()),
        unknown_tokens=None if known is None else int((~known).sum()),
        known_accuracy=None if known is None else _share(right[known]),
        unknown_accuracy=None if known is None else _share(right[~known]),
        confusions=confusions,
        correct_by_label=dict(zip(truth.vocabulary, hits, strict=True)),
        parts=_part_accuracies(gold, predicted),
        spans=spans,
    )
