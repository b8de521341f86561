"""A pipeline's results as Python lists, from which documents and tokens are made."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fasttag.helpers import cached_property
from fasttag.pipeline._objects import EntityMaker
from fasttag.pipeline.annotations import FIELD, TAGS, Annotations, Layer
from fasttag.taggers.entities import Entity
from fasttag.tokenizing.tokenizer import ShortText


class Contents(NamedTuple):
    """The layers that a pipeline's documents have."""

    layers: list[Layer]
    tags: list[Layer]
    fields: dict[str, Layer]

    @classmethod
    def of(cls, layers: Iterable[Layer]) -> Contents:
        every = list(layers)
        tags = [layer for layer in every if layer.kind == TAGS]
        return cls(every, tags, {layer.name: layer for layer in every if layer.kind == FIELD})


class TextLists:
    """For one text or many. This class holds them ready, and its subclasses make them on demand."""

    contents: Contents
    split: ShortText  # with starts and ends counted in each token's own text
    known_labels: dict[Layer, list[str]]
    known_spans: dict[Layer, list[Entity]]

    def labels(self, layer: Layer) -> list[str]:
        return self.known_labels[layer]

    def spans(self, layer: Layer, text: str, origin: int) -> list[Entity]:
        """Of the text that starts at this character among all."""
        return list(self.known_spans[layer])


class BatchLists(TextLists):
    def __init__(self, annotations: Annotations, contents: Contents) -> None:
        self.contents = contents
        self.known_labels = {}
        self._annotations = annotations
        self._span_makers: dict[Layer, Callable[[str, int], list[Entity]]] = {}

    @cached_property
    def split(self) -> ShortText:  # type: ignore[override]
        found = self._annotations
        starts, ends = found.token_edges(found.text_offsets(), found.raw.offsets[:-1])
        offsets = found.batch.offsets
        return found.batch.words.to_list(), starts.tolist(), ends.tolist(), offsets.tolist()

    def labels(self, layer: Layer) -> list[str]:
        if layer not in self.known_labels:
            self.known_labels[layer] = self._annotations[layer].labels.to_list()
        return self.known_labels[layer]

    def spans(self, layer: Layer, text: str, origin: int) -> list[Entity]:
        if layer not in self._span_makers:
            spans = self._annotations.spans(layer)
            edges = self._annotations.characters_of(spans)
            probabilities = self._annotations[layer].span_probabilities
            self._span_makers[layer] = EntityMaker(
                Entity, *edges, spans.types.to_list(), probabilities
            )
        return self._span_makers[layer](text, origin)


class TokenFields(NamedTuple):
    """The lemmas and features of the tokens [first, end), which all those tokens refer to."""

    lists: TextLists
    first: int
    end: int

    def value(self, field: str, start: int, later: int) -> str | None:
        """`later` counts the earlier words that have the same start."""
        lists, first, end = self
        if (layer := lists.contents.fields.get(field)) is None:
            return None
        return lists.labels(layer)[bisect_left(lists.split[1], start, first, end) + later]
