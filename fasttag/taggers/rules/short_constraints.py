"""Constraint rules on one short sentence. A set of labels is an integer with a bit for each."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.corpus.sentences import is_short_and_plain
from fasttag.features.native import attribute
from fasttag.helpers import Sparse
from fasttag.taggers.rules.constraint_language import Action, Condition, Rule, Test


class ShortConstraints:
    def __init__(
        self, rules: list[Rule], labels: Vocabulary, words: Vocabulary, counts: Sparse
    ) -> None:
        self._rules = rules
        self._names = list(labels)
        self._words = words
        self._counts = counts
        self._totals = np.bincount(counts.ids, counts.weights(), len(labels)).astype(np.float32)
        self._label_ids = {name: k for k, name in enumerate(labels)}
        self._bits = cache(self._bits_of)
        self._entry = cache(self._entry_of)

    def _bits_of(self, labels: Iterable[str]) -> int:
        return sum(1 << self._label_ids[label] for label in labels)

    def _entry_of(self, word: int) -> tuple[int, list[int]]:
        """A word's labels as a set, and as a list with the most frequent first."""
        row = self._totals
        if word >= 0:
            row = self._counts.take(np.array([word])).to_dense(len(row), 0)[0]
        labels = np.argsort(-row, kind="stable")[: np.count_nonzero(row)].tolist()
        return sum(1 << label for label in labels), labels

    def tag(self, tokens: Any) -> list[str] | None:
        if not is_short_and_plain(tokens):
            return None
        words = list(attribute(Strings(tokens), "lower"))
        entries = [self._entry(self._words.id_of(word)) for word in words]
        left = [labels for labels, _ in entries]
        for rule in self._rules:
            left = [self._after(rule, token, words, left) for token in range(len(words))]
        return [
            self._names[next((label for label in ranking if labels >> label & 1), 0)]
            for labels, (_, ranking) in zip(left, entries, strict=True)
        ]

    def _after(self, rule: Rule, token: int, words: list[str], left: list[int]) -> int:
        """The labels that the rule leaves for this token."""
        if rule.target and not self._passes(rule.target, words[token], left[token]):
            return left[token]
        holds = all(self._holds(x, token, words, left) != x.negated for x in rule.conditions)
        action = rule.action if holds else rule.otherwise
        return self._narrowed(left[token], action) if action else left[token]

    def _narrowed(self, labels: int, action: Action) -> int:
        chosen = self._bits(action.labels)
        return labels & (chosen if action.selects else ~chosen) or labels

    def _passes(self, test: Test, word: str, labels: int) -> bool:
        if word in test.words or not test.labels:
            return word in test.words
        wanted = self._bits(test.labels)
        return not labels & ~wanted if test.only else bool(labels & wanted)

    def _holds(self, condition: Condition, token: int, words: list[str], left: list[int]) -> bool:
        place, test, _ = condition
        if isinstance(place, int):
            at = token + place
            return self._passes(test, words[at], left[at]) if 0 <= at < len(words) else test.edge
        first = token + 1 if place == "right" else 0
        end = token if place == "left" else len(words)
        others = (at for at in range(first, end) if at != token)
        return test.edge or any(self._passes(test, words[at], left[at]) for at in others)
