"""A tagger for one of the fields that a morphology fills."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from fasttag.corpus import Batch, Vocabulary
from fasttag.corpus.sentences import is_short_and_plain
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import file_of, get_inner
from fasttag.helpers import Ids
from fasttag.morphology.analysis import Analysis, Morphology
from fasttag.ranking.native import WordTable
from fasttag.taggers import Tagger
from fasttag.taggers.model import Model, Schema
from fasttag.taggers.training import Training
from fasttag.tokenizing.preparation import Preparation, as_seen


@dataclass(frozen=True, eq=False)
class FieldModel(Model):
    schema: Schema
    morphology: Morphology

    @classmethod
    def of(cls, morphology: Morphology, field: str, words: Vocabulary) -> FieldModel:
        """`words` are those that training saw."""
        fits = field in morphology.fills and field != "lemma" and not morphology.reads
        require(fits, f"it has no tagger for {field}")
        labels = morphology.analyser.values_of(field)
        schema = Schema("field", {}, labels, words, label_name=field, known_unit="word")
        return cls(schema, morphology)

    @property
    def field(self) -> str:
        return str(self.schema.label_name)

    def label(self, batch: Batch) -> Ids:
        table = WordTable(*as_seen(batch.words))
        analysis = Analysis(self.morphology.analyser, table, batch.offsets, {})
        return analysis[self.field].ids

    @property
    def sentence_tagger(self) -> FieldModel:
        return self

    def tag(self, tokens: Any) -> list[str] | None:
        if not (is_short_and_plain(tokens) and Preparation().leaves_unchanged(" ".join(tokens))):
            return None
        analysis = Analysis.of_lists(self.morphology.analyser, tokens, [0, len(tokens)], {})
        return analysis[self.field].to_list()

    def write_to(self, file: ModelFile) -> None:
        file.put_model("morphology", file_of(self.morphology))

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> FieldModel:
        morphology = get_inner(file, "morphology", Morphology)
        return cls.of(morphology, str(schema.label_name), schema.words)


@dataclass(kw_only=True, eq=False)
class FieldTagger(Tagger[FieldModel]):
    """The UPOS or XPOS tagger of a pipeline that `Pipeline.train` made."""

    _kind = "field"
    _read_model = FieldModel.read_from

    def _train(self, training: Training) -> FieldModel:
        raise FasttagError("this tagger is trained with its whole pipeline: call Pipeline.train")


def field_of(model: Model, morphology: Morphology | None) -> str | None:
    """The field that the model reads off this very morphology, if it does."""
    return model.field if isinstance(model, FieldModel) and model.morphology is morphology else None
