"""A trained model that picks each token's label from its shortlist."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fasttag._constants import LANES
from fasttag.corpus import Strings, Vocabulary
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_sparse, get_strings, put_sparse, put_strings
from fasttag.helpers import Floats, Ids, Offsets, Sparse, cached_property
from fasttag.helpers.simd import kernels
from fasttag.ranking.backoff import Backoff
from fasttag.ranking.lines import Lines
from fasttag.ranking.native import Editor, PathFinder, WordTable
from fasttag.ranking.weights import Weights

# If the labels are edits, only those are listed that fit the word in one of its two spellings.
Fits: TypeAlias = tuple[Editor, Strings, Strings]
TRUST_IN_COUNTS = 0.65


def heads_of(labels: Vocabulary) -> Ids:
    """A number for the first part of each label, such as NOUN in NOUN|Case=Acc."""
    numbers: dict[str, int] = {}
    heads = [numbers.setdefault(label.partition("|")[0], len(numbers)) for label in labels]
    return np.array(heads, np.int32)


@dataclass(frozen=True, eq=False)
class Ranker:
    labels: Vocabulary  # the commonest first
    backoff: Backoff
    word_lines: Lines  # read the word alone, so they are summed once for each distinct word
    context_lines: Lines
    lanes: Sparse  # by label
    weights: Weights
    moves: Floats  # the lanes that each label, and the start of a sentence, adds to the next token

    @cached_property
    def _finder(self) -> PathFinder:
        return PathFinder(self, heads_of(self.labels), TRUST_IN_COUNTS, kernels().address)

    def best(self, table: WordTable, offsets: Offsets, fits: Fits | None = None) -> Ids:
        return self._finder.best(table, offsets, fits)

    def to_file(self) -> ModelFile:
        file = ModelFile({"word_lines": self.word_lines.texts})
        file.header["context_lines"] = self.context_lines.texts
        put_strings(file, "labels", self.labels)
        put_sparse(file, "lanes", self.lanes)
        file.put_floats("moves", self.moves)
        self.backoff.write_to(file)
        self.weights.write_to(file)
        return file

    @classmethod
    def from_file(cls, file: ModelFile) -> Ranker:
        labels = get_strings(file, "labels", Vocabulary)
        require(len(labels), "it has no labels")
        return cls(
            labels,
            Backoff.read_from(file, len(labels)),
            Lines.read_from(file, "word_lines"),
            Lines.read_from(file, "context_lines"),
            get_sparse(file, "lanes", len(labels), LANES, valued=False),
            Weights.read_from(file),
            file.array("moves", np.float32, len(labels) + 1, LANES),
        )
