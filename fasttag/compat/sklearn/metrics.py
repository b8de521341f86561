"""scikit-learn's metrics for sequences of labels. Other `options` are passed on to it."""

from collections.abc import Iterable, Sequence
from typing import Any

from fasttag.compat.sklearn.utils import flatten
from fasttag.helpers.extras import optional

__all__ = ["flat_accuracy_score", "flat_classification_report", "flat_f1_score", "flat_fbeta_score"]
__all__ += ["flat_precision_score", "flat_recall_score", "sequence_accuracy_score"]

Sequences = Iterable[Iterable[Any]]
_metrics = optional("sklearn.metrics", "fasttag.compat.sklearn", "scikit-learn")


def flat_accuracy_score(y_true: Sequences, y_pred: Sequences) -> Any:
    """The fraction of tokens whose label in `y_pred` is that in `y_true`.

    Example: `flat_accuracy_score([["a", "b"]], [["a", "a"]])` gives 0.5.
    """
    return _metrics.accuracy_score(flatten(y_true), flatten(y_pred))


def flat_precision_score(y_true: Sequences, y_pred: Sequences, **options: Any) -> Any:
    """The precision of the tokens' labels in `y_pred`, against `y_true`.

    Example: `flat_precision_score([["a", "b"]], [["a", "a"]], average="micro")` gives 0.5.
    """
    return _metrics.precision_score(flatten(y_true), flatten(y_pred), **options)


def flat_recall_score(y_true: Sequences, y_pred: Sequences, **options: Any) -> Any:
    """The recall of the tokens' labels in `y_pred`, against `y_true`.

    Example: `flat_recall_score([["a", "b"]], [["a", "a"]], average="micro")` gives 0.5.
    """
    return _metrics.recall_score(flatten(y_true), flatten(y_pred), **options)


def flat_f1_score(y_true: Sequences, y_pred: Sequences, **options: Any) -> Any:
    """The F1 of the tokens' labels in `y_pred`, against `y_true`.

    Example: `flat_f1_score([["a", "b"]], [["a", "a"]], average="micro")` gives 0.5.
    """
    return _metrics.f1_score(flatten(y_true), flatten(y_pred), **options)


def flat_fbeta_score(y_true: Sequences, y_pred: Sequences, beta: float, **options: Any) -> Any:
    """The F-score of the tokens' labels, in which recall counts `beta` times as much as precision.

    Example: `flat_fbeta_score([["a", "b"]], [["a", "a"]], 2, average="micro")` gives 0.5.
    """
    return _metrics.fbeta_score(flatten(y_true), flatten(y_pred), beta=beta, **options)


def flat_classification_report(
    y_true: Sequences, y_pred: Sequences, labels: Any = None, **options: Any
) -> Any:
    """A table of the scores of each label, or of these `labels`.

    Example: `flat_classification_report([["a", "b"]], [["a", "a"]])`
    """
    return _metrics.classification_report(
        flatten(y_true), flatten(y_pred), labels=labels, **options
    )


def sequence_accuracy_score(y_true: Sequence[Any], y_pred: Sequence[Any]) -> float:
    """The fraction of sequences in `y_pred` that equal theirs in `y_true`, or 0 if there are none.

    Example: `sequence_accuracy_score([["a", "b"], ["c"]], [["a", "a"], ["c"]])` gives 0.5.
    """
    right = sum(list(gold) == list(found) for gold, found in zip(y_true, y_pred, strict=True))
    return right / max(len(y_true), 1)
