"""What CRFsuite's Python wrappers record about each iteration of training."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Vocabulary

# How the log spells each fact.
_TITLES = {
    "loss": "Loss",
    "feature_norm": "Feature norm",
    "error_norm": "Error norm",
    "active_features": "Active features",
    "linesearch_trials": "Line search trials",
    "linesearch_step": "Line search step",
    "time": "Seconds required for this iteration",
    "item_accuracy_float": "Item accuracy",
    "instance_accuracy_float": "Instance accuracy",
}


class LabelScore(NamedTuple):
    """The scores are None for a label that the dev data lacks."""

    match: int
    model: int
    ref: int
    precision: float | None
    recall: float | None
    f1: float | None


@dataclass
class TrainingLog:
    """Each iteration is a dict with `num`, `loss`, `time` and CRFsuite's other keys."""

    iterations: list[dict[str, Any]] = field(default_factory=list)
    featgen_num_features: int | None = None
    featgen_seconds: float | None = None
    training_seconds: float | None = None

    @property
    def last_iteration(self) -> dict[str, Any] | None:
        return self.iterations[-1] if self.iterations else None


def iteration_lines(entry: dict[str, Any]) -> list[str]:
    facts = [(title, entry[key]) for key, title in _TITLES.items() if key in entry]
    lines = [
        f"{title}: {x:f}\n" if isinstance(x, float) else f"{title}: {x}\n" for title, x in facts
    ]
    return [f"***** Iteration #{entry['num']} *****\n", *lines, "\n"]


def _label_score(match: int, model: int, ref: int) -> LabelScore:
    if not ref:
        return LabelScore(0, 0, 0, None, None, None)
    return LabelScore(
        match, model, ref, match / max(model, 1), match / ref, 2 * match / (model + ref)
    )


def dev_scores(dev: Batch, predicted: Column) -> dict[str, Any]:
    """`dev` has no empty sentences."""
    names = Vocabulary.of(predicted.vocabulary)
    gold = names.add_all(dev.gold().vocabulary)[dev.gold().ids]
    is_right = gold == predicted.ids
    counts = (
        np.bincount(x, minlength=len(names)).tolist() for x in (gold[is_right], predicted.ids, gold)
    )
    scores = dict(zip(names, map(_label_score, *counts), strict=True))
    entry: dict[str, Any] = {"scores": scores}
    for name in ("precision", "recall", "f1"):
        entry[f"avg_{name}"] = sum(getattr(x, name) or 0 for x in scores.values()) / len(scores)
    right_sentences = np.logical_and.reduceat(is_right, dev.offsets[:-1])
    for name, right in {"item": is_right, "instance": right_sentences}.items():
        entry[f"{name}_accuracy"] = Fraction(int(right.sum()), len(right))
        entry[f"{name}_accuracy_float"] = float(right.mean())
    return entry
