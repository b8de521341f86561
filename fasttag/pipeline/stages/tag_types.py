"""The stage that makes spans of the tokens that have certain tags."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.spans import Spans, encode
from fasttag.errors import FasttagError
from fasttag.pipeline.annotations import TAGS, Annotations, Labelling
from fasttag.pipeline.stages.base import Parts, Stage


@dataclass(frozen=True, kw_only=True)
class TagTypeStage(Stage):
    kind: str = "tag types"
    types: Mapping[str, str]  # by tag

    @classmethod
    def for_parts(cls, parts: Parts) -> Iterator[Stage]:
        first = [layer for layer in parts.models if layer.kind == TAGS][:1]
        for layer, types in parts.tag_types.items():
            if not (first and all(isinstance(x, str) for x in types.values())):
                raise FasttagError(f"{layer.name} must map labels of the first tagger to types")
            yield cls(writes=layer, reads=first, types=types)

    def run(self, annotations: Annotations) -> Labelling:
        """A name of one character joins the next of its type, as a Chinese family name does."""
        tags, _, confidence = annotations[self.reads[0]]
        tokens, offsets = annotations.tokens, annotations.batch.offsets
        names = Vocabulary(sorted(set(self.types.values())))
        kinds = names.find_all(Strings(self.types.get(x, "") for x in tags.vocabulary))[tags.ids]
        joins = np.zeros(len(kinds) + 1, bool)
        joins[1:-1] = (np.diff(kinds) == 0) & (tokens.ends - tokens.starts == 1)[:-1]
        joins[offsets] = False
        starts, lasts = (np.flatnonzero(~x & (kinds >= 0)) for x in (joins[:-1], joins[1:]))
        spans = Spans(starts, lasts + 1, Column(kinds[starts], names))
        return Labelling(encode(spans, offsets, "BIO"), confidence=confidence)
