"""A frozen pipeline: a splitter and its stages."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.features.scoring import sharing_caches
from fasttag.helpers import Array, Ids, Mask
from fasttag.pipeline.annotations import (
    FIELD,
    NO_TEXT,
    OFFSETS,
    SENTENCES,
    SPANS,
    TAGS,
    TOKENS,
    Annotations,
    Labelling,
    Layer,
)
from fasttag.pipeline.stages import STAGES
from fasttag.pipeline.stages.base import Parts, Stage
from fasttag.pipeline.stages.documents import DocumentStage
from fasttag.pipeline.stages.tagging import TaggerStage
from fasttag.strings.codes import translated
from fasttag.strings.native import intern_spans
from fasttag.taggers.block_tagging import BlockTagging
from fasttag.taggers.model import Model
from fasttag.tokenizing.fixed_units import characters
from fasttag.tokenizing.raw import Raw, Texts, Tokens
from fasttag.tokenizing.tokenizer import Splits, Tokenizer, splits_of


def field_names(fields: str | Iterable[str]) -> list[str]:
    """One str may hold several, separated by commas."""
    if isinstance(fields, str):
        return [name.strip() for name in fields.split(",") if name.strip()]
    return list(fields)


@dataclass(frozen=True)
class PipelineModel:
    splits: Splits
    stages: Mapping[Layer, Stage] = field(default_factory=dict)  # by the layer that each writes
    layers: Sequence[Layer] = ()  # those that are asked for
    fields: Sequence[Layer] = ()  # if the user has named them: the same, with those of the splitter

    @classmethod
    def of(cls, splits: Splits, parts: Parts, named: Sequence[Layer]) -> PipelineModel:
        """`named` has the layers that the user named, in the user's order."""
        made = {stage.writes: stage for kind in STAGES for stage in kind.for_parts(parts)}
        order = sorted([*named, *made], key=lambda x: [TAGS, FIELD, SPANS].index(x.kind))
        stages = {layer: made[layer] for layer in order}
        for finder in (x for finders in parts.finders.values() for x in finders):
            stages[finder] = replace(stages[finder], is_listed=False)
        if not parts.has_words:
            units = characters(all(x.schema.unit == "ideograph" for x in parts.models.values()))
            splits = units._replace(preparation=splits.preparation)
        model = cls(splits, stages, [layer for layer, x in stages.items() if x.is_listed])
        model.stages_in_order()  # refuses a stage that cannot run
        return model

    @classmethod
    def for_tokens(cls, model: Model, cuts_words: bool = False) -> PipelineModel:
        """For tokens that come with all the columns that the model reads."""
        layer = Layer("tags")
        stage = TaggerStage(
            kind=model.schema.kind, writes=layer, model=model, cuts_words=cuts_words
        )
        return cls(splits_of(Tokenizer()), {layer: stage}, [layer])

    def stages_in_order(self) -> list[Stage]:
        """Each comes after those whose layers it reads."""
        for stage in self.stages.values():
            if missing := [layer.name for layer in stage.reads if layer not in self.stages]:
                raise FasttagError(
                    f"{stage.writes.name}: the {stage.kind} reads the labels of a tagger named "
                    f"{' and of one named '.join(missing)}, which this pipeline lacks"
                )
        sorter = TopologicalSorter({layer: x.reads for layer, x in self.stages.items()})
        try:
            return [self.stages[layer] for layer in sorter.static_order()]
        except CycleError as error:
            names = " and ".join(layer.name for layer in error.args[1][1:])
            raise FasttagError(f"{names} each read the other's labels") from None

    @property
    def is_from_treebank(self) -> bool:
        return any(x.kind == "morphology" and x.is_listed for x in self.stages.values())

    @property
    def main_layer(self) -> Layer:
        """The one that gives a token's one label: the first tagger's, or else that of entities."""
        for layer in [*self.layers, *(self.stages if self.fields else ())]:
            if layer.kind != FIELD:
                return layer
        raise FasttagError("this pipeline has no tagger")

    def stage_behind(self, layer: Layer) -> Stage:
        """The one with the model that a layer comes from. Of several finders, it is the last."""
        stage = self.stages[layer]
        return stage if stage.model or not stage.reads else self.stage_behind(stage.reads[-1])

    @property
    def main_stage(self) -> Stage:
        return self.stage_behind(self.main_layer)

    @property
    def main(self) -> Model:
        if (model := self.main_stage.model) is None:
            raise FasttagError("this pipeline has no tagger")
        return model

    def asked_for(self, layers: Iterable[Layer]) -> PipelineModel:
        return replace(self, layers=list(dict.fromkeys(layers)))

    def with_fields(self, names: str | Iterable[str] | None) -> PipelineModel:
        """Asked for just these, if any are named."""
        if names is None:
            return self
        known = [TOKENS, OFFSETS, SENTENCES, *self.named_layers]
        by_name = {layer.name: layer for layer in reversed(known)}
        wanted = list(dict.fromkeys(field_names(names)))
        if not wanted or (unknown := [name for name in wanted if name not in by_name]):
            problem = f"this model has no field {unknown[0]!r}" if wanted else "no field is named"
            raise FasttagError(f"{problem}. Choose from {', '.join(reversed(by_name))}.")
        fields = [by_name[name] for name in wanted]
        return replace(self, layers=[x for x in fields if x in self.stages], fields=fields)

    @property
    def named_layers(self) -> list[Layer]:
        """All but the spans of single finders, which are only there to be merged."""
        return [x for x, stage in self.stages.items() if stage.is_listed or x.kind != SPANS]

    def prepared(self, **options: Any) -> PipelineModel:
        """With these options of its splitter's Preparation."""
        preparation = self.splits.preparation and replace(self.splits.preparation, **options)
        return replace(self, splits=self.splits._replace(preparation=preparation))

    def with_stage(self, stage: Stage) -> PipelineModel:
        return replace(self, stages={**self.stages, stage.writes: stage})

    @property
    def reads_documents(self) -> bool:
        """Whether a sentence's labels can depend on the other sentences of its text."""
        return any(model.document_readers for model in self._needed_models())

    @property
    def compares_mentions(self) -> bool:
        """The same, for the entities of texts and of documents whose borders are marked."""
        return any(isinstance(stage, DocumentStage) for stage in self._needed_stages())

    def _needed_stages(self) -> list[Stage]:
        needed = list(self.layers)
        for layer in needed:
            needed += self.stages[layer].reads
        return [self.stages[layer] for layer in set(needed)]

    def _needed_models(self) -> list[Model]:
        return [stage.model for stage in self._needed_stages() if stage.model]

    @property
    def block_tagging(self) -> BlockTagging | None:
        """The model's, if all that is asked for is its best labels for words as they are spelled."""
        stage = self.stages[self.layers[0]] if len(self.layers) == 1 else None
        if type(stage) is not TaggerStage or stage.cuts_words or stage.beam or stage.confidence:
            return None
        return None if self.splits.translation or stage.reads else stage.model.block_tagging

    def annotate(
        self, texts: Texts, is_html: bool | Mask = False, documents: Ids | None = None
    ) -> Annotations:
        """`documents` has each text's, if some texts belong together."""
        raw = Raw.of(texts)
        html_mask = np.full(len(raw.offsets) - 1, is_html) if np.any(is_html) else None
        tokens, offsets = self.splits.split(raw, html_mask)
        words = tokens.forms or Column(*intern_spans(raw.codes, tokens.starts, tokens.ends))
        owners: Array = np.searchsorted(raw.offsets, tokens.starts[offsets[:-1]], "right")
        owners = owners if documents is None else documents[owners - 1]
        batch = Batch((words,), offsets, documents=owners.astype(np.int32))
        return self.annotate_tokens(batch, tokens, raw)

    def annotate_tokens(
        self, batch: Batch, tokens: Tokens | None = None, raw: Raw = NO_TEXT
    ) -> Annotations:
        """Without `tokens`, the words are taken to follow each other without spaces."""
        tokens = tokens or Tokens.end_to_end(batch.words)
        seen = tokens.seen or batch.words
        if table := self.splits.translation:
            seen = translated(seen, table)
        columns = (seen, *batch.columns[1:])
        respelled = batch if seen is batch.words else replace(batch, columns=columns)
        return Annotations(raw, tokens, batch, respelled, self.layers, self._compute)

    def _compute(self, layer: Layer, annotations: Annotations) -> Labelling:
        with sharing_caches(len(self._needed_models())):
            labelling = self.stages[layer].run(annotations)
        return self.with_user_tags(layer, labelling, annotations.tokens)

    def with_user_tags(self, layer: Layer, labelling: Labelling, tokens: Tokens) -> Labelling:
        """The tags of a segmenter's dictionary replace the first tagger's."""
        if not (tokens.tags and layer.kind == TAGS and layer == next(iter(self.stages))):
            return labelling
        ids, names = labelling.labels.ids.copy(), Vocabulary.of(labelling.labels.vocabulary)
        ids[tokens.tagged] = names.add_all(Strings(tokens.tags))
        if labelling.confidence is not None:
            labelling.confidence[tokens.tagged] = 1
        return labelling._replace(labels=Column(ids, names))
