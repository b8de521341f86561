"""Scores that count whole spans."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus import Column, Vocabulary, from_sentences
from fasttag.corpus.spans import Spans, decode, scheme_of
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Mask, Offsets


@dataclass(frozen=True, kw_only=True)
class Counts:
    gold: int
    predicted: int
    correct: int

    @property
    def precision(self) -> float:
        """The fraction of the predicted spans that are right.

        Example:
            >>> import fasttag
            >>> scores = fasttag.score_spans([["B-PER", "O", "B-LOC"]], [["B-PER", "O", "O"]])
            >>> scores.precision
            1.0
        """
        return self.correct / max(1, self.predicted)

    @property
    def recall(self) -> float:
        """The fraction of the gold spans that were found.

        Example:
            >>> import fasttag
            >>> scores = fasttag.score_spans([["B-PER", "O", "B-LOC"]], [["B-PER", "O", "O"]])
            >>> scores.recall
            0.5
        """
        return self.correct / max(1, self.gold)

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall.

        Example:
            >>> import fasttag
            >>> scores = fasttag.score_spans([["B-PER", "O", "B-LOC"]], [["B-PER", "O", "O"]])
            >>> round(scores.f1, 2)
            0.67
        """
        return 2 * self.correct / max(1, self.gold + self.predicted)

    def to_dict(self) -> dict[str, Any]:
        names = ("precision", "recall", "f1", "gold", "predicted", "correct")
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True, kw_only=True)
class SpanScores(Counts):
    """The scores of spans, overall and by type.

    Attributes:
        gold: The number of gold spans.
        predicted: The number of predicted spans.
        correct: How many of those have the right tokens and the right type.
        mode: "conlleval" or "strict".
        by_type: The same three counts, with their scores, for each type.
        errors: The wrong predictions by kind: "type" (the right tokens), "boundary" (it overlaps a
            gold span of its type), "both" and "spurious". "missed" counts the gold spans that
            nothing overlaps.
        matrix: The count of each pair of a gold and a predicted type, for spans of the same tokens.
            None stands for no span.

    Example:
        >>> import fasttag
        >>> scores = fasttag.score_spans([["B-PER", "O", "B-LOC"]], [["B-PER", "O", "O"]])
        >>> scores.by_type["PER"].f1, scores.errors["missed"]
        (1.0, 1)
    """

    mode: str
    by_type: dict[str, Counts]
    errors: dict[str, int]
    matrix: dict[tuple[str | None, str | None], int]

    def to_dict(self) -> dict[str, Any]:
        """Convert the scores for `json.dump`.

        Returns:
            A dict of plain JSON values.

        Example:
            >>> import fasttag
            >>> scores = fasttag.score_spans([["B-PER", "O", "B-LOC"]], [["B-PER", "O", "O"]])
            >>> scores.to_dict()["recall"]
            0.5
        """
        by_type = {kind: counts.to_dict() for kind, counts in self.by_type.items()}
        matrix = [{"gold": a, "predicted": b, "count": n} for (a, b), n in self.matrix.items()]
        details = {"mode": self.mode, "by_type": by_type, "errors": self.errors, "matrix": matrix}
        return super().to_dict() | details


class Matching(NamedTuple):
    """Both sides' spans, with one vocabulary of types."""

    gold: Spans
    predicted: Spans
    same_tokens: Array  # for each predicted span, the gold span with its tokens, or -1

    @classmethod
    def of(cls, gold: Column, predicted: Column, offsets: Offsets, strict: bool) -> Matching:
        scheme = scheme_of(gold, offsets) or scheme_of(predicted, offsets) if strict else None
        truth, guess = decode(gold, offsets, scheme), decode(predicted, offsets, scheme)
        names = Vocabulary(sorted({*truth.types.vocabulary, *guess.types.vocabulary}))
        truth, guess = (
            x._replace(types=Column(x.types.ids_in(names), names)) for x in (truth, guess)
        )
        starting = np.full(offsets[-1], -1, np.int32)
        starting[truth.starts] = np.arange(len(truth.starts))
        at = starting[guess.starts]
        return cls(truth, guess, np.where(np.append(truth.ends, -1)[at] == guess.ends, at, -1))

    def gold_types(self) -> Array:
        return np.append(self.gold.types.ids, np.int64(-1))[self.same_tokens]

    def correct(self) -> Mask:
        return self.gold_types() == self.predicted.types.ids


