"""An evaluation as one HTML page."""

from collections import Counter

import numpy as np

from fasttag.corpus import Batch, Column
from fasttag.evaluation.report import confusion_cells, percent, summary_tables
from fasttag.evaluation.scores import Evaluation
from fasttag.helpers import Floats, html
from fasttag.taggers.model import Model
from fasttag.taggers.scoring_model import ScoringModel

_MOST_IN_MAP, _ERRORS, _CONTEXT = 50, 50, 8


def _by_label(scores: Evaluation) -> str:
    gold, predicted = Counter(scores.correct_by_label), Counter(scores.correct_by_label)
    for (truth, guess), count in scores.confusions.items():
        gold[truth] += count
        predicted[guess] += count
    rows: list[tuple[object, ...]] = [("label", "gold", "precision", "recall", "F1")]
    for label in sorted(gold | predicted, key=lambda x: (-gold[x], x)):
        totals = predicted[label], gold[label], (predicted[label] + gold[label]) / 2
        right = scores.correct_by_label.get(label, 0)
        rows.append((label, gold[label], *(percent(right / x if x else None) for x in totals)))
    return html.table(rows)


def _heat_map(scores: Evaluation) -> str:
    """Errors are red by their count; right answers are grey, or they would outshine them."""
    cells = confusion_cells(scores)
    errors = Counter({name: 0 for pair in cells for name in pair})
    for (a, b), count in cells.items():
        errors.update(dict.fromkeys([a, b], count * (a != b)))
    names = sorted(name for name, _ in errors.most_common(_MOST_IN_MAP))
    worst = max((count for (a, b), count in cells.items() if a != b), default=1)

    def cell(a: str, b: str) -> str:
        if not (count := cells.get((a, b))):
            return "<td></td>"
        colour = "#e3e7ee" if a == b else f"hsl(8 90% {96 - 36 * (count / worst) ** 0.5:.0f}%)"
        return f'<td style="background: {colour}" title="{html.escape(f"{a} as {b}")}">{count}</td>'

    head = "".join(f"<th>{html.escape(name)}</th>" for name in ["gold \\ predicted", *names])
    rows = (
        f"<tr><th>{html.escape(a)}</th>{''.join(cell(a, b) for b in names)}</tr>" for a in names
    )
    note = f"<p>The {len(names)} labels with the most errors.</p>" * (len(errors) > len(names))
    return f'{note}<div class="wide"><table class="heat"><thead><tr>{head}</tr></thead>{"".join(rows)}</table></div>'


def _guesses(gold: Batch, source: Model | Batch) -> tuple[Column, Floats | None]:
    if isinstance(source, Batch):
        return source.gold(), None
    if not isinstance(source, ScoringModel):
        return source.tagged(source.inputs(gold)).gold(), None
    decoded = (source.decode(part).best_with_confidence() for part in source.batches(gold))
    ids, shares = map(np.concatenate, zip(*decoded, strict=True))
    return Column(ids, source.schema.labels), shares


def _errors(gold: Batch, source: Model | Batch) -> str:
    (guess, shares), truth, words = _guesses(gold, source), gold.gold(), gold.words
    wrong = np.flatnonzero(guess.ids_in(truth.vocabulary) != truth.ids)
    if shares is not None:
        wrong = wrong[np.argsort(-shares[wrong], kind="stable")]
    rows = []
    for t in wrong[:_ERRORS].tolist():
        s = int(np.searchsorted(gold.offsets, t, "right"))
        first = max(gold.offsets[s - 1], t - _CONTEXT)
        last = min(gold.offsets[s], t + _CONTEXT + 1)
        context = list(map(html.escape, words.vocabulary.take(words.ids[first:last])))
        context[t - first] = f'<mark style="background: #ffd9d2">{context[t - first]}</mark>'
        facts = [
            s,
            *(x.vocabulary[x.ids[t]] for x in (truth, guess)),
            percent(None if shares is None else shares[t]),
        ]
        cells = [*map(html.escape, facts), " ".join(context)]
        rows.append(f"<tr>{''.join(f'<td>{x}</td>' for x in cells)}</tr>")
    headings = ["sentence", "gold", "predicted", "probability", "context"]
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    title = html.heading("The first errors" if shares is None else "The most confident errors")
    return f'{title}<table id="errors"><tr>{head}</tr>{"".join(rows)}</table>' if rows else ""


def evaluation_page(title: str, scores: Evaluation, gold: Batch, source: Model | Batch) -> str:
    """`source` is the tagger that was scored, or its output."""
    summary = "".join(f"<div>{html.table(rows)}</div>" for rows in summary_tables(scores))
    parts = [f'<div class="cards">{summary}</div>', html.heading("Labels"), _by_label(scores)]
    parts += [html.heading("Confusions"), _heat_map(scores), _errors(gold, source)]
    return html.page(title, "".join(parts))
