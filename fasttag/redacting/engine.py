"""Redacts documents, each of which may have several texts."""

import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from fasttag.corpus.spans import Spans
from fasttag.helpers import offsets_of
from fasttag.languages.fit import advice_for
from fasttag.languages.guessing import script_of
from fasttag.languages.packages import BUNDLED, name_of
from fasttag.loading import load
from fasttag.pipeline import Pipeline
from fasttag.pipeline.writers.redaction import RedactionWriter, merged, replaced
from fasttag.redacting.finders import Finders, finders_for
from fasttag.redacting.language import foreign_text
from fasttag.redacting.markup import unseen_texts
from fasttag.streaming.choosing import Chooser
from fasttag.taggers import Tagger
from fasttag.tokenizing.html import visible_text

_SAMPLE_CHARACTERS, _CHARACTERS_TO_GUESS = 2000, 400
_NO_LEADS_OF_HAN = bytes(x for x in range(256) if not (0xE3 <= x <= 0xE9 or x == 0xF0))


class Redacted(NamedTuple):
    texts: list[str]
    counts: Counter[str]  # by type
    notes: list[str]


class _Piece(NamedTuple):
    """A text, or a part of one that is read by itself."""

    start: int  # among the characters of all the texts
    text: str
    document: int
    is_html: bool


@dataclass(eq=False)
class Engine:
    """Several threads may use it at once. With no model, each document gets that of its language."""

    model: Tagger | Pipeline | None
    added: Sequence[Tagger]
    types: Sequence[str] | None
    threshold: float
    style: str
    _finders: dict[str, Finders] = field(default_factory=dict)
    _loading: threading.Lock = field(default_factory=threading.Lock)
    _chooser: Chooser = field(default_factory=Chooser)

    def finders(self, language: str = "en") -> Finders:
        with self._loading:
            if language not in self._finders:
                model = self.model or self._default_model(language)
                self._finders[language] = finders_for(model, self.added, self.types, self.threshold)
        return self._finders[language]

    def _default_model(self, language: str) -> Tagger | Pipeline:
        if language in BUNDLED:
            return load(f"{language}-ner")
        pipeline = self._chooser.pipeline(language)
        return pipeline if pipeline.entities else load("en-ner")

    def redact(self, texts: list[str], documents: list[int], is_html: list[bool]) -> Redacted:
        """The lists have an item for each text. Those of a document lie together."""
        languages = self._languages(texts, documents, is_html)
        starts = offsets_of(np.array([len(text) + 1 for text in texts])).tolist()
        pieces = list(map(_Piece, starts, texts, documents, is_html))
        parts: list[Spans] = []
        notes: list[str] = []
        for language in sorted({"en", *languages.values()}):
            if own := [x for x in pieces if languages.get(x.document, "en") == language]:
                parts.append(_found(self.finders(language), list(_with_unseen(own)), notes))
        if not parts:
            return Redacted([], Counter(), notes)
        found = merged(parts) if len(parts) > 1 or any(is_html) else parts[0]
        counts = Counter(found.types.to_list())
        return Redacted(replaced(texts, documents, found, self.style), counts, notes)

    def _languages(
        self, texts: list[str], documents: list[int], is_html: list[bool]
    ) -> dict[int, str]:
        """Of the documents that are not English. One Chinese text makes its document Chinese."""
        if self.model:
            return {}
        pairs = zip(texts, is_html, strict=True)
        if not self._chooser.installed:
            chinese = (_is_chinese(text, has_markup) for text, has_markup in pairs)
            return dict.fromkeys(compress(documents, chinese), "zh")
        samples: dict[int, str] = {}
        found = {}
        for document, (text, has_markup) in zip(documents, pairs, strict=True):
            sample = (visible_text(text) if has_markup else text)[:_CHARACTERS_TO_GUESS]
            samples[document] = f"{samples.get(document, '')} {sample}"
            if _is_chinese(text, has_markup):
                found[document] = "zh"
        guesses = zip(samples, self._chooser.languages(list(samples.values())), strict=True)
        return found | {document: guess for document, guess in guesses if guess != "en"}


def _is_chinese(text: str, is_html: bool) -> bool:
    if text.isascii():
        return False
    sample = (visible_text(text) if is_html else text)[:_SAMPLE_CHARACTERS]
    has_han = sample.encode(errors="ignore").translate(None, _NO_LEADS_OF_HAN)  # quickly
    return bool(has_han) and script_of(sample) == "zh"


def _with_unseen(pieces: list[_Piece]) -> Iterator[_Piece]:
    for piece in pieces:
        yield piece
        for start, text in unseen_texts(piece.text) if piece.is_html else ():
            yield piece._replace(start=piece.start + start, text=text, is_html=False)


def _found(finders: Finders, pieces: list[_Piece], notes: list[str]) -> Spans:
    starts, texts, documents, is_html = map(list, zip(*pieces, strict=True))
    annotations = finders.pipeline.annotate(texts, np.array(is_html), np.array(documents))
    if finders.language and finders.main:
        seen = [visible_text(x) if y else x for x, y in zip(texts, is_html, strict=True)]
        if text := foreign_text(annotations, seen, finders.language, finders.main.schema.words):
            problem = f"some text does not look like {name_of(finders.language)}"
            advice = advice_for(text, finders.language)
            notes.append(f"{problem}, so names in it will be missed. {advice}")
    writer = RedactionWriter(finders.pipeline, types=finders.types, is_html=any(is_html))
    found, offsets = writer.write(annotations), annotations.raw.offsets
    shifts = (np.array(starts) - offsets[:-1])[np.searchsorted(offsets, found.starts, "right") - 1]
    return found._replace(starts=found.starts + shifts, ends=found.ends + shifts)
