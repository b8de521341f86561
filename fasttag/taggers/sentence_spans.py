"""Spans in one sentence, without arrays. A method gives None if it needs the general way."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any, Protocol, TypeAlias

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.corpus.spans import illegal_moves, letter_first, meanings_of, spans_in
from fasttag.taggers.entities import CONTEXT

# Its type, its tokens [start, end), and its probability if that is known.
FoundSpan: TypeAlias = tuple[str, int, int, float | None]


class TagsSentence(Protocol):
    def tag(self, tokens: Any, /) -> list[str] | None:
        """None if the sentence needs the general way, which also words the errors."""


class FindsSpans(Protocol):
    def spans(self, tokens: Any, /) -> list[FoundSpan] | None: ...


class IfWellFormed:
    """Leaves a sentence with ill-formed spans to the general way, which fixes them."""

    def __init__(self, tagger: TagsSentence, labels: Vocabulary, scheme: str) -> None:
        names = [*labels, None]
        pairs = np.argwhere(illegal_moves(labels, scheme)).tolist()
        self._illegal = {(names[before], names[after]) for before, after in pairs}
        self._tagger = tagger

    def tag(self, tokens: Any) -> list[str] | None:
        labels = self._tagger.tag(tokens)
        if labels and self._illegal.isdisjoint(pairwise([None, *labels, None])):
            return labels
        return None


class PlainSpans:
    def __init__(self, tagger: TagsSentence, labels: Vocabulary) -> None:
        self._tagger = tagger
        self._meanings = meanings_of(labels)

    def spans(self, tokens: Any) -> list[FoundSpan] | None:
        labels = self._tagger.tag(tokens)
        return None if labels is None else spans_in(labels, self._meanings)


class ScoredSpans:
    """With the probabilities that `span_windows` defines, for a sentence that is one window."""

    def __init__(
        self,
        tag: Callable[[Any, list[bytes]], list[str] | None],
        log_z: Callable[..., float],
        labels: Vocabulary,
        state_labels: tuple[str, ...],
    ) -> None:
        """The two functions are those of a BlockTagger."""
        self._tag = tag
        self._log_z = log_z
        self._meanings = meanings_of(labels)
        self._letters = dict(zip(labels, (x[0] for x in letter_first(labels)), strict=True))
        states = list(enumerate(state_labels))
        self._other_states = {label: [k for k, x in states if x != label] for label in labels}
        self._states_of_type: dict[str, list[int]] = {}
        self._inner_states_of_type: dict[str, list[int]] = {}
        for state, label in states:
            span_type = self._meanings[label][1]
            if self._letters[label] != "O":
                self._states_of_type.setdefault(span_type, []).append(state)
            if self._letters[label] == "I":
                self._inner_states_of_type.setdefault(span_type, []).append(state)

    def spans(self, tokens: Any) -> list[FoundSpan] | None:
        scores: list[bytes] = []
        labels = self._tag(tokens, scores)
        if not labels:
            return None
        spans = spans_in(labels, self._meanings)
        if not spans:
            return spans
        if len(labels) > CONTEXT:
            return None
        of_all_paths = self._log_z(scores[0], [])
        found: list[FoundSpan] = []
        for span_type, start, end, _ in spans:
            with_span = self._log_z(scores[0], self._banned(labels, span_type, start, end))
            # math.exp may differ from the bulk path in the last bit.
            found.append((span_type, start, end, float(np.exp(min(with_span - of_all_paths, 0)))))
        return found

    def _banned(
        self, labels: list[str], span_type: str, start: int, end: int
    ) -> list[tuple[int, list[int]]]:
        """The states that would change the span, or lengthen it."""
        banned = [(t, self._other_states[labels[t]]) for t in range(start, end)]
        if end < len(labels) and self._letters[labels[end - 1]] in "BI":
            banned.append((end, self._inner_states_of_type.get(span_type, [])))
        if start and self._letters[labels[start]] == "I":
            banned.append((start - 1, self._states_of_type[span_type]))
        return banned
