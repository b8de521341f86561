"""The stage that gives one field of a morphology, such as the lemmas."""

from collections.abc import Iterator
from dataclasses import dataclass

from fasttag.morphology.analysis import Analysis, Morphology
from fasttag.morphology.field_tagger import field_of
from fasttag.pipeline.annotations import FIELD, Annotations, Labelling, Layer
from fasttag.pipeline.stages.base import OneText, Parts, RunOnOneText, Stage
from fasttag.ranking.native import WordTable
from fasttag.tokenizing.preparation import as_seen


@dataclass(frozen=True, kw_only=True)
class MorphologyStage(Stage):
    """All the stages of one morphology work on one Analysis."""

    kind: str = "morphology"
    morphology: Morphology
    field: str

    @classmethod
    def for_parts(cls, parts: Parts) -> Iterator[Stage]:
        if not (morphology := parts.morphology):
            return
        tagged = set()
        for layer, model in parts.models.items():
            if field := field_of(model, morphology):
                tagged.add((layer.name, field))
                yield cls(writes=layer, model=model, morphology=morphology, field=field)
        reads = [Layer(name) for name in morphology.reads]
        for field in (x for x in morphology.fills if (x, x) not in tagged):
            yield cls(
                writes=Layer(field, FIELD),
                reads=reads,
                is_listed=not reads,  # a treebank's belong in every output, as its tags do
                morphology=morphology,
                field=field,
            )

    def run(self, annotations: Annotations) -> Labelling:
        if (analysis := annotations.shared.get(self.morphology)) is None:
            tags = {layer.name: annotations[layer].labels for layer in self.reads}
            batch = annotations.respelled
            described = annotations.tokens.described
            table = WordTable(*(batch.words if described else as_seen(batch.words)), described)
            analysis = Analysis(self.morphology.analyser, table, batch.offsets, tags)
            annotations.shared[self.morphology] = analysis
        return Labelling(analysis[self.field])

    def for_one_text(self) -> RunOnOneText:
        return self._labels

    def _labels(self, text: OneText) -> list[str]:
        if (analysis := text.shared.get(self.morphology)) is None:
            tags = {layer.name: text.labels(layer) for layer in self.reads}
            analyser = self.morphology.analyser
            analysis = Analysis.of_lists(analyser, text.respelled, text.sentence_offsets, tags)
            text.shared[self.morphology] = analysis
        return analysis[self.field].to_list()
