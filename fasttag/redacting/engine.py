"""Redacts documents, each of which may have several texts."""

import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from fasttag.loading import LANGUAGES, load
from fasttag.pipeline import Pipeline
from fasttag.pipeline.writers.redaction import RedactionWriter, Replacement, replaced
from fasttag.redacting.finders import Finders, finders_for
from fasttag.redacting.language import has_foreign_text
from fasttag.redacting.markup import unseen_texts
from fasttag.streaming.languages import script_of
from fasttag.strings.scripts import HAN
from fasttag.taggers import Tagger
from fasttag.tokenizing.html import visible_text

_SAMPLE_CHARACTERS = 2000


class Redacted(NamedTuple):
    texts: list[str]
    counts: Counter[str]  # by type
    notes: list[str]


class _Piece(NamedTuple):
    """A text, or a part of one that is read by itself."""

    owner: int  # the text's number
    start: int
    text: str
    document: int
    is_html: bool


@dataclass(eq=False)
class Engine:
    """Several threads may use it at once. With no model, each document gets that of its script."""

    model: Tagger | Pipeline | None
    added: Sequence[Tagger]
    types: Sequence[str] | None
    threshold: float
    style: str
    _finders: dict[str, Finders] = field(default_factory=dict)
    _loading: threading.Lock = field(default_factory=threading.Lock)

    def finders(self, script: str = "en") -> Finders:
        with self._loading:
            if script not in self._finders:
                model = self.model or load(f"{script}-ner")
                self._finders[script] = finders_for(model, self.added, self.types, self.threshold)
        return self._finders[script]

    def redact(self, texts: list[str], documents: list[int], is_html: list[bool]) -> Redacted:
        """The lists have an item for each text. Those of a document lie together."""
        chinese = set(compress(documents, map(self._is_chinese, texts, is_html)))
        found: list[Replacement] = []
        notes: list[str] = []
        for script in LANGUAGES:
            chosen = [k for k, x in enumerate(documents) if (x in chinese) == (script == "zh")]
            if chosen:
                pieces = [_Piece(k, 0, texts[k], documents[k], is_html[k]) for k in chosen]
                found += _replacements(self.finders(script), pieces, notes)
        counts = Counter(x.type for x in found)
        return Redacted(replaced(texts, documents, found, self.style), counts, notes)

    def _is_chinese(self, text: str, is_html: bool) -> bool:
        if self.model or text.isascii():
            return False
        sample = (visible_text(text) if is_html else text)[:_SAMPLE_CHARACTERS]
        return bool(HAN.search(sample)) and script_of(sample) == "zh"


def _with_unseen(pieces: list[_Piece]) -> Iterator[_Piece]:
    for piece in pieces:
        yield piece
        for start, text in unseen_texts(piece.text) if piece.is_html else ():
            yield piece._replace(start=start, text=text, is_html=False)


def _replacements(finders: Finders, pieces: list[_Piece], notes: list[str]) -> list[Replacement]:
    """In order and apart."""
    owners, starts, texts, documents, is_html = map(list, zip(*_with_unseen(pieces), strict=True))
    annotations = finders.pipeline.annotate(texts, np.array(is_html), np.array(documents))
    if finders.language and finders.main:
        seen = [visible_text(x) if y else x for x, y in zip(texts, is_html, strict=True)]
        if has_foreign_text(annotations, seen, finders.language, finders.main.schema.words):
            language = LANGUAGES[finders.language]
            notes.append(f"some text does not look like {language}, so names in it will be missed")
    writer = RedactionWriter(finders.pipeline, types=finders.types, is_html=any(is_html))
    found = [
        Replacement(owners[k], starts[k] + start, starts[k] + end, kind)
        for k, start, end, kind in writer.write(annotations)
    ]
    return _apart(sorted(found)) if any(is_html) else found


def _apart(found: list[Replacement]) -> list[Replacement]:
    kept: list[Replacement] = []
    for each in found:
        if kept and each.text == kept[-1].text and each.start < kept[-1].end:
            kept[-1] = kept[-1]._replace(end=max(each.end, kept[-1].end))
        else:
            kept.append(each)
    return kept
