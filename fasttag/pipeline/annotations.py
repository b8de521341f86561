"""The one shape of a pipeline's results: the tokens of many texts, and named layers over them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column
from fasttag.corpus.spans import Spans, decode
from fasttag.helpers import Array, Doubles, Offsets
from fasttag.tokenizing.raw import Raw, Tokens

# The kinds of layer: a token's `tags`, a field of its morphology, and spans of tokens.
TAGS, FIELD, SPANS = "tags", "field", "spans"
SPLIT = "split"  # what the splitter gives; it needs no stage, but is asked for like a layer


class Layer(NamedTuple):
    name: str
    kind: str = TAGS


ENTITIES = Layer("entities", SPANS)
TOKENS, OFFSETS, SENTENCES = (Layer(x, SPLIT) for x in ("tokens", "offsets", "sentences"))
NO_TEXT = Raw.of([])


class Labelling(NamedTuple):
    """What a layer holds. Spans are marked by labels too, such as B-PER."""

    labels: Column
    span_probabilities: Doubles | None = None  # NaN for a span that has none
    confidence: Array | None = None  # each label's probability


@dataclass(eq=False)
class Annotations:
    """`annotations[layer]` runs the layer's stage, the first time that it is asked for."""

    raw: Raw  # NO_TEXT if the tokens were given
    tokens: Tokens
    batch: Batch  # the words and sentences; each text is a document
    respelled: Batch  # as models must see it, such as with traditional characters simplified
    layers: Sequence[Layer]  # those that were asked for
    compute: Callable[[Layer, Annotations], Labelling]
    characters_before: int = 0  # in the file, if the text is a part of one
    shared: dict[Any, Any] = field(default_factory=dict)  # work that several stages need
    _labellings: dict[Layer, Labelling] = field(default_factory=dict)

    def __getitem__(self, layer: Layer) -> Labelling:
        if layer not in self._labellings:
            self._labellings[layer] = self.compute(layer, self)
        return self._labellings[layer]

    @property
    def has_text(self) -> bool:
        return self.raw is not NO_TEXT

    def with_spacing(self, batch: Batch) -> Batch:
        """For one with these tokens. Tokens that were given have no known spacing."""
        return replace(batch, touches_next=self.tokens.touch_next()) if self.has_text else batch

    def spans(self, layer: Layer) -> Spans:
        return decode(self[layer].labels, self.batch.offsets)

    def characters_of(self, spans: Spans) -> tuple[Offsets, Offsets]:
        """Their starts and ends in the raw text."""
        return self.tokens.starts[spans.starts], self.tokens.ends[spans.ends - 1]

    def text_offsets(self) -> Offsets:
        """Each text's first token, and the end. Given tokens have a text for each sentence."""
        if not self.has_text:
            return self.batch.offsets
        return np.searchsorted(self.tokens.starts, self.raw.offsets).astype(np.int64)

    def token_edges(self, offsets: Offsets, origins: Offsets) -> tuple[Offsets, Offsets]:
        """The starts and ends, with each run of tokens between `offsets` counted from its origin."""
        shifts = np.repeat(origins, np.diff(offsets))
        return self.tokens.starts - shifts, self.tokens.ends - shifts
