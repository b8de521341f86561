"""The stage that finds entities with the whole document in view."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import numpy as np

from fasttag.corpus.spans import decode, types_of
from fasttag.helpers import ranges
from fasttag.pipeline._objects import has_dispute
from fasttag.pipeline.annotations import ENTITIES, Annotations, Labelling
from fasttag.pipeline.mentions import are_persons, revised
from fasttag.pipeline.stages.base import OneText, Parts, RunOnOneText, Stage
from fasttag.pipeline.stages.tagging import TaggerStage
from fasttag.taggers.scoring_model import ScoringModel


@dataclass(frozen=True, kw_only=True)
class DocumentStage(TaggerStage):
    """It takes the place of a tagger's stage, and revises that tagger's spans."""

    @classmethod
    def for_parts(cls, parts: Parts) -> Iterator[Stage]:
        if not parts.whole_documents:
            return
        finders = parts.finders.get(ENTITIES, [ENTITIES])
        for layer in (x for x in finders if x in parts.models):
            stage, model = cls.for_model(layer, parts), parts.models[layer]
            # IO labels cannot keep a new span apart from its neighbour.
            has_borders = model.schema.scheme not in (None, "IO")
            if isinstance(model, ScoringModel) and has_borders and not stage.cuts_words:
                yield replace(stage, kind=f"{stage.kind} on whole documents")

    def run(self, annotations: Annotations) -> Labelling:
        labelling = super().run(annotations)
        batch = self.model.inputs(self.inputs(annotations))
        spans = decode(labelling.labels, batch.offsets)
        if not (revision := revised(cast(ScoringModel, self.model), batch, spans)):
            return labelling
        _, probabilities, confidence = labelling
        is_new = revision.origins < 0
        if probabilities is not None:
            probabilities = np.where(
                is_new, revision.probabilities, probabilities[revision.origins]
            )
        if confidence is not None:
            for changed, values in (
                (revision.spans.where(is_new), revision.probabilities[is_new]),
                (revision.dropped, revision.dropped_probabilities),
            ):
                offsets, tokens = ranges(changed.starts, changed.ends)
                confidence[tokens] = np.repeat(values, np.diff(offsets))
        return Labelling(self.model.encoded(revision.spans, batch), probabilities, confidence)

    def for_one_text(self) -> RunOnOneText | None:
        if not (find := super().for_one_text()):
            return None
        types = types_of(self.model.schema.labels)
        type_ids = {name: number for number, name in enumerate(types)}
        return partial(_unless_disputed, find, type_ids, are_persons(types).view(np.uint8))


def _unless_disputed(
    find: RunOnOneText, type_ids: dict[str, int], is_person: Any, text: OneText
) -> list[Any] | None:
    spans = find(text)
    if spans and has_dispute(text.respelled, text.sentence_offsets, spans, type_ids, is_person):
        return None
    return spans
