"""A pipeline's morphology, and its answers for some words, each worked out when it is first read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus import Column
from fasttag.files.model_file import ModelFile
from fasttag.files.saved import Saved
from fasttag.helpers import Ids, Offsets, cached_property, offsets_of
from fasttag.morphology.analyser import OF_PUNCTUATION, Analyser
from fasttag.ranking.native import WordTable
from fasttag.tokenizing.punctuation import are_punctuation


@dataclass(frozen=True, eq=False, repr=False)
class Morphology(Saved):
    """The part of a pipeline that gives tokens their `lemma` and `feats`."""

    _kind = "morphology"

    reads: Sequence[str]  # the names of the taggers whose labels it needs
    fills: Sequence[str]
    open_analyser: Callable[[], Analyser]  # a bundled one is not read until it is needed

    @classmethod
    def of(cls, analyser: Analyser) -> Morphology:
        return cls(list(analyser.given), analyser.fields, lambda: analyser)

    @cached_property
    def analyser(self) -> Analyser:
        return self.open_analyser()

    def info(self) -> dict[str, Any]:
        return {"kind": self._kind, "reads": list(self.reads), "fills": list(self.fills)}

    def _to_file(self) -> ModelFile:
        file = self.analyser.to_file()
        file.header["kind"] = self._kind
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> Morphology:
        return cls.of(Analyser.from_file(file))


class Analysis:
    """`analysis[field]` has each word's value, for a batch or for one short text."""

    def __init__(
        self, analyser: Analyser, table: WordTable, offsets: Offsets, tags: Mapping[str, Column]
    ) -> None:
        self._analyser = analyser
        self._words = table
        if analyser.skips_punctuation:
            self._is_word = ~are_punctuation(table.vocabulary)[table.ids]
            table = WordTable(table.ids[self._is_word], table.vocabulary, table)
            offsets = offsets_of(self._is_word)[offsets]
        self._offsets = offsets
        self._labels: dict[int, Ids] = {}  # by step
        self._tables = {0: analyser.with_given(table, tags)}  # as each step reads them

    def __getitem__(self, field: str) -> Column:
        found = self._of_words(field)
        return self._with_punctuation(field, found) if self._analyser.skips_punctuation else found

    def _with_punctuation(self, field: str, of_words: Column) -> Column:
        if field == "lemma":
            values = of_words.vocabulary
            ids = values.add_all(self._words.vocabulary)[self._words.ids]
        else:
            values = self._analyser.values_of(field)
            ids = np.full(len(self._is_word), values.id_of(OF_PUNCTUATION[field]), np.int32)
        ids[self._is_word] = of_words.ids
        return Column(ids, values)

    def _of_words(self, field: str) -> Column:
        steps, lemmatizer = self._analyser.steps, self._analyser.lemmatizer
        for number, step in enumerate(steps):
            if field in step.fields:
                ids, values = step.values[field]
                return Column(ids.take(self._labels_of(number)), values)
        assert lemmatizer
        return lemmatizer.lemmas(self._table_for(len(steps)), self._offsets)

    def _labels_of(self, number: int) -> Ids:
        if number not in self._labels:
            ranker = self._analyser.steps[number].ranker
            self._labels[number] = ranker.best(self._table_for(number), self._offsets)
        return self._labels[number]

    def _table_for(self, number: int) -> WordTable:
        if number not in self._tables:
            step, earlier = self._analyser.steps[number - 1], self._table_for(number - 1)
            self._tables[number] = step.table_with(earlier, self._labels_of(number - 1))
        return self._tables[number]

    @classmethod
    def of_lists(
        cls, analyser: Analyser, words: list[str], offsets: list[int], tags: Mapping[str, list[str]]
    ) -> Analysis:
        columns = {field: Column.from_list(labels) for field, labels in tags.items()}
        return cls(
            analyser, WordTable(*Column.from_list(words)), np.array(offsets, np.int64), columns
        )
