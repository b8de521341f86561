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
    """Measure the accuracy of the tokens' labels.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.

    Returns:
        The fraction that are right.

    Example:
        >>> from fasttag.compat.sklearn import metrics
        >>> metrics.flat_accuracy_score([["a", "b"]], [["a", "a"]])
        0.5
    """
    return _metrics.accuracy_score(flatten(y_true), flatten(y_pred))


def flat_precision_score(y_true: Sequences, y_pred: Sequences, **options: Any) -> Any:
    """Measure the precision of the tokens' labels.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        **options: Passed to the function of scikit-learn, such as `average`.

    Returns:
        The score.

    Example:
        >>> from fasttag.compat.sklearn import metrics
        >>> float(metrics.flat_precision_score([["a", "b"]], [["a", "a"]], average="micro"))
        0.5
    """
    return _metrics.precision_score(flatten(y_true), flatten(y_pred), **options)


def flat_recall_score(y_true: Sequences, y_pred: Sequences, **options: Any) -> Any:
    """Measure the recall of the tokens' labels.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        **options: Passed to the function of scikit-learn, such as `average`.

    Returns:
        The score.

    Example:
        >>> from fasttag.compat.sklearn import metrics
        >>> float(metrics.flat_recall_score([["a", "b"]], [["a", "a"]], average="micro"))
        0.5
    """
    return _metrics.recall_score(flatten(y_true), flatten(y_pred), **options)


def flat_f1_score(y_true: Sequences, y_pred: Sequences, **options: Any) -> Any:
    """Measure the F1 of the tokens' labels.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        **options: Passed to the function of scikit-learn, such as `average`.

    Returns:
        The score.

    Example:
        >>> from fasttag.compat.sklearn import metrics
        >>> float(metrics.flat_f1_score([["a", "b"]], [["a", "a"]], average="micro"))
        0.5
    """
    return _metrics.f1_score(flatten(y_true), flatten(y_pred), **options)


def flat_fbeta_score(y_true: Sequences, y_pred: Sequences, beta: float, **options: Any) -> Any:
    """Measure an F-score of the tokens' labels.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        beta: How many times as much recall counts as precision.
        **options: Passed to the function of scikit-learn, such as `average`.

    Returns:
        The score.

    Example:
        >>> from fasttag.compat.sklearn import metrics
        >>> float(metrics.flat_fbeta_score([["a", "b"]], [["a", "a"]], 2, average="micro"))
        0.5
    """
    return _metrics.fbeta_score(flatten(y_true), flatten(y_pred), beta=beta, **options)


def flat_classification_report(
    y_true: Sequences, y_pred: Sequences, labels: Any = None, **options: Any
) -> Any:
    """Make a table of each label's scores.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        labels: The labels to list. Default: all.
        **options: Passed to the function of scikit-learn, such as `average`.

    Returns:
        The table as text, or as a dict with `output_dict=True`.

    Example:
        >>> from fasttag.compat.sklearn import metrics
        >>> metrics.flat_classification_report([["a"]], [["a"]], output_dict=True)["accuracy"]
        1.0
    """
    return _metrics.classification_report(
        flatten(y_true), flatten(y_pred), labels=labels, **options
    )


def sequence_accuracy_score(y_true: Sequence[Any], y_pred: Sequence[Any]) -> float:
    """Measure how many sentences are wholly right.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.

    Returns:
        Their fraction, or 0 if there are no sentences.

    Example:
        >>> from fasttag.compat.sklearn import metrics
        >>> metrics.sequence_accuracy_score([["a", "b"], ["c"]], [["a", "a"], ["c"]])
        0.5
    """
    right = sum(list(gold) == list(found) for gold, found in zip(y_true, y_pred, strict=True))
    return right / max(len(y_true), 1)
