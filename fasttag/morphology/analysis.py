"""A pipeline's morphology, and its answers for a batch, each worked out when it is first read."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fasttag.corpus import Batch, Column
from fasttag.files.model_file import ModelFile
from fasttag.files.saved import Saved
from fasttag.helpers import Ids
from fasttag.morphology.analyser import Analyser
from fasttag.ranking.items import Items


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


class Analysis(Mapping[str, Column]):
    """Each word's value, by field."""

    def __init__(
        self,
        morphology: Morphology,
        batch: Batch,
        tags: Mapping[str, Column],
        described: Items | None = None,
    ) -> None:
        """`described` holds the batch's words, if an earlier step has hashed them already."""
        self._described = described
        self._morphology = morphology
        self._batch = batch
        self._tags = tags
        self._labels: dict[int, Ids] = {}  # by step
        self._items: dict[int, Items] = {}  # as each step reads them

    def __iter__(self) -> Iterator[str]:
        return iter(self._morphology.fills)

    def __len__(self) -> int:
        return len(self._morphology.fills)

    def __contains__(self, field: object) -> bool:
        return field in self._morphology.fills

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (list(self.items()),)

    def __getitem__(self, field: str) -> Column:
        if field not in self:
            raise KeyError(field)
        for number, step in enumerate(self._morphology.analyser.steps):
            if field in step.fields:
                ids, values = step.values[field]
                return Column(ids[self._labels_of(number)], values)
        return self._lemmas

    @cached_property
    def _lemmas(self) -> Column:
        analyser = self._morphology.analyser
        assert analyser.lemmatizer
        return analyser.lemmatizer.lemmas(self._items_for(len(analyser.steps)))

    def _labels_of(self, number: int) -> Ids:
        if number not in self._labels:
            ranker = self._morphology.analyser.steps[number].ranker
            self._labels[number] = ranker.best(self._items_for(number), self._batch.offsets)
        return self._labels[number]

    def _items_for(self, number: int) -> Items:
        if number not in self._items:
            analyser = self._morphology.analyser
            if number == 0:
                items = analyser.first_items(
                    self._described or Items.of(self._batch.words), self._tags
                )
            else:
                earlier = self._items_for(number - 1)
                items = analyser.steps[number - 1].items_with(earlier, self._labels_of(number - 1))
            self._items[number] = items
        return self._items[number]
