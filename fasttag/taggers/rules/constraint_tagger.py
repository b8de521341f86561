"""A lexicon gives each word its labels, and ordered rules narrow them by context."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.stored import get_sparse, get_strings, put_sparse, put_strings
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.errors import FasttagError, FormatError
from fasttag.features.attributes import attribute
from fasttag.files.model_file import ModelFile, require
from fasttag.files.reading import FilePath
from fasttag.files.syntax import text_and_name
from fasttag.helpers.arrays import Array, Floats, Ids, Mask, offsets_of, runs
from fasttag.helpers.sparse import Sparse
from fasttag.taggers.guided import Guide
from fasttag.taggers.rules.constraint_language import Action, Condition, Grammar, Rule, Test
from fasttag.taggers.training import Schema, Training, prepared

_CELLS_PER_RUN = 1 << 22


class _Text:
    """Sentences, with the labels that each token still has. A rule acts on all tokens at once."""

    def __init__(self, words: Column, offsets: Array, left: Mask, labels: Vocabulary) -> None:
        self._words, self.left, self._labels = words, left, labels
        self._firsts, self._ends = (
            np.repeat(x, np.diff(offsets)) for x in (offsets[:-1], offsets[1:])
        )

    def apply(self, rule: Rule) -> None:
        tokens = np.arange(len(self.left))
        tokens = tokens[self._passes(rule.target, tokens)] if rule.target else tokens
        holds = np.ones(len(tokens), bool)
        for condition in rule.conditions:
            holds &= self._holds(condition, tokens) != condition.negated
        self._act(rule.action, tokens[holds])
        if rule.otherwise:
            self._act(rule.otherwise, tokens[~holds])

    def _among(self, chosen: Iterable[str], names: Vocabulary) -> Mask:
        mask = np.zeros(len(names) + 1, bool)
        mask[names.find_all(Strings(chosen))] = True
        return mask[:-1]

    def _passes(self, test: Test, tokens: Array) -> Mask:
        passes = self._among(test.words, self._words.vocabulary)[self._words.ids[tokens]]
        if test.labels:
            left, wanted = self.left[tokens], self._among(test.labels, self._labels)
            passes |= ~left[:, ~wanted].any(1) if test.only else left[:, wanted].any(1)
        return passes

    def _holds(self, condition: Condition, tokens: Array) -> Mask:
        (place, test, _), firsts, ends = condition, self._firsts[tokens], self._ends[tokens]
        if isinstance(place, int):
            inside = (firsts <= tokens + place) & (tokens + place < ends)
            return np.where(
                inside, self._passes(test, np.where(inside, tokens + place, tokens)), test.edge
            )
        before = offsets_of(self._passes(test, np.arange(len(self.left))))
        on_left, on_right = before[tokens] > before[firsts], before[ends] > before[tokens + 1]
        return (on_left & (place != "right")) | (on_right & (place != "left")) | test.edge

    def _act(self, action: Action, tokens: Array) -> None:
        narrowed = self.left[tokens] & (self._among(action.labels, self._labels) == action.selects)
        survives = narrowed.any(1)  # no rule removes a token's last label
        self.left[tokens[survives]] = narrowed[survives]


@dataclass(kw_only=True, eq=False)
class ConstraintRules(Guide):
    """Make one with `from_rules`. Of the labels that are left, the word's most frequent wins."""

    _kind = "constraints"

    @classmethod
    def from_rules(cls, rules: FilePath, *, lexicon: Corpus | None = None) -> ConstraintRules:
        """`rules` is a file, or text with a line break. A `lexicon` corpus adds its words' labels."""
        (text, name), tagger = text_and_name(rules), cls()
        corpus = (
            prepared(lexicon, None, 1, None, spans=False).corpus if lexicon is not None else None
        )
        grammar = Grammar.parse(text, name, set(corpus._gold().vocabulary if corpus else ()))
        labels = Vocabulary(
            sorted(grammar.labels.union(corpus._gold().vocabulary if corpus else ()))
        )
        if not len(labels):
            raise FasttagError(
                f"{name}: there is no lexicon. Add `word` lines, or give a labelled corpus."
            )
        words = Vocabulary(grammar.lexicon)
        # Earlier labels in a `word` line count as more frequent, but as less than one token.
        listed = [
            (w, x, 0.5 / (k + 1))
            for w, row in enumerate(grammar.lexicon.values())
            for k, x in enumerate(row)
        ]
        parts = [
            (
                np.array([x[0] for x in listed], int),
                labels.find_all(Strings(x[1] for x in listed)),
                np.array([x[2] for x in listed]),
            )
        ]
        if corpus:
            seen = words.add_all(attribute(corpus._columns[0].vocabulary, "lower"))[
                corpus._columns[0].ids
            ]
            parts.append((seen, corpus._gold().ids_in(labels), np.ones(len(seen))))
        items, ids, values = map(np.concatenate, zip(*parts, strict=True))
        tagger._text, tagger._rules, tagger._words = text, grammar.rules, words
        tagger._counts = Sparse.counted(items, ids, len(words), len(labels), values)
        known = corpus._columns[0].vocabulary if corpus else words
        tagger._trained = Schema(labels, known, 1, corpus._label_name if corpus else None)
        return tagger

    @property
    def rules(self) -> str:
        return self._text

    def candidates(self, words: Iterable[str]) -> list[set[str]]:
        """The labels that the rules leave for each token."""
        (corpus,) = self._batches([words])
        return [{self.labels[k] for k in np.flatnonzero(row)} for row in self._weights(corpus)]

    def _weights(self, corpus: Corpus) -> Floats:
        """[tokens, labels]: how frequent each label is that is left. Unknown words start with all."""
        n, raw = len(self._schema.labels), corpus._columns[0]
        words = Column.from_strings(attribute(raw.vocabulary, "lower"), raw.ids)
        known = self._words.find_all(words.vocabulary)
        table = np.tile(
            np.bincount(self._counts.ids, self._counts.weights(), n).astype(np.float32),
            (len(known), 1),
        )
        table[known >= 0] = self._counts.take(known[known >= 0]).to_dense(n, 0)
        text = _Text(words, corpus._offsets, (table > 0)[words.ids], self._schema.labels)
        for rule in self._rules:
            text.apply(rule)
        return table[words.ids] * text.left

    def _parts(self, corpus: Corpus) -> Iterable[Floats]:
        size = max(1, _CELLS_PER_RUN // len(self._schema.labels))
        return (self._weights(corpus[first:last]) for first, last in runs(corpus._offsets, size))

    def _label(self, corpus: Corpus) -> Ids:
        return np.concatenate([part.argmax(1) for part in self._parts(corpus)]).astype(np.int32)

    def _allowed(self, corpus: Corpus, schema: Schema) -> Mask:
        """A token that keeps all labels is left wholly free."""
        left = np.concatenate([part > 0 for part in self._parts(corpus)])
        return np.hstack([left, left.all(1, keepdims=True)])[
            :, self._schema.labels.find_all(schema.labels)
        ]

    def _fit(self, training: Training) -> dict[str, Any]:
        raise FasttagError("these rules are not trained: see ConstraintRules.from_rules")

    def _put(self, file: ModelFile) -> None:
        file.header["rules"] = self._text
        put_strings(file, "lexicon.words", self._words)
        put_sparse(file, "lexicon.counts", self._counts)

    def _get(self, file: ModelFile) -> None:
        self._text, self._words = (
            file.value("rules", str),
            get_strings(file, "lexicon.words", Vocabulary),
        )
        self._counts = get_sparse(
            file, "lexicon.counts", len(self._words), len(self._schema.labels)
        )
        try:
            self._rules = Grammar.parse(self._text, "rules", set(self.labels)).rules
        except FormatError as error:
            require(False, str(error))
