"""A drop-in for seqeval.metrics.v1, whose mode is always strict."""

from typing import Any

from fasttag.compat.seqeval.chunks import Labels
from fasttag.compat.seqeval.metrics import functions
from fasttag.compat.seqeval.metrics.functions import (
    Sentences,
    check_consistent_length,
    unique_labels,
)
from fasttag.compat.seqeval.scheme import scheme_for

__all__ = ["check_consistent_length", "classification_report"]
__all__ += ["precision_recall_fscore_support", "unique_labels"]


def classification_report(y_true: Sentences, y_pred: Sentences, **options: Any) -> Any:
    """Make a table of each type's scores, counting only well-formed spans.

    Args:
        y_true: The right labels of each sentence.
        y_pred: The labels that were found.
        options: Those of `metrics.classification_report`, without `mode`.

    Returns:
        The table as text, or as a dict.

    Example:
        >>> from fasttag.compat.seqeval.metrics import v1
        >>> list(v1.classification_report([["B-PER"]], [["B-PER"]], output_dict=True))
        ['PER', 'micro avg', 'macro avg', 'weighted avg']
    """
    return functions.classification_report(y_true, y_pred, mode="strict", **options)


def precision_recall_fscore_support(
    y_true: Sentences, y_pred: Sentences, *, scheme: Any = None, **options: Any
) -> tuple[Any, Any, Any, Any]:
    """Measure all scores at once, counting only well-formed spans.

    Args:
        y_true: The right labels of each sentence.
        y_pred: The labels that were found.
        scheme: By default, the right labels show it.
        options: Those of `metrics.precision_recall_fscore_support`.

    Returns:
        Precision, recall, F-score and support.

    Example:
        >>> from fasttag.compat.seqeval.metrics import v1
        >>> float(v1.precision_recall_fscore_support([["B-PER"]], [["B-PER"]], average="micro")[0])
        1.0
    """
    check_consistent_length(y_true, y_pred)
    scheme = scheme_for(scheme, set(Labels.of(y_true).letters(options.get("suffix", False))))
    return functions.precision_recall_fscore_support(y_true, y_pred, scheme=scheme, **options)
