"""The stage that runs a tagger, of tokens or of spans."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, cast

from fasttag.corpus import Column
from fasttag.lattice import Beam
from fasttag.morphology.field_tagger import field_of
from fasttag.pipeline.annotations import SPANS, Annotations, Labelling, Layer
from fasttag.pipeline.stages.base import OneText, Parts, RunOnOneText, Stage
from fasttag.pipeline.stages.columns import layers_for_columns
from fasttag.taggers.by_character import SpansByCharacter, labels_by_character
from fasttag.taggers.decoding import Search
from fasttag.taggers.model import Model, TagsSentence
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.taggers.sentence_spans import FindsSpans, FoundSpan


@dataclass(frozen=True, kw_only=True)
class TaggerStage(Stage):
    model: Model
    cuts_words: bool = False  # whether the model reads characters, although the tokens are words
    probabilities: bool = False  # of its spans
    # These two need a ScoringModel.
    beam: Beam | None = None
    confidence: bool = False

    @classmethod
    def for_parts(cls, parts: Parts) -> Iterator[Stage]:
        for layer, model in parts.models.items():
            if not field_of(model, parts.morphology):
                yield cls.for_model(layer, parts)

    @classmethod
    def for_model(cls, layer: Layer, parts: Parts) -> TaggerStage:
        model = parts.models[layer]
        return cls(
            kind=model.schema.kind,
            writes=layer,
            reads=layers_for_columns(layer, parts),
            model=model,
            cuts_words=parts.has_words and model.schema.unit != "word",
            probabilities=parts.probabilities and layer.kind == SPANS,
        )

    def run(self, annotations: Annotations) -> Labelling:
        batch = self.model.inputs(self.inputs(annotations))
        if self.cuts_words:
            return Labelling(*labels_by_character(self.model, batch, self.probabilities))
        if not (self.beam or self.confidence):
            return Labelling(*self.model.span_labels(batch, self.probabilities))
        decoding = cast(ScoringModel, self.model).decode(batch, Search(self.beam))
        if not self.confidence:
            return Labelling(Column(decoding.best(), self.model.schema.labels))
        ids, confidence = decoding.best_with_confidence()
        return Labelling(Column(ids, self.model.schema.labels), confidence=confidence)

    def for_one_text(self) -> RunOnOneText | None:
        schema = self.model.schema
        if self.model.document_readers or self.model.reads_spacing:
            return None
        if self.writes.kind != SPANS:
            tagger = None if self.cuts_words else self.model.sentence_tagger
            return partial(self._labels, tagger) if tagger else None
        finder = self.model.sentence_spans(self.probabilities)
        if finder and self.cuts_words:
            if self.reads or schema.scheme in (None, "IO"):  # IO cannot keep grown spans apart
                return None
            finder = SpansByCharacter(finder, schema.unit)
        return partial(self._spans, finder) if finder else None

    def _tokens(self, text: OneText) -> list[Any]:
        return list(zip(text.respelled, *map(text.labels, self.reads), strict=True))

    def _labels(self, tagger: TagsSentence, text: OneText) -> list[str] | None:
        tokens = self._tokens(text) if self.reads else text.respelled
        if len(text.sentence_offsets) == 2:
            return tagger.tag(tokens)
        labels = []
        for first, end in pairwise(text.sentence_offsets):
            if (found := tagger.tag(tokens[first:end])) is None:
                return None
            labels += found
        return labels

    def _spans(self, finder: FindsSpans, text: OneText) -> list[FoundSpan] | None:
        tokens = self._tokens(text) if self.reads else text.respelled
        if len(text.sentence_offsets) == 2:
            return finder.spans(tokens)
        spans = []
        for first, end in pairwise(text.sentence_offsets):
            if (found := finder.spans(tokens[first:end])) is None:
                return None
            for kind, start, stop, probability in found:
                spans.append((kind, first + start, first + stop, probability))
        return spans
