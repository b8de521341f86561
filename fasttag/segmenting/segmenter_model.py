"""What a segmenter needs of its trained model."""

from __future__ import annotations

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from fasttag.files.saved import Frozen
from fasttag.helpers import Array, Doubles, Ids, Mask, Offsets
from fasttag.segmenting.alphabet import Alphabet
from fasttag.segmenting.borders import Borders
from fasttag.segmenting.native import LineCutter
from fasttag.strings.native import Trie


class FoundWords(NamedTuple):
    """In the order of their starts."""

    starts: Offsets
    ends: Offsets
    scores: Array  # log probabilities, to base 10
    is_common: Mask  # as against a rare word of a list

    def where(self, kept: Mask) -> FoundWords:
        return FoundWords(
            self.starts[kept], self.ends[kept], self.scores[kept], self.is_common[kept]
        )


class SegmenterModel(Frozen):
    alphabet: Alphabet
    line_cutter: LineCutter | None = None  # a quicker way from lines to words

    @abstractmethod
    def word_starts(self, characters: Ids, borders: Borders) -> Mask: ...

    @property
    @abstractmethod
    def scored_words(self) -> tuple[Trie, Doubles]:
        """The known words, and their log probabilities to base 10."""

    @abstractmethod
    def known_words(self, characters: Ids, offsets: Offsets) -> FoundWords:
        """All the known words among these characters."""

    def is_worth_compiling(self, characters: int) -> bool:
        """Whether a text of this size is worth the time that `line_cutter` takes to make."""
        return True

    def seen_in_training(self, characters: Ids, offsets: Offsets) -> Mask:
        """For each string between the offsets, whether the model has learned how to cut it."""
        found = self.known_words(characters, offsets)
        owners = np.searchsorted(offsets, found.starts, "right") - 1
        is_whole = found.ends - found.starts == np.diff(offsets)[owners]
        met = np.zeros(len(offsets) - 1, bool)
        met[owners[is_whole & found.is_common]] = True
        return met
