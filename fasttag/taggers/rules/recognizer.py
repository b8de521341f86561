"""Finds entities with lists, patterns, and other mentions of what those found."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Strings, Vocabulary
from fasttag.corpus.sentences import is_short_and_plain
from fasttag.corpus.spans import SCHEMES, Spans, complete_labels, decode, encode, without_overlaps
from fasttag.errors import FasttagError, FormatError
from fasttag.files.model_file import ModelFile, as_damage, require
from fasttag.files.saved import with_model
from fasttag.helpers import Ids, Mask, ranges
from fasttag.helpers.options import check_choice
from fasttag.taggers.guided import Guide, GuideModel
from fasttag.taggers.model import Schema, SpanFinder
from fasttag.taggers.rules.gazetteer import Gazetteer, Names
from fasttag.taggers.rules.mentions import mentions
from fasttag.taggers.rules.patterns import Patterns
from fasttag.taggers.rules.ready_patterns import IDENTIFIERS, READY_PATTERNS, READY_TYPES
from fasttag.taggers.training import schema_for


@dataclass(frozen=True, eq=False)
class RecognizerModel(GuideModel):
    schema: Schema
    gazetteer: Gazetteer
    patterns: Patterns
    types: Vocabulary
    identifiers: Sequence[str] = ()  # the ready patterns that read characters

    @classmethod
    def of(
        cls,
        schema: Schema,
        names: Gazetteer,
        patterns: dict[str, list[str]],
        identifiers: list[str],
    ) -> RecognizerModel:
        types = Vocabulary(sorted({*names.types, *patterns, *identifiers}))
        labels = complete_labels(["O", *(f"B-{kind}" for kind in types)], "BIO")
        schema = schema._replace(labels=Vocabulary(sorted(labels)), columns=1, scheme="BIO")
        return cls(schema, names, Patterns(patterns), types, identifiers)

    @property
    def document_readers(self) -> list[SpanFinder]:
        return [self] if self.schema.options["mentions"] else []

    @property
    def reads_spacing(self) -> bool:
        return bool(self.identifiers)

    def spans(self, batch: Batch) -> Spans:
        if self in batch.findings:
            return decode(batch.findings[self], batch.offsets)
        names = self.gazetteer.find(batch.words, batch.offsets)
        matches = self.patterns.find(batch.words, batch.offsets)
        if self.identifiers and batch.token_count:
            # Compiling their expressions would slow the start of every program.
            from fasttag.taggers.rules.identifiers import identifiers_in_tokens

            matches.append(identifiers_in_tokens(batch, self.identifiers))
        found = without_overlaps([names, *matches], self.types)
        if not self.document_readers or not len(found.starts):
            return found
        is_name = np.array([kind not in READY_TYPES for kind in self.types])[found.types.ids]
        return without_overlaps([found, mentions(batch, found, is_name)], self.types)

    def label(self, batch: Batch) -> Ids:
        return encode(self.spans(batch), batch.offsets, "BIO").ids_in(self.schema.labels)

    @property
    def sentence_tagger(self) -> RecognizerModel:
        return self

    def tag(self, tokens: Any) -> list[str] | None:
        return self._short_labels(tokens, SCHEMES["BIO"])

    def bioes_labels(self, tokens: Any) -> list[str] | None:
        return self._short_labels(tokens, SCHEMES["BIOES"])

    def _short_labels(self, tokens: Any, letters: str) -> list[str] | None:
        """A sentence in which a name's word comes again is left to the general way."""
        if self.identifiers or not is_short_and_plain(tokens):
            return None
        words = Strings(tokens)
        found = self.gazetteer.find_in_sentence(words) + self.patterns.find_in_sentence(words)
        labels = ["O"] * len(tokens)
        in_names: set[str] = set()
        free = 0
        for start, end, kind in sorted(found, key=lambda span: (span[0], -span[1])):
            if start >= free:
                first, inner, last, only = list(letters)
                spelling = only if end - start == 1 else first + inner * (end - start - 2) + last
                labels[start:end] = [f"{letter}-{kind}" for letter in spelling]
                in_names.update(() if kind in READY_PATTERNS else tokens[start:end])
                free = end
        if in_names and self.document_readers:
            others = (word for word, label in zip(tokens, labels, strict=True) if label == "O")
            if not in_names.isdisjoint(others):
                return None
        return labels

    def allowed(self, batch: Batch, other: Schema) -> Mask:
        """Its entities are fixed, as far as the other tagger has their types."""
        if other.scheme is None:
            raise FasttagError("a recognizer can only guide a tagger of spans")
        spans = self.spans(batch)
        labels = encode(spans, batch.offsets, other.scheme).ids_in(other.labels)
        fixed = ranges(spans.starts, spans.ends)[1]
        allowed = np.ones((batch.token_count, len(other.labels)), bool)
        allowed[fixed] = np.arange(len(other.labels)) == labels[fixed, None]
        return allowed

    def write_to(self, file: ModelFile) -> None:
        file.header["patterns"] = self.patterns.texts
        if self.identifiers:
            file.header["identifiers"] = self.identifiers
        self.gazetteer.put(file)

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> RecognizerModel:
        patterns = file.value("patterns", dict)
        for texts in patterns.values():
            fits = isinstance(texts, list) and all(isinstance(text, str) for text in texts)
            require(fits, "the patterns are not lists of strings")
        identifiers = file.value("identifiers", list) if "identifiers" in file.header else []
        require(all(kind in IDENTIFIERS for kind in identifiers), "a ready pattern is unknown")
        with as_damage(FormatError):
            names = Gazetteer.get(file, schema.options["ignore_case"])
            return cls.of(schema, names, patterns, identifiers)


