"""The functions of seqeval.metrics."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from fasttag.compat.seqeval.chunks import Labels, as_sentences, lenient_spans, strict_spans
from fasttag.compat.seqeval.counts import ALL_SCORES, Counts
from fasttag.compat.seqeval.scheme import scheme_for
from fasttag.corpus import Strings, from_sentences
from fasttag.helpers import Ids

Sentences = Sequence[Sequence[str]]
_HEADINGS = ["precision", "recall", "f1-score", "support"]


def check_consistent_length(y_true: Sentences, y_pred: Sentences) -> None:
    """Raise TypeError unless both are lists of lists, and ValueError unless their lengths agree.

    Example: `check_consistent_length([["O", "O"]], [["O"]])` raises ValueError.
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
    """A table of each type's precision, recall, F1 and number of gold spans, and their averages.

    y_true, y_pred: a list of labels for each sentence.
    digits: after the decimal point.
    suffix: whether the letter comes last, as in PER-B.
    output_dict: give a dict of the rows in place of text.
    mode: "strict" counts only the spans that are well formed in `scheme`, such as IOB2.
    sample_weight: is ignored, as in seqeval.
    zero_division: the score where there is nothing to divide by: 0, 1, or "warn" for 0 and a warning.

    Example: `print(classification_report([["B-PER", "O"]], [["B-PER", "O"]]))`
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
    """The F1 of spans. The arguments are those of `classification_report`, and:

    average: "micro", "macro" or "weighted"; None gives an array with a score for each type.

    Example: `f1_score([["B-PER", "B-LOC"]], [["B-PER", "O"]])` gives 0.667.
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
    """The precision of spans. The arguments are those of `classification_report`, and:

    average: "micro", "macro" or "weighted"; None gives an array with a score for each type.

    Example: `precision_score([["B-PER", "B-LOC"]], [["B-PER", "O"]])` gives 1.0.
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
    """The recall of spans. The arguments are those of `classification_report`, and:

    average: "micro", "macro" or "weighted"; None gives an array with a score for each type.

    Example: `recall_score([["B-PER", "B-LOC"]], [["B-PER", "O"]])` gives 0.5.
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
    """All four at once. The arguments are those of `f1_score`, but a `scheme` alone makes it strict.

    warn_for: the scores that may warn.
    beta: the weight of recall in the F-score.

    Example: `precision_recall_fscore_support([["B-X"]], [["B-X"]], average="micro")` gives (1, 1, 1, 1).
    """
    return _counts(y_true, y_pred, suffix, bool(scheme), scheme).scores(
        average, zero_division, warn_for, beta
    )


def unique_labels(
    y_true: Sentences, y_pred: Sentences, scheme: Any, suffix: bool = False
) -> list[str]:
    """The sorted types of the well-formed spans on either side.

    Example: `unique_labels([["B-PER"]], [["B-LOC"]], IOB2)` gives `["LOC", "PER"]`.
    """
    rules = scheme_for(scheme, set())
    return Counts.of(*(strict_spans(Labels.of(x), suffix, rules) for x in (y_true, y_pred))).types


def _token_labels(y_true: Sequence[Any], y_pred: Sequence[Any]) -> tuple[Ids, Ids, int]:
    """Both sides as ids, and the id of O."""
    gold, found = (from_sentences(as_sentences(x)).words for x in (y_true, y_pred))
    if len(gold.ids) != len(found.ids):
        raise ValueError(f"y_true has {len(gold.ids):,} labels, but y_pred has {len(found.ids):,}")
    names = gold.vocabulary
    return gold.ids, names.add_all(found.vocabulary)[found.ids], names.add_all(Strings(["O"]))[0]


def accuracy_score(y_true: Sequence[Any], y_pred: Sequence[Any]) -> float:
    """The fraction of tokens whose label is right. Each side is labels, or sentences of labels.

    Example: `accuracy_score([["B-PER", "O"]], [["O", "O"]])` gives 0.5.
    """
    gold, found, _ = _token_labels(y_true, y_pred)
    return int(np.count_nonzero(gold == found)) / len(gold)


def performance_measure(y_true: Sequence[Any], y_pred: Sequence[Any]) -> dict[str, int]:
    """Counts of tokens, where O is the negative class. Each side is labels, or sentences of labels.

    Example: `performance_measure(["B-PER", "O"], ["O", "O"])` gives `{"TP": 0, "FP": 0, "FN": 1, "TN": 1}`.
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
