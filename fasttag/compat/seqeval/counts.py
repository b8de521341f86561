"""From the spans of both sides to precision, recall and F-score."""

from __future__ import annotations

import warnings
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.corpus.spans import Spans
from fasttag.helpers import Array

_AVERAGES = (None, "micro", "macro", "weighted")
ALL_SCORES = ("precision", "recall", "f-score")


def _warn_undefined(score: str, missing: str) -> None:
    """Programs filter this warning by scikit-learn's class."""
    try:
        from sklearn.exceptions import UndefinedMetricWarning as category
    except ImportError:
        category = UserWarning
    note = f"{score} is ill-defined where there are no {missing} spans, and is set to 0.0."
    warnings.warn(f"{note} Use `zero_division` to choose.", category, stacklevel=5)


class Counts(NamedTuple):
    """By type, in sorted order."""

    types: list[str]
    gold: Array
    found: Array
    right: Array

    @classmethod
    def of(cls, gold: Spans, found: Spans) -> Counts:
        names = Vocabulary(sorted({*gold.types.vocabulary, *found.types.vocabulary}))
        gold_types = gold.types.ids_in(names)
        found_types = found.types.ids_in(names)
        _, in_gold, in_found = np.intersect1d(gold.ends, found.ends, True, return_indices=True)
        agree = (gold.starts[in_gold] == found.starts[in_found]) & (
            gold_types[in_gold] == found_types[in_found]
        )
        sums = [
            np.bincount(x, minlength=len(names))
            for x in (gold_types, found_types, gold_types[in_gold[agree]])
        ]
        used = np.flatnonzero(sums[0] + sums[1])
        return cls([names[k] for k in used.tolist()], *(each[used] for each in sums))

    def scores(
        self,
        average: str | None,
        zero_division: Any,
        warn_for: Collection[str] = ALL_SCORES,
        beta: float = 1,
    ) -> tuple[Any, Any, Any, Any]:
        """Precision, recall, F-score and support: arrays by type, or their average."""
        if beta < 0 or average not in _AVERAGES:
            raise ValueError(f"beta must be 0 or more, and average one of {_AVERAGES}")
        gold, found, right = (x.sum(keepdims=True) if average == "micro" else x for x in self[1:])
        undefined = 0.0 if zero_division in ("warn", 0) else 1.0
        if zero_division == "warn":
            if "precision" in warn_for and not found.all():
                _warn_undefined("Precision", "predicted")
            if "recall" in warn_for and not gold.all():
                _warn_undefined("Recall", "true")
            if tuple(warn_for) == ("f-score",) and not (gold + found).all():
                _warn_undefined("F-score", "true or predicted")
        precision = np.where(found, right / np.maximum(found, 1), undefined)
        recall = np.where(gold, right / np.maximum(gold, 1), undefined)
        f_score = recall
        if beta < np.inf:
            weighed = beta**2 * precision + recall
            f_score = (1 + beta**2) * precision * recall / np.where(weighed, weighed, 1)
        if average is None:
            return precision, recall, f_score, gold
        if average == "weighted" and not gold.any():
            unless_found = 0.0 if found.any() else undefined
            return unless_found, undefined, unless_found, 0
        weights = gold if average == "weighted" else None
        means = [np.average(x, weights=weights) for x in (precision, recall, f_score)]
        return means[0], means[1], means[2], gold.sum()
