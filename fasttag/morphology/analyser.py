"""Fills the fields of words step by step, so that each agrees with those before it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fasttag.corpus import Column, Vocabulary
from fasttag.corpus.formats.conllu import split_label
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.files.model_file import ModelFile, require
from fasttag.helpers import Ids
from fasttag.morphology.lemmas import Lemmatizer
from fasttag.ranking.items import ATTRIBUTES, Items, rows_of
from fasttag.ranking.ranker import Ranker

TAG_FIELDS = ["upos", "xpos", "feats"]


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

    @cached_property
    def value_lists(self) -> list[tuple[str, list[int], list[str]]]:
        """The same as lists: each field, with each label's value as an id and as a string."""
        return [
            (field, x.ids.tolist(), list(x.vocabulary.take(x.ids)))
            for field, x in self.values.items()
        ]

    def items_with(self, items: Items, labels: Ids) -> Items:
        items, row_labels = items.split_by(labels)
        for field, values in self.values.items():
            items.write(field, values.ids[row_labels])
        return items


@dataclass(frozen=True, eq=False)
class Analyser:
    given: Mapping[str, Vocabulary]  # the fields that other taggers fill, and their known values
    steps: Sequence[Step]
    lemmatizer: Lemmatizer | None

    @cached_property
    def fields(self) -> list[str]:
        """Those that it fills."""
        fields = [field for step in self.steps for field in step.fields]
        return [*fields, "lemma"] if self.lemmatizer else fields

    def values_of(self, field: str) -> Vocabulary:
        return next(step.values[field].vocabulary for step in self.steps if field in step.fields)

    def first_items(self, items: Items, tags: Mapping[str, Column]) -> Items:
        for field, values in self.given.items():
            items = items.with_attribute(field, tags[field].ids_in(values))
        return items

    def fields_of_short_text(
        self, words: list[str], offsets: list[int], tags: Mapping[str, list[str]]
    ) -> Iterator[tuple[str, list[str]]]:
        """Each field in turn, with each word's value."""
        rows = rows_of(words)
        for field, known in self.given.items():
            rows.write(ATTRIBUTES[field], list(map(known.id_of, tags[field])))
        for step in self.steps:
            labels = step.ranker.for_rows.best(rows, offsets)
            for field, ids, values in step.value_lists:
                rows.write(ATTRIBUTES[field], [ids[label] for label in labels])
                yield field, [values[label] for label in labels]
        if self.lemmatizer:
            yield "lemma", self.lemmatizer.lemmas_of_rows(rows, words)

    def to_file(self) -> ModelFile:
        file = ModelFile({"given": list(self.given)})
        file.header["steps"] = ["+".join(step.fields) for step in self.steps]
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
        has_lemmas = "lemmatizer" in file.arrays
        return cls(
            {field: get_strings(file, f"given.{field}", Vocabulary) for field in given},
            [Step(x, Ranker.from_file(file.model(f"step.{k}"))) for k, x in enumerate(step_fields)],
            Lemmatizer.from_file(file.model("lemmatizer")) if has_lemmas else None,
        )
