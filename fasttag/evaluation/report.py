"""Evaluations as plain text."""

from collections.abc import Sequence
from itertools import islice

from fasttag.evaluation.ambiguity import Ambiguity
from fasttag.evaluation.scores import Evaluation

_CONFUSIONS = 10


def percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.2f}%"


def table(rows: Sequence[Sequence[object]], words: int = 1) -> str:
    """The first `words` columns are flush left, and the rest flush right."""
    cells = [[f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    specs = [f"{'<' if k < words else '>'}{width}" for k, width in enumerate(widths)]
    return "\n".join("  ".join(map(format, row, specs)).rstrip() for row in cells)


def report(scores: Evaluation) -> str:
    rows = [("", "tokens", "accuracy"), ("all", scores.tokens, percent(scores.accuracy))]
    if scores.unknown_tokens is not None:
        known = scores.tokens - scores.unknown_tokens
        rows.append(("known words", known, percent(scores.known_accuracy)))
        rows.append(("unknown words", scores.unknown_tokens, percent(scores.unknown_accuracy)))
    parts = [table(rows)]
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
