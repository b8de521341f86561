"""The stage that merges the spans of several finders."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fasttag.corpus import Column
from fasttag.corpus.spans import Spans, encode
from fasttag.helpers import offsets_of, ranges
from fasttag.pipeline.annotations import Annotations, Labelling
from fasttag.pipeline.stages.base import Parts, Stage


@dataclass(frozen=True, kw_only=True)
class MergeStage(Stage):
    """Of two spans that overlap, the earlier finder's stays."""

    kind: str = "merge"

    @classmethod
    def for_parts(cls, parts: Parts) -> Iterator[Stage]:
        return (cls(writes=layer, reads=finders) for layer, finders in parts.finders.items())

    def run(self, annotations: Annotations) -> Labelling:
        finder_of = np.full(annotations.batch.token_count, -1)  # whose span has each token
        kept, probabilities = [], []
        for number, layer in enumerate(self.reads):
            spans = annotations.spans(layer)
            taken_before = offsets_of(finder_of >= 0)
            is_free = taken_before[spans.starts] == taken_before[spans.ends]
            known = annotations[layer].span_probabilities
            probabilities.append(
                np.full(is_free.sum(), np.nan) if known is None else known[is_free]
            )
            kept.append(spans.where(is_free))
            finder_of[ranges(kept[-1].starts, kept[-1].ends)[1]] = number

        starts = np.concatenate([spans.starts for spans in kept])
        ends = np.concatenate([spans.ends for spans in kept])
        order = np.argsort(starts)
        merged = Spans(starts, ends, Column.concatenate([x.types for x in kept])).where(order)
        # Only the last finder is asked for its confidence. It has no say in the others' spans.
        confidence = annotations[self.reads[-1]].confidence
        if confidence is not None:
            confidence = np.where((finder_of >= 0) & (finder_of < len(kept) - 1), 1, confidence)
        labels = encode(merged, annotations.batch.offsets, "BIO")
        return Labelling(labels, np.concatenate(probabilities)[order], confidence)
