"""A back-off model as a trie of arrays. Scores are base-10 logarithms."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fasttag._kernels import Ngrams
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import cached_property
from fasttag.helpers.arrays import Array, Floats, Ids, offsets_of, rounded_to_16_bits
from fasttag.strings.column import Column
from fasttag.strings.native import Vocabulary

MARKERS = ["<unk>", "<s>", "</s>"]
UNKNOWN, START, END = range(3)
SPACE = "▁"  # stands for the gap between words in a model of characters
NEVER = -99.0  # ARPA's score for a probability of 0
HIGHEST_ORDER = 100


class Level(NamedTuple):
    """The n-grams of one order, sorted. A parent is the n-gram less its last word."""

    parents: Ids
    words: Ids
    scores: Floats
    backoffs: Floats


def as_scores(probabilities: Array) -> Floats:
    return np.log10(np.maximum(probabilities, 10.0**NEVER)).astype(np.float32)


@dataclass
class Tables:
    """The first level has every word of the vocabulary, which starts with the MARKERS."""

    vocabulary: Vocabulary
    levels: list[Level]

    @cached_property
    def machine(self) -> Ngrams:
        """Building it also fills in any score that is NaN."""
        firsts = offsets_of(np.array([1, *(len(level.words) for level in self.levels)]))
        moved = [
            x._replace(parents=x.parents + np.int32(at))
            for x, at in zip(self.levels, firsts, strict=False)
        ]
        parents, words, scores, backoffs = (
            np.concatenate([np.zeros(1, x[0].dtype), *x]) for x in zip(*moved, strict=True)
        )
        machine = Ngrams(len(self.vocabulary), parents, words, scores, backoffs, START, END)
        for level, first in zip(self.levels, firsts[1:], strict=False):
            level.scores[:] = scores[first : first + len(level.words)]
        return machine

    def ids_of(self, words: Column) -> Ids:
        """A marker of the sentence's border counts as unknown if it stands in the text."""
        ids = self.vocabulary.find_all(words.vocabulary)
        return np.where(ids <= END, np.int32(UNKNOWN), ids)[words.ids]

    def rounded(self) -> Tables:
        """With 16-bit scores, which a model file stores in half the space."""
        levels = [Level(*x[:2], *map(rounded_to_16_bits, x[2:])) for x in self.levels]
        return Tables(self.vocabulary, levels)

    def put(self, file: ModelFile) -> None:
        put_strings(file, "vocabulary", self.vocabulary)
        for n, level in enumerate(self.levels, 1):
            file.put_floats(f"{n}.scores", level.scores)
            if n < len(self.levels):
                file.put_floats(f"{n}.backoffs", level.backoffs)
                children = np.bincount(self.levels[n].parents, minlength=len(level.words))
                file.put_ids(f"{n}.children", children)
                file.put_ids(f"{n + 1}.words", self.levels[n].words)

    @classmethod
    def get(cls, file: ModelFile, order: int) -> Tables:
        vocabulary = get_strings(file, "vocabulary", Vocabulary)
        levels: list[Level] = []
        size = len(vocabulary)
        require(size > END and [vocabulary[k] for k in range(END + 1)] == MARKERS, "it lacks <s>")
        parents, words = np.zeros(size, np.int32), np.arange(size, dtype=np.int32)
        for n in range(1, order + 1):
            scores = file.array(f"{n}.scores", np.float32, len(words))
            if n == order:
                levels.append(Level(parents, words, scores, np.zeros_like(scores)))
                return cls(vocabulary, levels)
            backoffs = file.array(f"{n}.backoffs", np.float32, len(words))
            levels.append(Level(parents, words, scores, backoffs))
            words = file.ids(f"{n + 1}.words", size, None)
            children = np.diff(file.offsets(f"{n}.children", len(words), len(scores)))
            parents = np.repeat(np.arange(len(scores), dtype=np.int32), children)
        raise AssertionError("the order is at least 1")
