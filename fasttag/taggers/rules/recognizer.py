"""Finds entities with lists, patterns, and other mentions of what those found."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.corpus.spans import Spans, complete_labels, encode, without_overlaps
from fasttag.corpus.strings import Vocabulary
from fasttag.errors import FasttagError, FormatError
from fasttag.files.model_file import ModelFile, require
from fasttag.helpers.arrays import Ids, Mask, ranges
from fasttag.helpers.options import check_choice
from fasttag.taggers.guided import Guide
from fasttag.taggers.rules.gazetteer import Gazetteer, Names
from fasttag.taggers.rules.mentions import mentions
from fasttag.taggers.rules.patterns import Patterns
from fasttag.taggers.rules.ready_patterns import READY_PATTERNS
from fasttag.taggers.training import Schema, Training


@dataclass(kw_only=True, eq=False)
class Recognizer(Guide):
    """Needs no training. Make one with `from_rules`. It answers in BIO."""

    _kind = "recognizer"

    ignore_case: bool = False
    mentions: bool = True

    @classmethod
    def from_rules(
        cls,
        *,
        lists: Mapping[str, Names] | None = None,
        patterns: Mapping[str, str | Iterable[str]] | None = None,
        ready: Iterable[str] = (),
        ignore_case: bool = False,
        mentions: bool = True,
    ) -> Recognizer:
        """`lists` and `patterns` are keyed by the type of entity.

        ready: any of "DATE", "TIME", "MONEY" and "PERCENT".
        ignore_case: whether the lists do.
        mentions: whether a name's words are then found elsewhere in the document.
        """
        texts = {
            kind: [x] if isinstance(x, str) else list(x) for kind, x in (patterns or {}).items()
        }
        for kind in [ready] if isinstance(ready, str) else ready:
            check_choice("a ready pattern", kind, READY_PATTERNS)
            texts[kind] = texts.get(kind, []) + READY_PATTERNS[kind]
        if not (texts or lists) or not all([*texts, *(lists or ())]):
            raise FasttagError("a recognizer needs a list or a pattern, and a type for each")
        recognizer = cls(ignore_case=ignore_case, mentions=mentions)
        recognizer._use(Gazetteer.of(lists or {}, ignore_case), texts)
        return recognizer

    def _use(self, gazetteer: Gazetteer, patterns: dict[str, list[str]]) -> None:
        self._gazetteer, self._texts, self._patterns = gazetteer, patterns, Patterns(patterns)
        self._types = Vocabulary(sorted({*gazetteer.types, *patterns}))
        labels = complete_labels(["O", *(f"B-{kind}" for kind in self._types)], "BIO")
        self._trained = Schema(Vocabulary(sorted(labels)), Vocabulary(), 1, None, "BIO")

    def _spans(self, corpus: Corpus) -> Spans:
        where = corpus._columns[0], corpus._offsets
        found = without_overlaps(
            [self._gazetteer.find(*where), *self._patterns.find(*where)], self._types
        )
        if not self.mentions or not len(found.starts):
            return found
        is_name = np.array([kind not in READY_PATTERNS for kind in self._types])[found.types.ids]
        return without_overlaps([found, mentions(corpus, found, is_name)], self._types)

    def _label(self, corpus: Corpus) -> Ids:
        return encode(self._spans(corpus), corpus._offsets, "BIO").ids_in(self._schema.labels)

    def _allowed(self, corpus: Corpus, schema: Schema) -> Mask:
        """Its entities are fixed, as far as the other tagger has their types."""
        if schema.scheme is None:
            raise FasttagError("a recognizer can only guide a tagger of spans")
        spans = self._spans(corpus)
        labels = encode(spans, corpus._offsets, schema.scheme).ids_in(schema.labels)
        fixed = ranges(spans.starts, spans.ends)[1]
        allowed = np.ones((corpus.token_count, len(schema.labels)), bool)
        allowed[fixed] = np.arange(len(schema.labels)) == labels[fixed, None]
        return allowed

    def _fit(self, training: Training) -> dict[str, Any]:
        raise FasttagError("a recognizer is not trained: see Recognizer.from_rules")

    def _put(self, file: ModelFile) -> None:
        file.header["patterns"] = self._texts
        self._gazetteer.put(file)

    def _get(self, file: ModelFile) -> None:
        patterns = file.value("patterns", dict)
        texts = all(
            isinstance(x, list) and all(isinstance(y, str) for y in x) for x in patterns.values()
        )
        require(texts, "the patterns are not lists of strings")
        try:
            self._use(Gazetteer.get(file, self.ignore_case), patterns)
        except FormatError as error:
            require(False, str(error))
