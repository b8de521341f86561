"""Compares predicted labels with gold ones."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus import Corpus, batch_of
from fasttag.corpus.batch import Batch, counted
from fasttag.corpus.spans import are_span_labels, letter_first
from fasttag.errors import FasttagError
from fasttag.evaluation.segmentation import as_characters, cut_anew
from fasttag.evaluation.spans import SpanScores, span_scores
from fasttag.files.saved import model_of
from fasttag.formats.conllu import split_label
from fasttag.helpers import Mask
from fasttag.segmenting.segmenter import Segmenter
from fasttag.taggers import Tagger
from fasttag.taggers.by_character import labels_by_character, must_cut


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """What `evaluate` and `compare` found. A score is from 0 to 1, or None if it does not apply.

    Attributes:
        tokens: The number of tokens.
        accuracy: The fraction of them that have the right label.
        unknown_tokens: How many tokens are words that training did not see.
        known_accuracy: The accuracy on the other tokens.
        unknown_accuracy: The accuracy on the unknown ones.
        confusions: The count of each pair of a gold label and a wrong one, the commonest first.
        correct_by_label: How many tokens were right, for each label.
        spans: The scores of the spans, if the labels mark spans.
        parts: The accuracy of each field of a label such as upos+feats.

    Example:
        >>> import fasttag
        >>> words = [["Ada", "saw", "Oslo"]]
        >>> gold = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "B-LOC"]])
        >>> predicted = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "O"]])
        >>> fasttag.compare(gold, predicted).confusions
        {('B-LOC', 'O'): 1}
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
        """The precision of the spans, or None if the labels mark none.

        Example:
            >>> import fasttag
            >>> words = [["Ada", "saw", "Oslo"]]
            >>> gold = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "B-LOC"]])
            >>> predicted = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "O"]])
            >>> fasttag.compare(gold, predicted).precision
            1.0
        """
        return self.spans.precision if self.spans else None

    @property
    def recall(self) -> float | None:
        """The recall of the spans, or None if the labels mark none.

        Example:
            >>> import fasttag
            >>> words = [["Ada", "saw", "Oslo"]]
            >>> gold = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "B-LOC"]])
            >>> predicted = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "O"]])
            >>> fasttag.compare(gold, predicted).recall
            0.5
        """
        return self.spans.recall if self.spans else None

    @property
    def f1(self) -> float | None:
        """The F1 of the spans, or None if the labels mark none.

        Example:
            >>> import fasttag
            >>> words = [["Ada", "saw", "Oslo"]]
            >>> gold = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "B-LOC"]])
            >>> predicted = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "O"]])
            >>> round(fasttag.compare(gold, predicted).f1, 2)
            0.67
        """
        return self.spans.f1 if self.spans else None

    def to_dict(self) -> dict[str, Any]:
        """Convert the scores for `json.dump`.

        Returns:
            A dict of plain JSON values.

        Example:
            >>> import fasttag
            >>> words = [["Ada", "saw", "Oslo"]]
            >>> gold = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "B-LOC"]])
            >>> predicted = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "O"]])
            >>> fasttag.compare(gold, predicted).to_dict()["tokens"]
            3
        """
        cells = self.confusions.items()
        confusions = [{"gold": a, "predicted": b, "count": count} for (a, b), count in cells]
        facts = {key: value for key, value in vars(self).items() if key != "spans"}
        return facts | {"confusions": confusions} | (self.spans.to_dict() if self.spans else {})


def evaluate(
    tagger: Any, corpus: Corpus, *, threads: int | None = None, strict: bool = False
) -> Evaluation:
    """Score a tagger on a labelled corpus, or a segmenter on the words of a corpus.

    Args:
        tagger: The trained model.
        corpus: The corpus with the right answers.
        threads: How many threads to use. Default: one for each core.
        strict: Whether ill-formed spans are dropped. By default they count as in conlleval.

    Returns:
        The scores.

    Raises:
        FasttagError: If the model is not trained, or a tagger's corpus has no labels.

    Example:
        >>> import fasttag
        >>> corpus = fasttag.Corpus.from_sentences([["the", "dog"]], [["DET", "NOUN"]])
        >>> fasttag.evaluate(fasttag.load("en-upos"), corpus).accuracy
        1.0
    """
    gold = batch_of(corpus)
    if isinstance(tagger, Segmenter):
        return _score(as_characters(gold), cut_anew(tagger, gold, threads), None, False)
    if not isinstance(tagger, Tagger):
        raise FasttagError(
            f"only a tagger or a segmenter is evaluated so, not a {type(tagger).__name__}"
        )
    known = gold.words.ids_in(model_of(tagger).schema.words) >= 0
    predicted = batch_of(predictions(tagger, corpus, threads))
    warn_if_unrelated(gold, model_of(tagger).schema.labels, "the model")
    return _score(gold, predicted, known, strict)


def warn_if_unrelated(gold: Batch, labels: Iterable[str], source: str) -> None:
    """Span labels are related if their types are."""
    own, others = (
        {x[2:] for x in letter_first(names)} - {""}
        if are_span_labels(names)
        else set(names) - {"O"}
        for names in (list(gold.labels.vocabulary) if gold.labels else [], list(labels))
    )
    if own and others and not own & others:
        examples = [", ".join(sorted(names)[:4]) for names in (own, others)]
        note = (
            f"{source} and the gold data share no label. They have such labels as {examples[1]:.80}"
        )
        warnings.warn(f"{note}, and as {examples[0]:.80}.", stacklevel=3)


def predictions(tagger: Tagger, corpus: Corpus, threads: int | None) -> Corpus:
    """A model that reads characters gets those of a corpus's words."""
    model, batch = model_of(tagger), batch_of(corpus)
    if not (batch.token_count and must_cut(model, batch.words.vocabulary)):
        return tagger.tag_corpus(corpus, threads=threads)
    labels, _ = labels_by_character(model, batch)
    return Corpus(batch.with_labels(labels, model.schema.label_name))


def compare(gold: Corpus, predicted: Corpus, *, strict: bool = False) -> Evaluation:
    """Score one labelling of a text against another.

    Args:
        gold: The corpus with the right labels.
        predicted: The same text with other labels.
        strict: Whether ill-formed spans are dropped. By default they count as in conlleval.

    Returns:
        The scores.

    Raises:
        FasttagError: If the corpora do not have the same text.

    Example:
        >>> import fasttag
        >>> words = [["Ada", "saw", "Oslo"]]
        >>> gold = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "B-LOC"]])
        >>> predicted = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "O"]])
        >>> scores = fasttag.compare(gold, predicted)
        >>> scores.precision, scores.recall
        (1.0, 0.5)
    """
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
