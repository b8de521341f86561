"""What `explain` finds, and its forms as text and as HTML."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from fasttag.evaluation.report import percent, table
from fasttag.explaining.drawing import lattice_svg
from fasttag.helpers import html
from fasttag.taggers.entities import Entity

_REASONS = 6


class Choice(NamedTuple):
    """One token's label, and the reasons for it.

    Attributes:
        probabilities: Those of the label and its rivals, the likeliest first. A tagger without
            scores has none.
        rival: The likeliest other label.
        reasons: The features that made the best labelling win over the best one with the rival
            here, the strongest first. They add up to the natural logarithm of the ratio of the two
            labellings' probabilities.
        steps: How a tagger without scores came to the label.
    """

    word: str
    label: str
    probabilities: dict[str, float]
    rival: str | None
    reasons: dict[str, float]
    steps: list[str]


def _rows(choice: Choice) -> list[tuple[str, str]]:
    shown, rest = list(choice.reasons.items())[:_REASONS], list(choice.reasons.values())[_REASONS:]
    shown += [(f"{len(rest)} more", sum(rest))] * bool(rest)
    head = "reason", f"for {choice.label} over {choice.rival}"
    return [head, *((name, f"{weight:+.2f}") for name, weight in shown)]


def _shares(choice: Choice) -> str:
    return ", ".join(f"{label} {percent(share)}" for label, share in choice.probabilities.items())


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What `explain` found. It prints as text, and a notebook shows it as a lattice.

    Attributes:
        choices: One for each token. A choice has its `word` and `label`, the likeliest labels'
            `probabilities`, the runner-up as `rival`, and the `reasons` that made the label win. A
            tagger without scores gives the `steps` that it took instead.
        entities: The sentence's entities, if the labels mark spans.

    Example:
        >>> import fasttag
        >>> hmm = fasttag.HMM.from_probabilities(
        ...     {(None, "N"): 1.0, ("N", "V"): 0.7, ("N", "N"): 0.3},
        ...     {("N", "fish"): 0.6, ("N", "sleep"): 0.4, ("V", "sleep"): 1.0},
        ... )
        >>> choice = fasttag.explain(hmm, ["fish", "sleep"]).choices[1]
        >>> {label: round(p, 2) for label, p in choice.probabilities.items()}
        {'V': 0.85, 'N': 0.15}
    """

    choices: list[Choice]
    entities: list[Entity]

    def _repr_html_(self) -> str:
        return html.fragment(as_html(self))

    def __str__(self) -> str:
        return "\n".join(as_lines(self))


def as_lines(
    found: Explanation, word: str | None = None, strong: Callable[[str], str] = str
) -> Iterator[str]:
    for choice in (x for x in found.choices if word in (None, x.word)):
        yield f"{strong(f'{choice.word}/{choice.label}')}  {_shares(choice)}".rstrip()
        reasons = table(_rows(choice)).split("\n") if choice.reasons else choice.steps
        yield from (f"    {line}" for line in reasons)


def as_html(found: Explanation, word: str | None = None) -> str:
    choices = found.choices
    ends = accumulate(len(x.word) + 1 for x in choices)
    tokens = [
        (end - len(x.word) - 1, end - 1, x.label) for x, end in zip(choices, ends, strict=True)
    ]
    spans = [(tokens[x.start][0], tokens[x.end - 1][1], x.type) for x in found.entities]
    cards = (
        f"<div>{html.heading(f'{x.word}/{x.label}')}<p>{html.escape(_shares(x))}</p>"
        + (html.table(_rows(x)) if x.reasons else "<br>".join(map(html.escape, x.steps)))
        + "</div>"
        for x in choices
        if word in (None, x.word)
    )
    text = html.labelled_text(" ".join(x.word for x in choices), tokens, spans)
    lattice = lattice_svg([(x.word, x.label, x.probabilities) for x in choices])
    return f'{text}<div class="wide">{lattice}</div><div class="cards">{"".join(cards)}</div>'
