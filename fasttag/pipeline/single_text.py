"""A pipeline's way with one short text: native calls on lists, and no arrays or threads."""

from __future__ import annotations

from typing import Any

import numpy as np

from fasttag.corpus import Batch, Column
from fasttag.helpers import cached_property
from fasttag.pipeline.annotations import SPANS, Layer
from fasttag.pipeline.document import Document, documents_of
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.text_lists import BatchLists, Contents, TextLists
from fasttag.taggers.entities import Entity
from fasttag.tokenizing.raw import Raw, Tokens
from fasttag.tokenizing.tokenizer import ShortText


class SingleTextPipeline:
    def __init__(self, model: PipelineModel) -> None:
        self.model = model
        self.contents = Contents.of(model.named_layers)
        self.runs = {layer: stage.for_one_text() for layer, stage in model.stages.items()}

    def document(self, text: str, is_html: bool = False) -> Document:
        if not is_html and (split := self.model.splits.split_short(text)):
            return Document(text, SingleText(self, text, split), 0, len(split[0]))
        return next(documents_of(self.model, self.model.annotate([text], is_html)))


class SingleText(TextLists):
    """A stage runs when its layer is first asked for. Whatever it declines goes the general way."""

    def __init__(self, pipeline: SingleTextPipeline, text: str, split: ShortText) -> None:
        self.contents = pipeline.contents
        self.split = split
        self.respelled, _, _, self.sentence_offsets = split
        if self.respelled and (table := pipeline.model.splits.translation):
            self.respelled = "\n".join(self.respelled).translate(table).split("\n")
        self.known_labels = {}
        self.shared: dict[Any, Any] = {}
        self._pipeline = pipeline
        self._text = text

    @cached_property
    def _general(self) -> BatchLists:
        # The text is not cut again, since a segmenter's dictionary may have changed.
        starts, ends, offsets = (np.array(x, np.int64) for x in self.split[1:])
        documents = np.zeros(len(offsets) - 1, np.int32)
        batch = Batch((Column.from_list(self.split[0]),), offsets, documents=documents)
        tokens = Tokens(starts, ends)
        annotations = self._pipeline.model.annotate_tokens(batch, tokens, Raw.of([self._text]))
        return BatchLists(annotations, self.contents)

    def labels(self, layer: Layer) -> list[str]:
        if (labels := self.known_labels.get(layer)) is None:
            run = self._pipeline.runs[layer]
            if not run or layer.kind == SPANS or (labels := run(self)) is None:
                labels = self._general.labels(layer)
            self.known_labels[layer] = labels
        return labels

    def spans(self, layer: Layer, text: str, origin: int) -> list[Entity]:
        run = self._pipeline.runs[layer]
        if not run or (spans := run(self)) is None:
            return self._general.spans(layer, text, origin)
        _, starts, ends, _ = self.split
        entities = []
        for kind, first_token, end_token, probability in spans:
            start, end = starts[first_token], ends[end_token - 1]
            entities.append(Entity(kind, start, end, text[start:end], probability))
        return entities
