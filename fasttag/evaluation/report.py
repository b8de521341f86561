"""Evaluations as plain text."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from fasttag.evaluation.ambiguity import Ambiguity
from fasttag.evaluation.bootstrap import Difference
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
    rows += [(f"{name} alone", scores.tokens, percent(x)) for name, x in scores.parts.items()]
    parts = [table(rows)]
    if spans := scores.spans:
        kinds = {"all": spans, **spans.by_type}.items()
        lines = [(kind, x.gold, *map(percent, (x.precision, x.recall, x.f1))) for kind, x in kinds]
        parts.append(
            table([(f"spans ({spans.mode} mode)", "gold", "precision", "recall", "F1"), *lines])
        )
        parts.append(table([("span error", "count"), *spans.errors.items()]))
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


def matrix_report(scores: Evaluation) -> str:
    """A row for each gold label, or type of span, and a column for each predicted one."""
    right = {(label, label): count for label, count in scores.correct_by_label.items() if count}
    cells: dict[Any, int] = scores.spans.matrix if scores.spans else right | scores.confusions
    names = sorted({name for pair in cells for name in pair}, key=lambda name: (name is None, name))
    shown = ["(none)" if name is None else name or "span" for name in names]
    rows = [
        [title, *(cells.get((a, b), ".") for b in names)]
        for title, a in zip(shown, names, strict=True)
    ]
    return table([["gold \\ predicted", *shown], *rows])


def difference_report(found: Difference, names: list[str]) -> str:
    low, high = (f"{100 * bound:+.2f}" for bound in found.interval)
    verdict = "They really differ." if found.significant else "That could be chance."
    return (
        table(
            [
                ("", found.metric),
                (names[0], percent(found.first)),
                (names[1], percent(found.second)),
            ]
        )
        + f"\n\nThe difference is {100 * (found.second - found.first):+.2f} points (95% interval "
        f"{low} to {high}; p = {found.p_value:.3f}, paired bootstrap). {verdict}"
    )
