"""A trained n-gram model."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fasttag.files.model_file import ModelFile
from fasttag.files.ngram_tables import NEVER, SPACE, Tables
from fasttag.files.saved import Frozen
from fasttag.helpers import Doubles, Ids, Offsets, thread_count
from fasttag.lm.text import Text, units_of


@dataclass(frozen=True, eq=False)
class NGramModel(Frozen):
    tables: Tables
    options: Mapping[str, Any]
    report: Mapping[str, Any]

    def ids(self, text: Text) -> tuple[Ids, Offsets]:
        words, offsets = units_of(text, self.options["unit"])
        return self.tables.ids_of(words), offsets

    def as_text(self, units: list[str]) -> str:
        if self.options["unit"] == "words":
            return " ".join(units)
        return "".join(units).replace(SPACE, " ")

    def scores(self, ids: Ids, offsets: Offsets, threads: int | None) -> Doubles:
        """Of each token, and of each sentence's end."""
        scores = self.tables.machine.score(ids, offsets, thread_count(threads)).astype(float)
        if self.options["smoothing"] == "none":
            scores[scores < NEVER / 2] = -math.inf
        return scores

    def next_probabilities(self, history: list[int]) -> Doubles:
        scores = self.tables.machine.next_scores(history, len(self.tables.vocabulary)).astype(float)
        return np.where(scores < NEVER / 2, 0, 10**scores)

    def with_option(self, name: str, value: object) -> NGramModel:
        return replace(self, options={**self.options, name: value})

    def info(self) -> dict[str, Any]:
        sizes = [len(level.words) for level in self.tables.levels]
        return {"kind": "ngrams", "options": self.options, "ngrams": sizes, "training": self.report}

    def to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        self.tables.put(file)
        return file
