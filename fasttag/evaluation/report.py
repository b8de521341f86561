"""Evaluations as plain text."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

from fasttag.evaluation.ambiguity import Ambiguity
from fasttag.evaluation.bootstrap import Difference
from fasttag.evaluation.scores import Evaluation
from fasttag.evaluation.treebank import Metric

_CONFUSIONS = 10


def percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.2f}%"


def table(rows: Sequence[Sequence[object]], words: int = 1) -> str:
    """The first `words` columns are flush left, and the rest flush right."""
    cells = [[f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    specs = [f"{'<' if k < words else '>'}{width}" for k, width in enumerate(widths)]
    return "\n".join("  ".join(map(format, row, specs)).rstrip() for row in cells)


def summary_tables(scores: Evaluation) -> list[Sequence[Sequence[object]]]:
    rows = [("", "tokens", "accuracy"), ("all", scores.tokens, percent(scores.accuracy))]
    if scores.unknown_tokens is not None:
        known = scores.tokens - scores.unknown_tokens
        rows.append(("known words", known, percent(scores.known_accuracy)))
        rows.append(("unknown words", scores.unknown_tokens, percent(scores.unknown_accuracy)))
    rows += [(f"{name} alone", scores.tokens, percent(x)) for name, x in scores.parts.items()]
    if not (spans := scores.spans):
        return [rows]
    kinds = {"all": spans, **spans.by_type}.items()
    lines = [(kind, x.gold, *map(percent, (x.precision, x.recall, x.f1))) for kind, x in kinds]
    head = f"spans ({spans.mode} mode)", "gold", "precision", "recall", "F1"
    return [rows, [head, *lines], [("span error", "count"), *spans.errors.items()]]


def report(scores: Evaluation) -> str:
    parts = list(map(table, summary_tables(scores)))
    if scores.confusions:
        commonest = [(*pair, n) for pair, n in islice(scores.confusions.items(), _CONFUSIONS)]
        parts.append(table([("gold", "predicted", "errors"), *commonest], words=2))
    return "\n\n".join(parts)


def ambiguity_report(figures: Ambiguity) -> str:
    totals = [(name, getattr(figures, name)) for name in ("sentences", "tokens", "types", "labels")]
    totals.append(("ambiguous types", percent(figures.ambiguous_types)))
    totals.append(("ambiguous tokens", percent(figures.ambiguous_tokens)))
    by_count = [("labels", "types"), *figures.types_by_label_count.items()]
    by_set = [("label set", "types"), *islice(figures.types_by_label_set.items(), _CONFUSIONS)]
    return "\n\n".join([table(totals), table(by_count), table(by_set)])


def confusion_cells(scores: Evaluation) -> dict[tuple[str, str], int]:
    """The count of each pair (gold, predicted) of labels, or of types of span."""
    if not scores.spans:
        right = {(x, x): count for x, count in scores.correct_by_label.items() if count}
        return right | scores.confusions
    shown: dict[Any, str] = {None: "(none)", "": "span"}
    cells = scores.spans.matrix.items()
    return {(shown.get(a, str(a)), shown.get(b, str(b))): n for (a, b), n in cells}


def matrix_report(scores: Evaluation) -> str:
    cells = confusion_cells(scores)
    names = sorted({name for pair in cells for name in pair}, key=lambda x: (x == "(none)", x))
    rows = [[a, *(cells.get((a, b), ".") for b in names)] for a in names]
    return table([["gold \\ predicted", *names], *rows])


def difference_report(found: Difference, names: list[str]) -> str:
    low, high = (f"{100 * bound:+.2f}" for bound in found.interval)
    verdict = "They really differ." if found.significant else "That could be chance."
    rows = [("", found.metric), (names[0], percent(found.first)), (names[1], percent(found.second))]
    return (
        f"{table(rows)}\n\nThe difference is {100 * (found.second - found.first):+.2f} points "
        f"(95% interval {low} to {high}; p = {found.p_value:.3f}, paired bootstrap). {verdict}"
    )


def pipeline_report(metrics: Mapping[str, Metric]) -> str:
    rows = [
        (name, *map(percent, (x.precision, x.recall, x.f1, x.given_words)))
        for name, x in metrics.items()
    ]
    return table([("from raw text", "precision", "recall", "F1", "given the words"), *rows])
