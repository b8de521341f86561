"""Fills the fields of words step by step, so that each agrees with those before it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_strings, put_strings
from fasttag.formats.conllu import split_label
from fasttag.helpers import Ids, cached_property
from fasttag.morphology.lemmas import Lemmatizer
from fasttag.ranking.native import WordTable
from fasttag.ranking.ranker import Ranker

TAG_FIELDS = ["upos", "xpos", "feats"]
OF_PUNCTUATION = {"upos": "PUNCT", "xpos": "PUNCT", "feats": "_"}


@dataclass(frozen=True, eq=False)
class Step:
    """Its labels hold one or two fields, as NOUN|Case=Acc does."""

    fields: Sequence[str]
    ranker: Ranker

    @cached_property
    def values(self) -> dict[str, Column]:
        """For each field, each label's value."""
        labels = self.ranker.labels
        parts = split_label(Column(labels.find_all(labels), labels), len(self.fields))
        return dict(zip(self.fields, parts, strict=True))

    def table_with(self, table: WordTable, labels: Ids) -> WordTable:
        return table.with_attributes(labels, {field: x.ids for field, x in self.values.items()})


@dataclass(frozen=True, eq=False)
class Analyser:
    given: Mapping[str, Vocabulary]  # the fields that other taggers fill, and their known values
    steps: Sequence[Step]
    lemmatizer: Lemmatizer | None
    skips_punctuation: bool = False  # its treebank had none, so its steps see only the words

    @cached_property
    def fields(self) -> list[str]:
        """Those that it fills."""
        fields = [field for step in self.steps for field in step.fields]
        return [*fields, "lemma"] if self.lemmatizer else fields

    def values_of(self, field: str) -> Vocabulary:
        return self._values[field]

    @cached_property
    def _values(self) -> dict[str, Vocabulary]:
        values = {x: step.values[x].vocabulary for step in self.steps for x in step.fields}
        for field in values if self.skips_punctuation else ():
            values[field] = Vocabulary.of(values[field])
            values[field].add_all(Strings([OF_PUNCTUATION[field]]))
        return values

    def with_given(self, table: WordTable, tags: Mapping[str, Column]) -> WordTable:
        for field, known in self.given.items():
            ids, labels = tags[field]
            table = table.with_attributes(ids, {field: known.find_all(labels)})
        return table

    def to_file(self) -> ModelFile:
        file = ModelFile({"given": list(self.given)})
        file.header["steps"] = ["+".join(step.fields) for step in self.steps]
        if self.skips_punctuation:
            file.header["skips_punctuation"] = True
        for field, values in self.given.items():
            put_strings(file, f"given.{field}", values)
        for k, step in enumerate(self.steps):
            file.put_model(f"step.{k}", step.ranker.to_file())
        if self.lemmatizer:
            file.put_model("lemmatizer", self.lemmatizer.to_file())
        return file

    @classmethod
    def from_file(cls, file: ModelFile) -> Analyser:
        given = list(map(str, file.value("given", list)))
        step_fields = [str(name).split("+") for name in file.value("steps", list)]
        fields = given + [field for each in step_fields for field in each]
        require(len(fields) == len(set(fields) & set(TAG_FIELDS)), "its fields are unknown")
        skips_punctuation = file.header.get("skips_punctuation") is True
        require(not (skips_punctuation and given), "it reads tags, but skips punctuation")
        has_lemmas = "lemmatizer" in file.arrays
        return cls(
            {field: get_strings(file, f"given.{field}", Vocabulary) for field in given},
            [Step(x, Ranker.from_file(file.model(f"step.{k}"))) for k, x in enumerate(step_fields)],
            Lemmatizer.from_file(file.model("lemmatizer")) if has_lemmas else None,
            skips_punctuation,
        )
