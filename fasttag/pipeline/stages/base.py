"""What every stage of a pipeline provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol, TypeAlias

from fasttag.corpus import Batch
from fasttag.morphology.analysis import Morphology
from fasttag.pipeline.annotations import Annotations, Labelling, Layer
from fasttag.taggers.model import Model


class Parts(NamedTuple):
    """A pipeline's arguments, by the layer that each is to write."""

    models: dict[Layer, Model]  # the taggers come first
    tag_types: dict[Layer, Mapping[str, str]]  # types of span, by the first tagger's labels
    finders: dict[Layer, list[Layer]]  # the layers that are to be merged into one
    morphology: Morphology | None
    probabilities: bool
    whole_documents: bool

    @property
    def has_words(self) -> bool:
        """The tokens are characters if all the models were trained on those."""
        return not self.models or any(x.schema.unit == "word" for x in self.models.values())


class OneText(Protocol):
    respelled: list[str]
    sentence_offsets: list[int]
    shared: dict[Any, Any]

    def labels(self, layer: Layer) -> list[str]: ...


# Gives the labels or, for a layer of spans, a list of FoundSpan. None leaves the text to `run`.
RunOnOneText: TypeAlias = Callable[[OneText], list[Any] | None]


@dataclass(frozen=True, kw_only=True)
class Stage(ABC):
    """It computes one layer, from the words and from the layers that it reads."""

    kind: str  # as `info` shows it
    writes: Layer
    reads: Sequence[Layer] = ()
    is_listed: bool = True  # whether outputs have its layer unasked
    model: Model | None = None

    @classmethod
    @abstractmethod
    def for_parts(cls, parts: Parts) -> Iterator[Stage]:
        """The stages of this kind that a pipeline has."""

    @abstractmethod
    def run(self, annotations: Annotations) -> Labelling: ...

    def for_one_text(self) -> RunOnOneText | None:
        """The same for one short text, on lists, if this stage has such a form."""
        return None

    def inputs(self, annotations: Annotations) -> Batch:
        """The words, with the layers that it reads as further columns."""
        batch = annotations.respelled
        if self.model and self.model.reads_spacing:
            batch = annotations.with_spacing(batch)
        if not self.reads:
            return batch
        return replace(batch, columns=(batch.words, *(annotations[x].labels for x in self.reads)))
