"""What a segmenter needs of its trained model."""

from __future__ import annotations

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from fasttag.files.saved import Frozen
from fasttag.helpers import Array, Ids, Mask, Offsets
from fasttag.text._cut import LineCutter
from fasttag.text.alphabet import Alphabet
from fasttag.text.borders import Borders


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

    @abstractmethod
    def known_words(self, characters: Ids, offsets: Offsets) -> FoundWords:
        """All the known words among these characters."""

    def repays_preparing(self, characters: int) -> bool:
        """Whether a text of this size is worth the time that `line_cutter` takes to make."""
        return True

    def has_met(self, characters: Ids, offsets: Offsets) -> Mask:
        """For each string between the offsets, whether the model has learned how to cut it."""
        found = self.known_words(characters, offsets)
        owners = np.searchsorted(offsets, found.starts, "right") - 1
        is_whole = found.ends - found.starts == np.diff(offsets)[owners]
        met = np.zeros(len(offsets) - 1, bool)
        met[owners[is_whole & found.is_common]] = True
        return met
