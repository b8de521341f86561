"""A pipeline's way with one short text: native calls on lists, and no arrays or threads."""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fasttag.corpus import from_sentences
from fasttag.morphology.analysis import Morphology
from fasttag.morphology.field_tagger import field_of
from fasttag.taggers.entities import Entity
from fasttag.taggers.model import TagsSentence
from fasttag.taggers.sentence_spans import FindsSpans
from fasttag.text._short_text import make_tokens
from fasttag.text.by_character import SpansByCharacter
from fasttag.text.document import Annotated, Document
from fasttag.text.learned_tokenizer import LearnedTokenizer
from fasttag.text.pipeline_model import PipelineModel
from fasttag.text.raw import Raw, Tokens
from fasttag.text.token import Token
from fasttag.text.tokenizer import SHORT_CHARACTERS, ShortText, Splitter


def _entity_finder(model: PipelineModel) -> FindsSpans | None:
    entities = model.entities
    if not entities or entities.document_readers:
        return None
    finder = entities.sentence_spans(model.probabilities)
    if not (finder and model.cuts_words_for(entities)):
        return finder
    # IO cannot keep two spans apart once they have grown together.
    keeps_spans_apart = entities.schema.scheme not in (None, "IO")
    return SpansByCharacter(finder, entities.schema.unit) if keeps_spans_apart else None


class ShortPipeline:
    def __init__(self, model: PipelineModel) -> None:
        self.model = model
        self.entity_finder = _entity_finder(model)
        # By the taggers' names: either a tagger of sentences, or a field of the morphology.
        self.sources: dict[str, TagsSentence | str] = {}
        for name, tagger in model.taggers.items():
            is_usable = not (model.cuts_words_for(tagger) or tagger.document_readers)
            if is_usable and (
                source := field_of(tagger, model.morphology) or tagger.sentence_tagger
            ):
                self.sources[name] = source
        has_all = len(self.sources) == len(model.taggers)
        self._splitter = (
            model.splitter if has_all and isinstance(model.splitter, Splitter) else None
        )

    def document(self, text: str) -> Document:
        if self._splitter and type(text) is str and len(text) <= SHORT_CHARACTERS:
            split = self._splitter._split_short(text)
            if split:
                return ShortDocument(self, text, split, self._splitter._words_for_taggers(split[0]))
        return next(self.model.annotate([text]).documents())


class _Fields:
    """A short text's lemmas and features, which are worked out when one is first asked for."""

    def __init__(
        self, morphology: Morphology, words: list[str], split: ShortText, tags: dict[str, list[str]]
    ) -> None:
        self._morphology = morphology
        self._words = words
        _, self._starts, _, self._offsets = split
        self._tags = tags

    @cached_property
    def by_field(self) -> dict[str, list[str]]:
        analyser = self._morphology.analyser
        return dict(analyser.fields_of_short_text(self._words, self._offsets, self._tags))

    def value(self, field: str, start: int, later: int) -> str | None:
        if field not in self._morphology.fills:
            return None
        return self.by_field[field][bisect_left(self._starts, start) + later]


def _annotated(model: PipelineModel, text: str, split: ShortText) -> Annotated:
    if isinstance(model.splitter, LearnedTokenizer):
        return model.annotate([text])
    # The text is not cut again, since a segmenter's dictionary may have changed.
    words, starts, ends, offsets = split
    batch = from_sentences([words[first:end] for first, end in pairwise(offsets)])
    tokens = Tokens(np.array(starts, np.int64), np.array(ends, np.int64))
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
        offsets = self._split[3]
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
        labels: dict[str, list[str]] = {}
        morphology = self._pipeline.model.morphology
        fields = morphology and _Fields(morphology, self._spelled, self._split, labels)
        for name, source in self._pipeline.sources.items():
            if isinstance(source, str):
                assert fields
                labels[name] = fields.by_field[source]
            elif (found := self._labels(source)) is None:
                return super().tokens
            else:
                labels[name] = found
        words, starts, ends, _ = self._split
        return make_tokens(Token, words, starts, ends, labels, fields)

    @property
    def sentences(self) -> list[list[Token]]:
        return [self.tokens[first:end] for first, end in pairwise(self._split[3])]

    @cached_property
    def entities(self) -> list[Entity]:
        pipeline = self._pipeline
        if not pipeline.entity_finder:
            return (
                super().entities if pipeline.model.entities or pipeline.model.entity_types else []
            )
        _, starts, ends, offsets = self._split
        entities = []
        for first, last in pairwise(offsets):
            spans = pipeline.entity_finder.spans(self._spelled[first:last])
            if spans is None:
                return super().entities
            for kind, first_token, end_token, probability in spans:
                start, end = starts[first + first_token], ends[first + end_token - 1]
                entities.append(Entity(kind, start, end, self.text[start:end], probability))
        return entities
