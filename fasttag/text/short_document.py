"""A pipeline's way with one short text: native calls on lists, and no arrays or threads."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fasttag.corpus import from_sentences
from fasttag.corpus.spans import meanings_of
from fasttag.taggers.entities import Entity
from fasttag.taggers.model import TagsSentence
from fasttag.text._short_text import make_entities, make_tokens
from fasttag.text.document import Annotated, Document
from fasttag.text.pipeline_model import PipelineModel
from fasttag.text.raw import Raw, Tokens
from fasttag.text.token import Token
from fasttag.text.tokenizer import SHORT_CHARACTERS, ShortText, Splitter


class ShortPipeline:
    def __init__(self, model: PipelineModel) -> None:
        self.model = model
        taggers = {
            name: None if model.cuts_words_for(x) or x.document_readers else x.sentence_tagger
            for name, x in model.taggers.items()
        }
        self.taggers = {name: tagger for name, tagger in taggers.items() if tagger}
        is_usable = len(self.taggers) == len(taggers)
        self._splitter = (
            model.splitter if is_usable and isinstance(model.splitter, Splitter) else None
        )
        self.entity_tagger = None
        if model.entities and not (model.probabilities or model.cuts_words_for(model.entities)):
            self.entity_tagger = model.entities.sentence_tagger
            self.meanings = meanings_of(model.entities.schema.labels)

    def document(self, text: str) -> Document:
        if self._splitter and type(text) is str and len(text) <= SHORT_CHARACTERS:
            split = self._splitter._split_short(text)
            if split:
                return ShortDocument(self, text, split, self._splitter._words_for_taggers(split[0]))
        return next(self.model.annotate([text]).documents())


class _LaterFields:
    """Gives tokens their lemmas and features by the general way, once one is asked for."""

    def __init__(self, pipeline: ShortPipeline, text: str, split: ShortText) -> None:
        self._parts = pipeline.model, text, split

    @cached_property
    def _fields(self) -> Any:
        return _annotated(*self._parts).fields_of(0, 0, len(self._parts[2][0]))

    def value(self, field: str, start: int, later: int) -> str | None:
        return self._fields.value(field, start, later)


def _annotated(model: PipelineModel, text: str, split: ShortText) -> Annotated:
    words, starts, offsets = split
    batch = from_sentences([words[first:end] for first, end in pairwise(offsets)])
    firsts = np.array(starts, np.int64)
    tokens = Tokens(firsts, firsts + np.array(list(map(len, words)), np.int64))
    layers = model.layers(model.respelled(batch), tokens, with_probabilities=model.probabilities)
    return model.annotated(Raw.of([text]), tokens, batch, layers)


class ShortDocument(Document):
    """Its taggers run when their labels are first asked for. Whatever they decline goes the general way."""

    def __init__(
        self, _pipeline: ShortPipeline, _text: str, _split: ShortText, _spelled: list[str]
    ) -> None:
        self.text = _text
        self._pipeline = _pipeline
        self._split = _split
        self._spelled = _spelled
        self._start = self._first = 0
        self._last = len(_spelled)

    @cached_property
    def _source(self) -> Annotated:  # type: ignore[override]
        return _annotated(self._pipeline.model, self.text, self._split)

    def __reduce__(self) -> tuple[Any, ...]:
        return Document, (self._source, self.text, 0, 0, self._last)

    def _labels(self, tagger: TagsSentence) -> list[str] | None:
        offsets = self._split[2]
        if len(offsets) == 2:
            return tagger.tag(self._spelled)
        labels = []
        for first, end in pairwise(offsets):
            if (found := tagger.tag(self._spelled[first:end])) is None:
                return None
            labels += found
        return labels

    @cached_property
    def tokens(self) -> list[Token]:
        pipeline = self._pipeline
        labels = {}
        for name, tagger in pipeline.taggers.items():
            if (found := self._labels(tagger)) is None:
                return super().tokens
            labels[name] = found
        fields = (
            _LaterFields(pipeline, self.text, self._split) if pipeline.model.morphology else None
        )
        return make_tokens(Token, self._split[0], self._split[1], labels, fields)

    @property
    def sentences(self) -> list[list[Token]]:
        return [self.tokens[first:end] for first, end in pairwise(self._split[2])]

    @cached_property
    def entities(self) -> list[Entity]:
        pipeline = self._pipeline
        if not (pipeline.model.entities or pipeline.model.entity_types):
            return []
        labels = self._labels(pipeline.entity_tagger) if pipeline.entity_tagger else None
        if labels is None:
            return super().entities
        return make_entities(Entity, self.text, *self._split, labels, pipeline.meanings)