def _apart_by_type(spans: Spans, tokens: int) -> Spans:
    """With each type on a stretch of its own, only spans of one type can overlap."""
    kinds = spans.types.ids
    # NumPy sorts narrow integers in linear time.
    narrow = kinds.astype(np.min_scalar_type(len(spans.types.vocabulary)))
    starts, ends, types = spans.where(np.argsort(narrow, kind="stable"))
    shift = types.ids.astype(np.int64) * tokens
    return Spans(starts + shift, ends + shift, types)


def span_scores(gold: Column, predicted: Column, offsets: Offsets, strict: bool) -> SpanScores:
    matching = Matching.of(gold, predicted, offsets, strict)
    (truth, guess, same), names = matching, [*matching.gold.types.vocabulary, None]
    n, correct = len(names), matching.correct()
    unmatched = np.ones(len(truth.starts) + 1, bool)
    unmatched[same] = False
    lost, stray = truth.where(unmatched[:-1]), guess.where(same < 0)
    cells = np.append(matching.gold_types() % n * n + guess.types.ids, lost.types.ids * n + n - 1)
    pairs, counts = np.unique(cells, return_counts=True)
    near = stray.overlapped_by(lost)
    stray_by_type, lost_by_type = (_apart_by_type(x, offsets[-1]) for x in (stray, lost))
    boundary = int(stray_by_type.overlapped_by(lost_by_type).sum())
    type_ids = truth.types.ids, guess.types.ids, guess.types.ids[correct]
    sums = (np.bincount(ids, minlength=n).tolist() for ids in type_ids)
    return SpanScores(
        gold=len(truth.starts),
        predicted=len(guess.starts),
        correct=int(correct.sum()),
        mode="strict" if strict else "conlleval",
        by_type={
            x: Counts(gold=a, predicted=b, correct=c)
            for x, a, b, c in zip(names, *sums, strict=True)
            if x is not None and a + b
        },
        errors={
            "type": int(((same >= 0) & ~correct).sum()),
            "boundary": boundary,
            "both": int(near.sum()) - boundary,
            "spurious": int((~near).sum()),
            "missed": int((~lost.overlapped_by(stray)).sum()),
        },
        matrix={
            (names[x // n], names[x % n]): k
            for x, k in zip(pairs.tolist(), counts.tolist(), strict=True)
        },
    )


def score_spans(
    gold: Iterable[Iterable[str]], predicted: Iterable[Iterable[str]], *, strict: bool = False
) -> SpanScores:
    """Score span labels, such as B-PER and I-PER.

    Args:
        gold: The right labels, as a list for each sentence.
        predicted: Other labels, in the same shape.
        strict: Whether ill-formed spans are dropped. By default they count as in conlleval.

    Returns:
        The scores.

    Raises:
        FasttagError: If the shapes differ, or a label marks no span.

    Example:
        >>> import fasttag
        >>> scores = fasttag.score_spans([["B-PER", "O", "B-LOC"]], [["B-PER", "O", "O"]])
        >>> scores.precision, scores.recall
        (1.0, 0.5)
    """
    truth, guess = from_sentences(gold), from_sentences(predicted)
    if len(truth) != len(guess):
        raise FasttagError(
            f"found {len(truth):,} gold sentences, but {len(guess):,} predicted ones"
        )
    if len(wrong := np.flatnonzero(truth.offsets != guess.offsets)):
        raise FasttagError(
            f"sentence {wrong[0]} has another number of gold labels than of predicted ones"
        )
    return span_scores(truth.words, guess.words, truth.offsets, strict)
