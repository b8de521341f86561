"""The functions of seqeval.metrics."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

import numpy as np

from fasttag.compat.seqeval.chunks import Labels, as_sentences, lenient_spans, strict_spans
from fasttag.compat.seqeval.counts import ALL_SCORES, Counts
from fasttag.compat.seqeval.scheme import scheme_for
from fasttag.corpus import Strings, from_sentences
from fasttag.helpers import Array, Ids

Sentences = Sequence[Sequence[str]]
_HEADINGS = ["precision", "recall", "f1-score", "support"]


def check_consistent_length(y_true: Sentences, y_pred: Sentences) -> None:
    """Check that two labellings have the same shape.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.

    Raises:
        TypeError: If either is not a list of lists.
        ValueError: If the two sides differ in shape.

    Example:
        >>> from fasttag.compat import seqeval
        >>> seqeval.check_consistent_length([["O", "O"]], [["O", "B-X"]])
    """
    if {*map(type, y_true), *map(type, y_pred)} != {list}:
        raise TypeError("y_true and y_pred must each hold a list of labels for every sentence")
    if len(y_true) != len(y_pred):
        raise ValueError(f"y_true has {len(y_true):,} sentences, but y_pred has {len(y_pred):,}")
    if list(map(len, y_true)) != list(map(len, y_pred)):
        number = next(k for k, row in enumerate(y_true) if len(row) != len(y_pred[k]))
        raise ValueError(f"sentence {number + 1} has another length in y_true than in y_pred")


def _counts(
    y_true: Sentences, y_pred: Sentences, suffix: bool, strict: bool, scheme: Any
) -> Counts:
    check_consistent_length(y_true, y_pred)
    gold = Labels.of(y_true)
    found = Labels.of(y_pred)
    if not strict:
        return Counts.of(lenient_spans(gold, suffix), lenient_spans(found, suffix))
    rules = scheme_for(scheme, set(gold.letters(suffix)))
    return Counts.of(strict_spans(gold, suffix, rules), strict_spans(found, suffix, rules))


def classification_report(
    y_true: Sentences,
    y_pred: Sentences,
    digits: int = 2,
    suffix: bool = False,
    output_dict: bool = False,
    mode: str | None = None,
    sample_weight: Any = None,
    zero_division: Any = "warn",
    scheme: Any = None,
) -> Any:
    """Make a table of each type's precision, recall, F1 and number of gold spans.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        digits: How many follow the decimal point.
        output_dict: Whether to give a dict of the rows in place of text.
        suffix: Whether the letter comes last, as in PER-B.
        mode: With "strict", only the spans that are well formed in `scheme` count.
        sample_weight: Accepted and ignored, as in seqeval.
        zero_division: The score where there is nothing to divide by: 0, 1, or "warn" for 0 and a
            warning.
        scheme: A class such as `IOB2`.

    Returns:
        The table, with its averages.

    Raises:
        ValueError: If the two sides differ in shape.

    Example:
        >>> from fasttag.compat import seqeval
        >>> report = seqeval.classification_report([["B-PER", "O"]], [["B-PER", "O"]])
        >>> report.splitlines()[2].split()
        ['PER', '1.00', '1.00', '1.00', '1']
    """
    counts = _counts(y_true, y_pred, suffix, mode == "strict", scheme)
    by_type = list(zip(counts.types, *counts.scores(None, zero_division), strict=True))
    averages = [
        (f"{x} avg", *counts.scores(x, zero_division)) for x in ("micro", "macro", "weighted")
    ]
    if output_dict:
        return {name: dict(zip(_HEADINGS, row, strict=True)) for name, *row in by_type + averages}
    width = max(digits, *(len(row[0]) for row in by_type + averages))

    def line(name: str, *cells: Any) -> str:
        texts = [f"{x:.{digits}f}" if isinstance(x, float) else str(x) for x in cells]
        return f"{name:>{width}} " + "".join(f" {text:>9}" for text in texts) + "\n"

    blocks: list[list[Any]] = [[("", *_HEADINGS)], by_type, averages]
    return "\n".join("".join(line(*row) for row in rows) for rows in blocks)


def f1_score(
    y_true: Sentences,
    y_pred: Sentences,
    *,
    average: str | None = "micro",
    suffix: bool = False,
    mode: str | None = None,
    sample_weight: Any = None,
    zero_division: Any = "warn",
    scheme: Any = None,
) -> Any:
    """Measure the F1 of the spans.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        average: "micro", "macro" or "weighted". None gives an array with a score for each type.
        suffix: Whether the letter comes last, as in PER-B.
        mode: With "strict", only the spans that are well formed in `scheme` count.
        sample_weight: Accepted and ignored, as in seqeval.
        zero_division: The score where there is nothing to divide by: 0, 1, or "warn" for 0 and a
            warning.
        scheme: A class such as `IOB2`.

    Returns:
        The score.

    Raises:
        ValueError: If the two sides differ in shape.

    Example:
        >>> from fasttag.compat import seqeval
        >>> round(float(seqeval.f1_score([["B-PER", "B-LOC"]], [["B-PER", "O"]])), 2)
        0.67
    """
    counts = _counts(y_true, y_pred, suffix, mode == "strict" and bool(scheme), scheme)
    return counts.scores(average, zero_division, ["f-score"])[2]


def precision_score(
    y_true: Sentences,
    y_pred: Sentences,
    *,
    average: str | None = "micro",
    suffix: bool = False,
    mode: str | None = None,
    sample_weight: Any = None,
    zero_division: Any = "warn",
    scheme: Any = None,
) -> Any:
    """Measure the precision of the spans.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        average: "micro", "macro" or "weighted". None gives an array with a score for each type.
        suffix: Whether the letter comes last, as in PER-B.
        mode: With "strict", only the spans that are well formed in `scheme` count.
        sample_weight: Accepted and ignored, as in seqeval.
        zero_division: The score where there is nothing to divide by: 0, 1, or "warn" for 0 and a
            warning.
        scheme: A class such as `IOB2`.

    Returns:
        The score.

    Raises:
        ValueError: If the two sides differ in shape.

    Example:
        >>> from fasttag.compat import seqeval
        >>> round(float(seqeval.precision_score([["B-PER", "B-LOC"]], [["B-PER", "O"]])), 2)
        1.0
    """
    counts = _counts(y_true, y_pred, suffix, mode == "strict" and bool(scheme), scheme)
    return counts.scores(average, zero_division, ["precision"])[0]


def recall_score(
    y_true: Sentences,
    y_pred: Sentences,
    *,
    average: str | None = "micro",
    suffix: bool = False,
    mode: str | None = None,
    sample_weight: Any = None,
    zero_division: Any = "warn",
    scheme: Any = None,
) -> Any:
    """Measure the recall of the spans.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        average: "micro", "macro" or "weighted". None gives an array with a score for each type.
        suffix: Whether the letter comes last, as in PER-B.
        mode: With "strict", only the spans that are well formed in `scheme` count.
        sample_weight: Accepted and ignored, as in seqeval.
        zero_division: The score where there is nothing to divide by: 0, 1, or "warn" for 0 and a
            warning.
        scheme: A class such as `IOB2`.

    Returns:
        The score.

    Raises:
        ValueError: If the two sides differ in shape.

    Example:
        >>> from fasttag.compat import seqeval
        >>> round(float(seqeval.recall_score([["B-PER", "B-LOC"]], [["B-PER", "O"]])), 2)
        0.5
    """
    counts = _counts(y_true, y_pred, suffix, mode == "strict" and bool(scheme), scheme)
    return counts.scores(average, zero_division, ["recall"])[1]


def precision_recall_fscore_support(
    y_true: Sentences,
    y_pred: Sentences,
    *,
    average: str | None = None,
    warn_for: Collection[str] = ALL_SCORES,
    beta: float = 1.0,
    sample_weight: Any = None,
    zero_division: Any = "warn",
    suffix: bool = False,
    scheme: Any = None,
) -> tuple[Any, Any, Any, Any]:
    """Measure all scores of the spans at once.

    The other arguments are those of `f1_score`, but here a `scheme` alone makes the mode strict.

    Args:
        warn_for: The scores that may warn.
        beta: The weight of recall in the F-score.

    Returns:
        Precision, recall, the F-score and the number of gold spans.

    Raises:
        ValueError: If the two sides differ in shape.

    Example:
        >>> from fasttag.compat import seqeval
        >>> scores = seqeval.precision_recall_fscore_support([["B-X"]], [["B-X"]], average="micro")
        >>> [float(score) for score in scores]
        [1.0, 1.0, 1.0, 1.0]
    """
    return _counts(y_true, y_pred, suffix, bool(scheme), scheme).scores(
        average, zero_division, warn_for, beta
    )


def unique_labels(
    y_true: Sentences, y_pred: Sentences, scheme: Any, suffix: bool = False
) -> list[str]:
    """List the types of the well-formed spans on either side.

    Args:
        y_true: The right labels, as a list for each sentence.
        y_pred: The predicted labels, in the same shape.
        scheme: A class such as `IOB2`.
        suffix: Whether the letter comes last, as in PER-B.

    Returns:
        The types, sorted.

    Example:
        >>> from fasttag.compat import seqeval
        >>> seqeval.unique_labels([["B-PER"]], [["B-LOC"]], seqeval.IOB2)
        ['LOC', 'PER']
    """
    rules = scheme_for(scheme, set())
    return Counts.of(*(strict_spans(Labels.of(x), suffix, rules) for x in (y_true, y_pred))).types


def _check_counts(gold: int, found: int) -> None:
    if gold != found:
        raise ValueError(f"y_true has {gold:,} labels, but y_pred has {found:,}")


def _flat(labels: Sequence[Any]) -> Array:
    is_nested = len(labels) and isinstance(labels[0], list | tuple | np.ndarray)
    return np.array(list(chain.from_iterable(labels) if is_nested else labels), object)


def _token_labels(y_true: Sequence[Any], y_pred: Sequence[Any]) -> tuple[Ids, Ids, int]:
    """Both sides as ids, and the id of O."""
    gold, found = (from_sentences(as_sentences(x)).words for x in (y_true, y_pred))
    _check_counts(len(gold.ids), len(found.ids))
    names = gold.vocabulary
    return gold.ids, names.add_all(found.vocabulary)[found.ids], names.add_all(Strings(["O"]))[0]


def accuracy_score(y_true: Sequence[Any], y_pred: Sequence[Any]) -> float:
    """Measure the accuracy of the tokens' labels.

    Args:
        y_true: The right labels, or a list of them for each sentence.
        y_pred: The predicted labels, in the same shape.

    Returns:
        The fraction that are right.

    Example:
        >>> from fasttag.compat import seqeval
        >>> seqeval.accuracy_score([["B-PER", "O"]], [["O", "O"]])
        0.5
    """
    try:
        gold, found, _ = _token_labels(y_true, y_pred)
    except TypeError:  # the labels are numbers
        gold, found = _flat(y_true), _flat(y_pred)
        _check_counts(len(gold), len(found))
    return int(np.count_nonzero(gold == found)) / len(gold)


def performance_measure(y_true: Sequence[Any], y_pred: Sequence[Any]) -> dict[str, int]:
    """Count true and false positives and negatives among the tokens. O is the negative class.

    Args:
        y_true: The right labels, or a list of them for each sentence.
        y_pred: The predicted labels, in the same shape.

    Returns:
        The four counts.

    Example:
        >>> from fasttag.compat import seqeval
        >>> seqeval.performance_measure(["B-PER", "O"], ["O", "O"])
        {'TP': 0, 'FP': 0, 'FN': 1, 'TN': 1}
    """
    gold, found, outside = _token_labels(y_true, y_pred)
    right = gold == found
    positive = found != outside
    masks = {
        "TP": right & positive,
        "FP": ~right & positive,
        "FN": ~right & ~positive,
        "TN": right & ~positive,
    }
    return {name: int(np.count_nonzero(mask)) for name, mask in masks.items()}