@dataclass(kw_only=True, eq=False)
class Recognizer(Guide[RecognizerModel]):
    """A tagger that finds entities with lists and patterns, and answers in BIO.

    It needs no training. Make one with `from_rules`.

    Args:
        ignore_case: Whether the lists ignore case, by Unicode's full case folding.
        mentions: Whether a name's words are also found elsewhere in the document.

    Example:
        >>> import fasttag
        >>> rules = fasttag.Recognizer.from_rules(lists={"PER": ["Ada King"]})
        >>> rules.tag(["Ada", "King", "says", "King", "is", "right"])
        ['B-PER', 'I-PER', 'O', 'B-PER', 'O', 'O']
    """

    _kind = "recognizer"
    _read_model = RecognizerModel.read_from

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
        """Make a recognizer from lists and patterns.

        Args:
            lists: For each type of entity, its names, or a file with a name on each line.
            patterns: For each type, one or more regular expressions over tokens.
            ready: Any of the built-in patterns "DATE", "TIME", "MONEY", "PERCENT", "EMAIL", "URL",
                "PHONE", "IP", "CARD", "IBAN" and "SSN".
            ignore_case: Whether the lists ignore case.
            mentions: Whether a name's words are also found elsewhere in the document.

        Returns:
            The recognizer.

        Raises:
            FormatError: If a pattern cannot be read.
            FasttagError: If there is no list and no pattern.

        Example:
            >>> import fasttag
            >>> rules = fasttag.Recognizer.from_rules(patterns={"LOC": "Lake /[A-Z].*/"}, ready=["MONEY"])
            >>> rules.tag(["Lake", "Erie", "for", "$", "5"])
            ['B-LOC', 'I-LOC', 'O', 'B-MONEY', 'I-MONEY']
        """
        given = (patterns or {}).items()
        texts = {kind: [x] if isinstance(x, str) else list(x) for kind, x in given}
        identifiers = []
        for kind in [ready] if isinstance(ready, str) else ready:
            check_choice("a ready pattern", kind, READY_TYPES)
            if kind in IDENTIFIERS:
                identifiers.append(kind)
            else:
                texts[kind] = texts.get(kind, []) + READY_PATTERNS[kind]
        if not (texts or lists or identifiers) or not all([*texts, *(lists or ())]):
            raise FasttagError("a recognizer needs a list or a pattern, and a type for each")
        recognizer = cls(ignore_case=ignore_case, mentions=mentions)
        schema = schema_for(recognizer, Vocabulary(), Vocabulary())
        gazetteer = Gazetteer.of(lists or {}, ignore_case)
        return with_model(recognizer, RecognizerModel.of(schema, gazetteer, texts, identifiers))

    def _acts_at_once(self, option: str) -> bool:
        return option == "mentions"
