"""A layer as a list for each row of an output, in a form that every format can write."""

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Offsets, ranges
from fasttag.pipeline.annotations import OFFSETS, SENTENCES, SPANS, TOKENS, Annotations, Layer
from fasttag.tokenizing.native import slices_of

PLAIN, PAIR, OBJECT = "plain", "pair", "object"


class Units(NamedTuple):
    """The runs of tokens that are the rows of an output."""

    offsets: Offsets
    origins: Offsets  # from which each counts its characters

    @classmethod
    def texts(cls, annotations: Annotations) -> "Units":
        return cls(annotations.text_offsets(), annotations.raw.offsets[:-1])

    @classmethod
    def sentences(cls, annotations: Annotations) -> "Units":
        offsets = annotations.batch.offsets
        return cls(
            offsets,
            annotations.tokens.starts[offsets[:-1]] if annotations.has_text else offsets[:0],
        )


class Values(NamedTuple):
    offsets: Offsets  # of each row's items
    members: dict[str, Column | Array]  # of an item: strings, whole numbers or probabilities
    shape: str = PLAIN  # whether an item is its one member, a list of two, or an object

    @classmethod
    def plain(cls, values: Column | Array, units: Units) -> "Values":
        return cls(units.offsets, {"": values})


def values_of(annotations: Annotations, layer: Layer, units: Units) -> Values:
    if layer.kind == SPANS:
        return _spans(annotations, layer, units)
    if layer not in (OFFSETS, SENTENCES):
        words = annotations.batch.words
        return Values.plain(words if layer == TOKENS else annotations[layer].labels, units)
    if not annotations.has_text:
        raise FasttagError(f"this input is tokenised already, so it has no {layer.name} to give")
    starts, ends = annotations.token_edges(*units)
    if layer == OFFSETS:
        return Values(units.offsets, {"start": starts, "end": ends}, PAIR)
    sentences = annotations.batch.offsets
    edges = {"start": starts[sentences[:-1]], "end": ends[sentences[1:] - 1]}
    return Values(np.searchsorted(sentences, units.offsets), dict(edges), PAIR)


def _spans(annotations: Annotations, layer: Layer, units: Units) -> Values:
    """Among given tokens, their starts and ends count those."""
    spans = annotations.spans(layer)
    offsets = np.searchsorted(spans.starts, units.offsets)
    if annotations.has_text:
        starts, ends = annotations.characters_of(spans)
        texts, origins = slices_of(annotations.raw, starts, ends), units.origins
    else:
        starts, ends, origins = spans.starts, spans.ends, units.offsets[:-1]
        borders, tokens = ranges(starts, ends)
        ids, words = annotations.batch.words
        texts = words.joined(ids[tokens], borders, b" ")
    shifts = np.repeat(origins, np.diff(offsets))
    members: dict[str, Column | Array] = {"type": spans.types}
    members |= {"start": starts - shifts, "end": ends - shifts, "text": Column.of_each(texts)}
    if (probabilities := annotations[layer].span_probabilities) is not None:
        members["probability"] = probabilities
    return Values(offsets, members, OBJECT)
